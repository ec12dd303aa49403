"""Groups, joints between links, and curved beams."""

import math

import numpy as np
import pytest

import flexcad as fc
from flexcad.geometry.axes import Axis
from tests.support import STEEL, exact_region, needs_fea, rules, template

NOTCH = {"part": "circular_hinge", "thickness": 0.4, "radius": 2}
LEAF = {"part": "leaf_hinge", "thickness": 0.4}


def mechanism(*pieces, **more):
    return fc.Mechanism(**{"width": 10, "material": "Ti-6Al-4V", "pieces": pieces} | more)


def same_outline(first, second):
    return (exact_region(first.body.outline.contours) ^ exact_region(second.body.outline.contours)).sized(-2).is_empty()


def four_bar(hinge=NOTCH, **pattern):
    """The template's, with one side drawn."""
    side = [
        fc.Link("arm", (0, 5), (0, 20), 4.4),
        fc.JointBetween("foot", hinge, ("base", "arm")),
        fc.JointBetween("head", hinge, ("arm", "stage")),
    ]
    return mechanism(
        fc.Link("base", (-6, -8), (36, -8), 12),
        fc.Link("stage", (-6, 36), (36, 36), 8),
        fc.Group(side, **pattern or {"mirror": "y", "about": (15, 0)}),
        fc.Group([fc.Hole((5, -8), 4.5), fc.Port("fixed", (5, -8))], count=2, step=(20, 0)),
        fc.Port("stage", (15, 40)),
    )


@pytest.mark.parametrize(
    "pattern", [{}, {"count": 2, "step": (30, 0)}, {"mirror": "y", "about": (15, 7), "shift": (0, 1)}]
)
def test_a_pattern_is_the_mechanism_that_is_typed_in_full(pattern):
    part, typed = four_bar(**pattern), template("mechanism")
    assert same_outline(part, typed) and fc.analyze(part).stiffness == pytest.approx(fc.analyze(typed).stiffness)
    assert set(part.network.hinges) == {"foot 1", "foot 2", "head 1", "head 2"}
    assert fc.load(part.to_spec()) == fc.load(part.to_spec(nulls=True)) == part


def test_the_links_follow_a_hinge_whose_length_is_sized():
    swept = fc.sweep(four_bar(), {"pieces.2.pieces.1.hinge.radius": [1, 1.5, 2]})
    assert (swept.reasons == "").all() and (np.diff(swept.stiffness) < 0).all()
    assert four_bar(NOTCH | {"radius": 1}).network.hinges["head 2"].centre == pytest.approx(30 + 31j)


def test_a_hinge_with_no_length_follows_its_links():
    def cantilever(gap, hinge=LEAF):
        links = fc.Link.box("base", (-5, -9), (0, 9)), fc.Link.box("tip", (gap, -9), (gap + 5, 9))
        ports = fc.Port("fixed", (-5, 0)), fc.Port("tip", (gap + 5, 0))
        return mechanism(*links, fc.JointBetween("A", hinge, ("base", "tip"), offset=3), *ports)

    for gap in (10, 25):
        assert cantilever(gap).volume == pytest.approx(10 * (180 + 0.4 * gap))
        assert cantilever(gap).network.hinges["A"].centre == pytest.approx(gap / 2 + 3j)
    circular = cantilever(4, {"part": "circular_hinge", "thickness": 1})
    assert circular.volume == pytest.approx(10 * (180 + 4 * 5 - 4 * math.pi))
    with pytest.raises(fc.InputError, match="'A' is 8 mm long, but 'base' and 'tip' are 10 mm apart"):
        cantilever(10, LEAF | {"length": 8})


def spider(count, **more):
    """Spokes from a hub to blocks."""
    spoke = [
        fc.Link("hub", (0, 0), (6, 0), 2),
        fc.Link("block", (20, 0), (26, 0), 8),
        fc.JointBetween("spoke", LEAF, ("hub", "block")),
        fc.Port("fixed", (26, 0)),
    ]
    hub = fc.Link("hub", (-2, 0), (2, 0), 4), fc.Hole((0, 0), 1), fc.Port("hub", (0, 0), motion="rz")
    return mechanism(*hub, fc.Group(spoke, count=count, **more))


@pytest.mark.slow
def test_turned_copies_share_the_hub_and_the_fixed_port():
    three, six = (fc.analyze(spider(count)) for count in (3, 6))
    assert len(three.part.ports[0].faces) == 3 and three.stiffness_x == pytest.approx(three.stiffness_y, rel=0.05)
    assert six.rotational_stiffness == pytest.approx(2 * three.rotational_stiffness, rel=0.05)
    turned = spider(3, angle=90)
    assert turned.network.hinges["spoke 1"].centre == pytest.approx(13j)


def test_what_lies_on_the_mirror_is_kept_once():
    half = [
        fc.Link.box("base", (-5, -9), (0, 9)),
        fc.Link.box("tip", (20, -9), (25, 9)),
        fc.JointBetween("middle", LEAF, ("base", "tip")),
        fc.JointBetween("side", LEAF, ("base", "tip"), offset=6),
        fc.Port("fixed", (-5, 0)),
        fc.Port("tip", (25, 0)),
    ]
    part = mechanism(fc.Group(half, mirror="x"))
    assert {name: hinge.centre.imag for name, hinge in part.network.hinges.items()} == {
        "middle": 0,
        "side 1": 6,
        "side 2": -6,
    }
    assert [port.name for port in part.ports] == ["fixed", "tip"]


def test_the_tolerance_reaches_the_hinges_in_a_group():
    band = fc.analyze(four_bar()).tolerances["stiffness"]
    width = 10.05 / 9.95  # at the general tolerance
    assert band.high / band.low == pytest.approx((0.405 / 0.395) ** 2.5 * width, rel=0.005)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: spider(24), "links 'block 1' and 'block 2' overlap"),
        (lambda: four_bar(count=2, step=(3, 0)), "links 'arm 1' and 'arm 2' overlap"),
        (lambda: spider(5, turn=90), "copies 1 and 5 are in one place"),
        (lambda: spider(None, turn=90), "count: is missing"),
        (lambda: spider(0), "count: "),
        (lambda: spider(3, shared="rim"), "shared: .* 'rim'"),
        (lambda: spider(3, mirror="z"), "mirror: unknown"),
        (lambda: mechanism(fc.Group([fc.Group([fc.Hole((1, 0), 0.1)], count=999)], count=999)), "998,001"),
        (
            lambda: four_bar().replace(pieces=[*four_bar().pieces, fc.JointBetween("E", LEAF, ("base", "stag"))]),
            "'E' .* did you mean 'stage'",
        ),
        (
            lambda: four_bar().replace(
                pieces=[*four_bar().pieces, fc.JointBetween("E", LEAF, ("base", "stage"), angle=0)]
            ),
            "'E' joins nothing",
        ),
        (lambda: four_bar(LEAF | {"radius": 1, "length": 2}), "unknown key 'radius'"),
        (lambda: four_bar(LEAF | {"fillet_radius": 1}), "'foot 1' spans a gap of 7 mm: unknown key 'fillet_radius'"),
        (
            lambda: mechanism({"kind": "joint", "between": ["a", "b"], "at": [0, 0]}),
            r"pieces\[0\].at: can't stand beside",
        ),
    ],
)
def test_a_pattern_that_cannot_be_is_refused_by_name(make, message):
    with pytest.raises(fc.InputError, match=message):
        make()


def test_a_joint_that_has_two_places_asks_for_its_angle():
    fork = [fc.Link("fork", (-10, y), (10, y), 4) for y in (-12, 12)] + [fc.Link("fork", (-10, -14), (-10, 14), 4)]
    rest = fc.Link("tip", (5, -2), (5, 2), 6), fc.Port("fixed", (-12, 0)), fc.Port("tip", (8, 0))
    with pytest.raises(fc.InputError, match=r"two places.*`angle`"):
        mechanism(*fork, *rest, fc.JointBetween("A", LEAF, ("tip", "fork")))
    below = mechanism(*fork, *rest, fc.JointBetween("A", LEAF, ("tip", "fork"), angle=-90))
    assert below.network.hinges["A"].centre == pytest.approx(5 - 6j)


def quarter_circle(thickness, width, through=(), fillet_radius=0):
    beam = fc.CurvedBeam("arc", [(20, 0), *through, (0, 20)], thickness, fillet_radius=fillet_radius)
    links = fc.Link("base", (20, -8), (20, 0), 8), fc.Link("tip", (0, 20), (-8, 20), 8)
    ports = fc.Port("fixed", (20, -8)), fc.Port("tip", (-8, 20), origin=(0, 20), motion="y")
    return mechanism(*links, beam, *ports, width=width, material=STEEL)


@pytest.mark.parametrize("through", [(), [(16, 12), (12, 16)]])
def test_a_quarter_circle_has_castiglianos_compliance(through):
    part = quarter_circle(0.02, 0.02, through)
    bending, twisting = 200e3 * 0.02**4 / 12, 200e3 / 2.6 * 0.1406 * 0.02**4
    along, across = 3 * math.pi / 4 - 2, math.pi / 4
    expected = 20**3 * np.array([along / bending, across / bending, across / bending + along / twisting])
    assert part.network.compliance.matrix.diagonal()[: Axis.RX] == pytest.approx(expected, rel=0.01)
    assert part.volume == pytest.approx(0.02 * (128 + 0.02 * 10 * math.pi)) == fc.solid(part).Volume()


@needs_fea
@pytest.mark.parametrize(("thickness", "width"), [(0.5, 8), (1.5, 0.6)])
def test_a_curved_beam_agrees_with_the_finite_elements(thickness, width):
    report = fc.analyze(quarter_circle(thickness, width, [(13, 13)], fillet_radius=0.5), fea=True)
    assert report.compliance.diagonal() == pytest.approx(report.fea.compliance.diagonal(), rel=0.1)
    assert report.stiffness == pytest.approx(report.fea.stiffness, rel=0.02) and "singular-stress" not in rules(report)
    assert 0.95 < report.peak_stress_per_mm / report.fea.peak_stress_per_mm < 1.2


@pytest.mark.parametrize(
    ("through", "message"),
    [([(20, 0.01)], "no room"), ([(20, -5)], "doubles back"), ([(20, 9), (19, 9), (19, 10)], "radius of")],
)
def test_a_curve_that_cannot_be_drawn_is_refused(through, message):
    with pytest.raises(fc.InputError, match=f"'arc' .*{message}"):
        quarter_circle(0.9, 5, through)


def rails(*pieces):
    links = fc.Link("base", (-10, -6), (50, -6), 12), fc.Link("stage", (-10, 24), (50, 24), 8)
    return mechanism(*links, fc.Port("fixed", (-10, -6)), fc.Port("stage", (50, 24)), *pieces)


@pytest.mark.parametrize(
    ("pattern", "places"),
    [
        ({"count": 3, "step": (15, 0)}, [5, 20, 35]),
        ({"count": 1, "step": (15, 0)}, [5]),
        ({"mirror": "y", "about": (15, 0)}, [5, 25]),
        ({"mirror": "y", "about": (5, 0)}, [5]),
        ({"shift": (5, 0)}, [10]),
    ],
)
def test_a_group_moves_a_joint_along_links_that_it_does_not_copy(pattern, places):
    part = rails(fc.Group([fc.JointBetween("leaf", LEAF, ("base", "stage"), offset=15)], **pattern))
    centres = np.array([hinge.centre for hinge in part.network.hinges.values()])
    assert centres == pytest.approx(np.add(places, 10j))
    turned = mechanism(fc.Group(part.pieces, angle=30, shift=(3, 4)))
    moved = [hinge.centre for hinge in turned.network.hinges.values()]
    assert moved == pytest.approx(centres * np.exp(1j * math.pi / 6) + 3 + 4j)


def test_a_joint_that_its_group_moves_off_its_links_is_refused():
    with pytest.raises(fc.InputError, match=r"'leaf 3' joins nothing.* where its group puts it"):
        rails(fc.Group([fc.JointBetween("leaf", LEAF, ("base", "stage"), offset=15)], count=3, step=(30, 0)))
