"""Stacks: their figures, their seats, their preloads, and parts with several."""

import math

import numpy as np
import pytest

import flexcad as fc
from tests.support import STEEL, fault, hinge, needs_fea, released, rules, template

STACK = {"free_stroke": 0.031, "blocking_force": 900, "stiffness": 41e3}
TWO = {"free_stroke": 0.03, "stiffness": 30e3}


def lever(**changes):
    return template("lever_amplifier", actuator=STACK | changes)


def guided_with(report, stack):
    """The compliance of the input along y and of the output, with a spring on the first."""
    stiffness = np.linalg.inv(report.compliance)[np.ix_([1, *range(6, 12)], [1, *range(6, 12)])]
    stiffness[0, 0] += stack
    return np.linalg.inv(stiffness)


def test_the_actuator_is_a_spring_beside_the_input():
    report = fc.analyze(lever(grounded=True))
    assert report.output_stroke == pytest.approx(guided_with(report, 41e3)[2, 0] * 41e3 * 0.031)
    per_newton = guided_with(report, 900 / 0.031)
    assert report.output_force == pytest.approx(900 * per_newton[2, 0] / per_newton[2, 2])


@pytest.mark.parametrize("left_out", ["free_stroke", "blocking_force", "stiffness"])
def test_any_two_figures_give_the_third(left_out):
    figures = {"free_stroke": 0.03, "blocking_force": 900, "stiffness": 30e3}
    assert fc.Actuator(**figures | {left_out: None}) == fc.Actuator(**figures)
    with pytest.raises(fc.InputError, match="give two of"):
        fc.Actuator(**{left_out: figures[left_out]})


@pytest.mark.slow
def test_a_stiffer_stack_gives_no_less_force_and_no_less_stroke():
    reports = [fc.analyze(lever(stiffness=each)) for each in (10e3, 20e3, 29e3, 41e3, 100e3)]
    for name in ("output_force", "output_stroke"):
        assert np.diff([getattr(report, name) for report in reports]).min() > -1e-9
    assert ["actuator-figures" in rules(report, "warning") for report in reports] == [True, False, False, False, True]


def test_a_stack_never_pushes_past_its_blocking_force():
    report = fc.analyze(lever(blocking_force=50, grounded=True))
    assert report.input_stroke * report.input_stiffness == pytest.approx(50)


def seated(**stack):
    """The stack pushes a post, from the end of a bar 100 long and 4 × 5 in section that it so shortens."""
    pieces = [
        fc.Link("frame", (0, 0), (0, 50), 20),
        fc.Link("frame", (0, 40), (110, 40), 4),
        fc.Link("frame", (0, 0), (150, 0), 20),
        fc.Joint("leaf", fc.FilletedNotch(thickness=1, length=28, fillet_radius=0.5), (130, 24), 90),
        fc.Link("post", (130, 38), (130, 42), 4),
        fc.Port("fixed", [(-10, 25), (70, -10)]),
        fc.Port("post", (128, 40), motion="x"),
    ]
    return fc.Mechanism(width=5, material=STEEL, pieces=pieces, actuators=[TWO | stack])


@pytest.mark.slow
@pytest.mark.parametrize("fea", [False, pytest.param(True, marks=needs_fea)])
def test_the_far_end_pushes_on_the_frame(fea):
    """The bar is a spring in series with the stack, which a blocked output shows."""
    on_frame, on_ground = (fc.analyze(seated(grounded=each), fea=fea) for each in (False, True))
    assert "stands on the part, at x = 110 mm, y = 40 mm" in " ".join(on_frame.assumptions)
    assert "soft-seat" in rules(fc.analyze(seated(stiffness=60e3))) - rules(on_frame)
    assert on_frame.compliance.shape == (6, 6) and list(on_frame.to_dict()["ports"]) == ["fixed", "post"]
    assert (on_ground.fea or on_ground).output_force == pytest.approx(900)
    bar = 103 / (200e3 * 4 * 5)  # its root gives way as if it were most of a thickness longer
    assert (on_frame.fea or on_frame).output_force == pytest.approx(0.03 / (1 / 30e3 + bar), rel=0.02)


@pytest.mark.slow
@needs_fea
@pytest.mark.parametrize("name", ["lever_amplifier", "bridge_amplifier"])
def test_both_solvers_seat_an_amplifiers_stack_alike(name):
    report, grounded = (
        fc.analyze(released(name), fea=True),
        fc.analyze(released(name, actuator=STACK | {"grounded": True})),
    )
    assert report.output_force < 0.99 * grounded.output_force
    for result in ("output_force", "output_stroke", "installed_frequency"):
        assert getattr(report, result) == pytest.approx(getattr(report.fea, result), rel=0.02)


def test_the_stack_counts_in_the_installed_frequency():
    """With a heavy payload, the modes are those of a point mass on the output's compliance."""
    report = fc.analyze(lever(grounded=True).replace(payload={"port": "output", "mass": 1000}))
    stiffness = np.linalg.inv(report.compliance)
    stiffness[1, 1] += 41e3
    expected = np.linalg.eigvalsh(np.linalg.inv(stiffness)[6:9, 6:9])[::-1] ** -0.5 / math.tau
    assert [mode.frequency for mode in report.installed_modes[:3]] == pytest.approx(expected, rel=0.001)
    assert report.installed_frequency == report.installed_modes[0].frequency > report.first_frequency


@pytest.mark.slow
def test_the_load_and_the_stroke_act_together():
    part = fault("amplifier_with_preload")
    report, load_alone = fc.analyze(part), fc.analyze(part.replace(actuator=None))
    assert load_alone.load_stress == pytest.approx(404, rel=0.01)
    assert report.load_stress == pytest.approx(404 + 280, rel=0.03) and "yield" in rules(report, "warning")
    assert report.deflection == pytest.approx(load_alone.deflection, rel=1e-4, abs=1e-9)
    as_preload = fc.analyze(part.replace(load=None, actuator=STACK | {"preload": 300}))
    assert as_preload.margin == pytest.approx(report.margin, rel=0.02) and as_preload.deflection is None


def guide(stack=(), **changes):
    """Stiff enough to stay linear. Its stack, of 400 N/mm, pushes along +y."""
    stack = {"free_stroke": 0.05, "stiffness": 400, "along": "+y"} | dict(stack)
    return template("parallelogram", thickness=1, fillet_radius=1, actuators=[stack], **{"load": None} | changes)


def push(force, **keys):
    return [{"name": "push", "loads": {"moving": {"fy": force}}} | keys]


def test_a_case_meets_the_stack_and_adds_to_its_preload():
    report = fc.analyze(guide({"preload": 10}, cases=push(6)))
    case, own, per_mm = report.cases["push"], report.stiffness, report.peak_stress_per_mm
    assert case.deflection["moving"][1] == pytest.approx(6 / (own + 400), rel=0.002)
    assert case.load_stress == pytest.approx((10 / own + (6 + 400 * 0.05) / (own + 400)) * per_mm, rel=0.005)
    idle = fc.analyze(guide({"preload": 10}, cases=push(6, powered=False))).cases["push"]
    assert idle.load_stress == pytest.approx((10 / own + 6 / (own + 400)) * per_mm, rel=0.005)
    assert "lift-off" not in rules(report)


def test_a_stack_cannot_pull():
    report = fc.analyze(guide({"preload": 2}, cases=push(20)))
    own = report.stiffness
    assert report.cases["push"].deflection["moving"][1] == pytest.approx((20 - 2) / own, rel=0.005)
    needed = 20 * 400 / (400 + own)
    assert f"more than {needed:.3g} N" in next(item.message for item in report.findings if item.rule == "lift-off")


def test_a_prescribed_motion_starts_from_the_preload():
    report = fc.analyze(guide({"preload": 10}, cases=[{"name": "step", "loads": {"moving": {"uy": 0.1}}}]))
    assert report.cases["step"].deflection["moving"][1] == pytest.approx(0.1)
    assert report.cases["step"].reaction_fy == pytest.approx(10 + 0.1 * report.stiffness, rel=0.005)


def test_a_stack_that_may_push_either_way_is_checked_both_ways():
    either = {"along": None, "preload": 5}
    forward, back = (fc.analyze(guide(either, load={"fy": force})).load_stress for force in (3, -3))
    assert forward == pytest.approx(back, rel=1e-3) == fc.analyze(guide({"preload": 5}, load={"fy": 3})).load_stress


def test_fatigue_counts_the_mean_stress_by_soderbergs_rule():
    material = STEEL | {"fatigue_strength": 400}
    report = fc.analyze(guide({"preload": 10}, material=material))
    per_mm = report.peak_stress_per_mm
    preload, swing = 10 / report.stiffness * per_mm, report.output_stroke * per_mm
    assert 1 / report.fatigue_margin == pytest.approx(swing / 2 / 400 + (preload + swing / 2) / 1000, rel=1e-3)
    both_ways, one_way = report.travel_to_fatigue * per_mm, report.one_way_travel_to_fatigue * per_mm
    assert both_ways / 400 + preload / 1000 == pytest.approx(1 / 1.5)
    assert one_way / 2 / 400 + (preload + one_way / 2) / 1000 == pytest.approx(1 / 1.5)
    assert "Soderberg" in report.results["fatigue_margin"].note and "fatigue" not in rules(report)
    assert "fatigue" in rules(fc.analyze(guide({"free_stroke": 2}, material=material)), "warning")


def test_a_one_way_stroke_has_a_margin_in_fatigue_too():
    turned = fc.analyze(hinge(load={"rz": math.degrees(fc.analyze(hinge()).one_way_travel_to_fatigue)}))
    assert turned.fatigue_margin == pytest.approx(1.5)


def test_a_stack_turns_a_hinge_through_its_arm():
    report = fc.analyze(hinge(actuators=[{"free_stroke": 0.02, "stiffness": 50, "along": "-y", "at": (9, 3, 0)}]))
    assert report.output_stroke == pytest.approx(50 * 0.02 * 9 / (report.rotational_stiffness + 50 * 9**2), rel=0.005)
    assert report.results["output_stroke"].unit == "rad" and report.margin > 1


@pytest.mark.filterwarnings("error")
def test_ports_that_do_not_drive_each_other_are_no_amplifier():
    report = fc.analyze(fault("two_inputs"))
    assert "amplification" not in report.results and report.cross_coupling < 1e-4
    guided_leaves = 2 * 114e3 * 10 * 0.4**3 / 20**3
    assert [report.a_stiffness, report.b_stiffness] == pytest.approx([1.1 * guided_leaves] * 2, rel=0.05)
    assert report.a_travel == pytest.approx(report.b_travel) and report.b1_stress == pytest.approx(report.a2_stress)


def test_each_input_has_its_own_stroke():
    stacks = [{"port": "a", "free_stroke": 0.1, "stiffness": 20}, {"port": "b", "free_stroke": 3, "stiffness": 60}]
    report = fc.analyze(fault("two_inputs", actuators=stacks))
    own = report.a_stiffness
    assert [report.a_stroke, report.b_stroke] == pytest.approx([0.1 * 20 / (20 + own), 3 * 60 / (60 + own)], rel=1e-4)
    assert [report.a_force, report.b_force] == pytest.approx([2, 180], rel=1e-4)
    assert [item.message[:12] for item in report.findings if item.rule == "stroke"] == ["At input 'b'"]
    assert list(report.frequency_response) == ["a", "b"]


def xy_stage(order=("x_input", "y_input", "platform"), **changes):
    """Each input rides on two leaves, and pushes the platform through a third."""

    def half(name, turn):
        def at(x, y):
            return (y, x) if turn else (x, y)

        leaf = fc.FilletedNotch(thickness=0.4, length=20, fillet_radius=0.4)
        return [
            fc.Joint(f"{name} rod", leaf, at(-20, 0), 90 * turn),
            fc.Link(name, at(-55, 0), at(-30, 0), 6),
            *(fc.Joint(f"{name} {x}", leaf, at(-x, -13), 90 - 90 * turn) for x in (38, 52)),
            fc.Link("frame", at(-58, -28), at(-23, -28), 10),
        ]

    ports = {
        "x_input": fc.Port("x_input", (-55, 0), motion="x"),
        "y_input": fc.Port("y_input", (0, -55), motion="y"),
        "platform": fc.Port("platform", (10, 0), origin=(0, 0)),
    }
    pieces = [*half("x", 0), *half("y", 1), fc.Link("platform", (-10, 0), (10, 0), 20), *map(ports.get, order)]
    pieces.append(fc.Port("fixed", [(-45, -33), (-33, -45)]))
    return fc.Mechanism(width=8, material=STEEL, pieces=pieces, **changes)


@pytest.mark.parametrize(
    ("order", "actuated"),
    [(("x_input", "y_input", "platform"), each) for each in (False, True)]
    + [(("x_input", "platform", "y_input"), False), (("platform", "x_input", "y_input"), True)],
)
def test_a_platform_is_the_output_of_both_its_inputs(order, actuated):
    stacks = [TWO | {"port": port} for port in ("x_input", "y_input")] * actuated
    report = fc.analyze(xy_stage(order, actuators=stacks))
    assert [report.x_input_amplification, report.y_input_amplification] == pytest.approx([1, 1], rel=0.01)
    assert report.x_input_stiffness == pytest.approx(report.y_input_stiffness, rel=0.02)
    # By the stiffness method, with x_input guided and moved by 1.
    first = {port: 6 * index for index, port in enumerate(order)}
    stiffness = np.linalg.inv(report.compliance)
    stiffness[first["y_input"] + 1, first["y_input"] + 1] += 30e3 * actuated
    free = [row for row in range(18) if not 0 <= row - first["x_input"] < 6]
    moved = np.zeros(18)
    moved[free] = -np.linalg.solve(stiffness[np.ix_(free, free)], stiffness[free, first["x_input"]])
    along_x, along_y = moved[first["platform"] :][:2]
    assert report.x_input_cross_coupling == pytest.approx(abs(along_y / along_x), rel=1e-4)
    assert report.cross_coupling == max(report.x_input_cross_coupling, report.y_input_cross_coupling)


@pytest.mark.parametrize("force", [20, -20])
def test_a_stack_that_may_push_either_way_may_lift_off_either_way(force):
    report, known = fc.analyze(guide({"along": None, "preload": 2}, cases=push(force))), guide({"preload": 2})
    away = fc.analyze(known.replace(cases=push(20))).cases["push"]
    assert report.cases["push"].sag == pytest.approx(away.sag, rel=1e-3) and "lift-off" in rules(report)
    assert report.cases["push"].margin <= away.margin * 1.001


def test_a_stack_that_presses_with_nothing_braces_nothing():
    thrust = 1.1 * fc.analyze(guide()).buckling_load
    cases = [{"name": "thrust", "loads": {"moving": {"fx": -thrust}}, "powered": False}]
    assert rules(fc.analyze(guide(cases=cases)), "error") & {"stability", "buckling"}


@pytest.mark.parametrize("step", [0.05, -0.2])
def test_a_prescribed_motion_cycles_about_the_preload(step):
    material, cases = STEEL | {"fatigue_strength": 400}, [{"name": "step", "loads": {"moving": {"uy": step}}}]
    report = fc.analyze(guide({"preload": 10}, material=material, load={"uy": step}, cases=cases))
    start, per_mm = 10 / report.stiffness, report.peak_stress_per_mm
    for found in (report, report.cases["step"]):
        used = per_mm * (abs(step / 2) / 400 + abs(start + step / 2) / 1000)
        assert 1 / found.fatigue_margin == pytest.approx(used, rel=1e-3)
        assert found.load_stress == pytest.approx(per_mm * max(start, abs(start + step)), rel=0.01)
        assert found.reaction_fy == pytest.approx(10 + step * report.stiffness, abs=0.02)


def test_a_case_with_a_stroke_is_checked_for_fatigue():
    cases = [{"name": "held", "loads": {"output": {"fy": -3}}}]
    report = fc.analyze(released("bridge_amplifier", actuator=STACK | {"preload": 100}, cases=cases))
    assert report.cases["held"].fatigue_margin < 1.5 < report.fatigue_margin
    assert [item.message[:14] for item in report.findings if item.rule == "fatigue"] == ["In case 'held'"]


def test_a_stack_that_drives_nothing_is_a_finding():
    assert "actuator-axis" in rules(fc.analyze(guide({"along": "z"})), "warning") - rules(fc.analyze(guide()))


def test_opposed_stacks_each_add_to_the_stroke():
    stacks = [{"free_stroke": 0.05, "stiffness": 400, "along": way} for way in ("+y", "-y")]
    report = fc.analyze(guide().replace(actuators=stacks))
    expected = 2 * 400 * 0.05 / (800 + report.stiffness)
    assert [report.output_stroke, report.loaded_stroke] == pytest.approx([expected] * 2, rel=1e-3)


def test_a_ports_results_hide_no_others():
    part = fault("two_inputs")
    for names, keys in ((("X", "x"), ("x_1", "x_2")), (("input", "rotational"), ("port_input", "port_rotational"))):
        renamed = dict(zip("ab", names))
        pieces = [
            each.replace(name=renamed.get(each.name, each.name)) if each.kind == "port" else each
            for each in part.pieces
        ]
        results = fc.analyze(part.replace(pieces=pieces)).results
        assert {f"{key}_stiffness" for key in keys} <= results.keys() and "input_stiffness" not in results


@pytest.mark.parametrize("load", [{"fx": 0.01}, {"gravity": [0, 0, "-0.01 g"]}])
@pytest.mark.parametrize("as_a_case", [False, True])
@pytest.mark.parametrize("preload", ["no stack", None, 1])
def test_under_a_slight_load_the_frequency_has_the_payload_and_the_stack(load, as_a_case, preload):
    stack = {"free_stroke": 0.02, "stiffness": 100, "preload": preload, "along": "+y"}
    if as_a_case and preload is None:  # it would lift off
        load = load | {"fy": -0.1}
    case = {"name": "slight", "gravity": load.get("gravity"), "loads": {"moving": load | {"gravity": None}}}
    loads = {"load": None, "cases": [case]} if as_a_case else {"load": load}
    part = template("parallelogram", payload={"mass": 0.5}, actuators=[stack] * (preload != "no stack"), **loads)
    report = fc.analyze(part)
    stiffness = report.stiffness + 100 * (preload != "no stack")
    found = (report.cases["slight"] if as_a_case else report).loaded_frequency
    assert found == pytest.approx(math.sqrt(1000 * stiffness / 0.5) / (2 * math.pi), rel=0.03)
