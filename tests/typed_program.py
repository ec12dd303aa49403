"""A user's program, for a type checker away from the checkout. Under --strict, an ignore that is not needed fails."""

from typing import assert_type

import flexcad as fc

hinge = fc.CircularHinge(thickness="300 um", radius=3, width=10, material="TC4")
report = fc.analyze(hinge)
assert_type(hinge.thickness, float)
assert_type(hinge.material, fc.Material)
assert_type(hinge.replace(thickness=0.4), fc.CircularHinge)
assert_type(report.rotational_stiffness, float)
assert_type(report.travel, float | None)
assert_type(report.results["travel"].value, float | None)
if report.fea:
    assert_type(report.fea.rotational_stiffness, float)

steel = fc.Material(youngs_modulus="200 GPa", poisson_ratio=0.3, density="7.8 g/cm^3")
loaded = fc.LeafHinge(
    thickness=0.3,
    length="0.2 in",
    width=5,
    material=fc.Material(name="TC4", yield_strength="900 MPa"),
    process={"name": "wire-edm", "min_web": 0.2},
    load=fc.Load(fy="2 N", rz="1 deg", at=("3 mm", 0, 0)),
    size=fc.Size(vary={"thickness": [0.1, 1]}, require="travel >= 1 deg", minimize="mass"),
)
lever = fc.LeverAmplifier(
    arms=[20, "58 mm"],
    hinge=fc.CircularNotch(thickness="1 mm", radius=5, half_angle="80 deg"),
    width=8,
    material=steel,
    actuator={"free_stroke": "31 um", "blocking_force": 900, "stiffness": "41 N/um"},
)
assert_type(lever.arms, tuple[float, ...])
assert_type(fc.analyze(lever).h1_stress, float | None)
served = fc.Parallelogram(
    leaf_length=20,
    thickness=1,
    spacing=30,
    width=10,
    material="TC4",
    payload=[fc.Payload(shape={"cylinder": [25.4, 6]}, material="6061"), {"mass": "5 g"}],
    actuators=[fc.Actuator(free_stroke="31 um", stiffness="41 N/um", preload=20)],
    cases=[fc.Case(name="shock", gravity=[0, "20 g", 0], loads={"moving": fc.Load(fx=1)})],
)
assert_type(fc.analyze(served).cases["shock"].margin, float | None)
cantilever = fc.Mechanism(
    width="5 mm",
    material="7075",
    pieces=[
        fc.Link("arm", (0, 0), ("20 mm", 0), "1 mm"),
        fc.Port("fixed", (0, 0)),
        fc.Port("tip", (20, 0), motion="y"),
    ],
)
shared = fc.CircularHinge(
    parameters={"t": 0.3, "span": "6 mm"}, thickness="= t", radius="= span / 2", width=10, material="TC4"
)
assert_type(shared.parameters["span"], float)
assert_type(shared.replace(parameters={"t": 0.4}), fc.CircularHinge)


def make(t: float) -> fc.CircularHinge:
    return hinge.replace(thickness=t)


def designs() -> None:
    assert_type(fc.sweep(make, {"t": [0.2, 0.3]}), fc.Sweep)
    assert_type(fc.size(make, vary={"t": (0.2, 1)}, require=["travel >= 1 deg"], minimize="mass").part, fc.Part)


def mistakes() -> None:
    fc.CircularHinge(thicknes=0.3, radius=3, width=10, material="TC4")  # type: ignore[call-arg]
    fc.CircularHinge(radius=3, width=10, material="TC4")  # type: ignore[call-arg]
    fc.CircularHinge(thickness=[0.3], radius=3, width=10, material="TC4")  # type: ignore[arg-type]
    fc.Load(fw=1)  # type: ignore[call-arg]
    fc.Port("tip", (20, 0), moton="y")  # type: ignore[call-arg]
    fc.sweep(str, {"t": [1]})  # type: ignore[arg-type]
    fc.analyse(hinge)  # type: ignore[attr-defined]
    fc.analyze("pivot.toml")  # type: ignore[arg-type]
    print(report.travel * 2)  # type: ignore[operator]
