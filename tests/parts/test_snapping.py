"""Sizes that nearly coincide give the part in which they do."""

import cadquery as cq
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import flexcad as fc
from tests.support import as_mechanism, fault, hinge, moved, needs_fea, released, template


def assert_same_solid(near, exact, rel=1e-4):
    first, second = fc.solid(near), fc.solid(exact)
    assert len(first.Faces()) == len(second.Faces()) and first.Volume() == pytest.approx(second.Volume(), rel=rel)
    assert first.Volume() == pytest.approx(near.volume, rel=1e-5)


@pytest.mark.parametrize("miss", [1e-9, 1e-7, -1e-7, 1e-6, -1e-5, 2e-4])
@pytest.mark.parametrize(
    ("make", "exact"),
    [
        (lambda size: fault("fillets_nearly_meet", length=size), 2),
        (lambda size: fault("block_nearly_flush", block_height=size), 6.3),
        (lambda size: template("filleted_hinge", thickness=0.5, fillet_radius=1, block_height=size), 2.5),
        (lambda size: template("parallelogram", leaf_length=8, fillet_radius=size), 4),
        (lambda size: template("parallelogram", fillet_radius=abs(size)), 0),
        (lambda size: template("x_hinge", corner_radius=abs(size)), 0),
        (lambda size: released("bridge_amplifier", link_thickness=size), 0.4 + 3 + 1.2),
    ],
)
def test_a_catalogue_part(make, exact, miss):
    assert_same_solid(make(exact + miss), make(exact), rel=3e-4)


def test_a_step_beyond_the_tolerance_is_kept():
    assert len(fc.solid(hinge(block_height=6.305)).Faces()) == len(fc.solid(hinge()).Faces()) + 4


def wide_blocks():
    """Short and wide, so that rounding their ends tilts them."""
    guide = as_mechanism(template("parallelogram", spacing=50, load=None))
    root = guide.pieces[2].roots()[1].middle.real
    blocks = [fc.Link(name, (way * root, 0), (way * (root + 5), 0), 60) for name, way in (("a", -1), ("b", 1))]
    ports = [fc.Port("fixed", (-root - 5, 0)), fc.Port("stage", (root + 5, 0), motion="y")]
    return guide.replace(pieces=[*blocks, *guide.pieces[2:4], *ports])


MECHANISMS = [
    template("mechanism"),
    wide_blocks(),
    fault("pivot_along_y"),
    fault("wall_on_one_side"),
    *(as_mechanism(released(name)) for name in ("lever_amplifier", "bridge_amplifier")),
]


@pytest.mark.slow
@settings(max_examples=40)
@example(MECHANISMS[0], 159, 7)  # in these two, an overlay in floating point puts a whole joint inside its link
@example(MECHANISMS[-1], 166, 3)
@given(st.sampled_from(MECHANISMS), st.integers(1, 359), st.sampled_from([3, 4, 7]))
def test_a_turned_mechanism_with_typed_coordinates(part, degrees, decimals):
    typed, exact = moved(part, degrees, decimals=decimals), moved(part, degrees)
    assert_same_solid(typed, exact, rel=5e-4)
    assert typed.network.compliance.matrix.diagonal() == pytest.approx(
        exact.network.compliance.matrix.diagonal(), rel=0.02
    )
    faces = fc.solid(typed).Faces()
    for point in (point for port in typed.ports for point in port.faces):
        assert sum(face.distance(cq.Vertex.makeVertex(*point)) < 1e-6 for face in faces) == 1


@pytest.mark.slow
@needs_fea
def test_the_joint_at_30_degrees_is_the_plain_hinge(tmp_path):
    report = fc.build(fault("joint_at_30_degrees"), tmp_path)
    plain = fc.analyze(hinge(thickness=0.4, radius=2, block_length=18), fea=True)
    assert report.ok and report.fea.stiffness_rz == pytest.approx(plain.fea.stiffness_rz, rel=0.002)


def test_a_miss_beyond_the_tolerance_is_refused_with_its_size():
    part = fault("pivot_along_y")
    with pytest.raises(fc.InputError, match="'arm' is 10 µm away, and only what is within 2 µm"):
        part.replace(pieces=[part.pieces[0], part.pieces[1].replace(start=(0, 5.01)), *part.pieces[2:]])


def test_the_tolerance_shrinks_with_the_flexure():
    part = fault("anchor_inside_frame")
    with pytest.raises(fc.InputError, match=r"within 0.08 µm"):
        part.replace(pieces=[part.pieces[0].replace(thickness=0.059), *part.pieces[1:]])
