"""The types of the results as attributes, for editors and type checkers."""

from ..inputs.errors import unknown

# What a report has beside its results, and would hide a result of the same name.
REPORT_ATTRIBUTES = {
    *("compliance", "deflection", "results", "part", "curves", "tolerances", "published", "findings", "fea", "files"),
    *("sense", "obstacle", "motion", "curves_are_linear", "hinge_centres", "has_analytic", "ok", "assumptions"),
    *("to_dict", "to_json", "error_estimate", "unknowns", "surface", "shown", "stress_ratios"),
    *("cases", "governing_case", "modes", "installed_modes", "installed_compliance", "mode_shapes", "find"),
    *("state_space", "frequency_response", "actuation", "is_loaded", "support_curves", "snap_curves", "buckled"),
    *("checked", "buckling_ratios", "source", "necks", "shapes"),
}


class ResultAttributes:
    """Each of `results` is an attribute too. One that the part does not have raises AttributeError.

    A result that is not listed here, such as one of a hinge, has the type `float | None`.
    """

    rotational_stiffness: float
    stiffness: float
    axial_stiffness: float
    radial_stiffness: float
    stiffness_x: float
    stiffness_y: float
    stiffness_z: float
    stiffness_rx: float
    stiffness_ry: float
    stiffness_rz: float
    compliance_ratio: float
    stop_angle: float
    stop_travel: float
    stop_stress: float
    leg_angle: float

    amplification: float
    ideal_amplification: float
    input_stiffness: float
    output_stiffness: float
    input_stroke: float
    output_stroke: float
    preload_turn: float
    preload_shift: float
    output_force: float
    cross_coupling: float
    payload_mass: float
    stiffness_ratio: float

    nonlinear_travel: float
    nonlinear_output_stroke: float
    centre_shift: float
    axial_shift_per_degree: float
    parasitic_motion: float
    travel_load: float
    least_stiffness_x: float
    least_stiffness_y: float
    least_stiffness_z: float
    least_stiffness_rx: float
    least_stiffness_ry: float
    least_stiffness_rz: float
    switching_force: float
    snap_stress: float

    load_held: float
    loaded_stiffness: float
    loaded_stiffness_x: float
    loaded_stiffness_y: float
    loaded_stiffness_z: float
    loaded_stiffness_rx: float
    loaded_stiffness_ry: float
    loaded_stiffness_rz: float
    loaded_frequency: float
    reaction_fx: float
    reaction_fy: float
    reaction_fz: float
    reaction_mx: float
    reaction_my: float
    reaction_mz: float

    # These are None where their note says why there is no such number.
    peak_stress_per_degree: float | None
    peak_stress_per_mm: float | None
    stress_concentration: float | None
    travel: float | None
    travel_to_fatigue: float | None
    mass: float | None
    first_frequency: float | None
    second_frequency: float | None
    third_frequency: float | None
    installed_frequency: float | None
    parasitic_ratio: float | None
    output_tilt: float | None
    buckling_load: float | None
    buckling_factor: float | None
    least_parasitic_frequency: float | None
    return_force: float | None
    second_position: float | None
    load_stress: float | None
    margin: float | None
    least_margin: float | None
    fatigue_margin: float | None
    one_way_travel_to_fatigue: float | None
    loaded_stroke: float | None
    least_radial_stiffness: float | None
    hub_turn: float | None
    motion_per_g: float | None
    sag_per_g: float | None
    proof_mass: float | None
    sag: float | None
    tilt: float | None

    def __getattr__(self, name: str) -> float | None:
        results = self.__dict__.get("results", {})
        if name not in results:
            raise AttributeError(str(unknown("result", name, results)))
        value: float | None = results[name].value
        return value

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.__dict__.get("results", {})]
