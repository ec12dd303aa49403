"""A mechanism too large to analyse is refused, and one within the limits is right or refused."""

import pytest

import flexcad as fc
from tests.support import hinge

NOTCH = fc.CircularNotch(thickness=0.5, radius=2)


def mechanism(*pieces, tip):
    ends = [fc.Link("base", (-12, 0), (-2, 0), 6), fc.Port("fixed", (-12, 0)), fc.Port("tip", tip, motion="rz")]
    return fc.Mechanism(width=5, material="TC4", pieces=[*ends, *pieces])


def chain(count, notch=NOTCH, tip=None):
    links = [fc.Link(f"link {n}", (14 * n + 2, 0), (14 * n + 12, 0), 6) for n in range(count)]
    joints = [fc.Joint(f"H{n}", notch, (14 * n, 0)) for n in range(count)]
    return mechanism(*links, *joints, tip=tip or (14 * count - 2, 0))


@pytest.mark.parametrize(
    ("make", "limit"),
    [
        (lambda: chain(2400), "1,000 joints"),
        (lambda: mechanism(*[fc.Link("arm", (2, 0), (30, 0), 6)] * 4990, tip=(30, 0)), "pairs of links that overlap"),
        (lambda: mechanism(fc.FoldedBeam("S", [(n, n % 2) for n in range(20_000)], 0.1), tip=(0, 0)), "5,000 points"),
        (lambda: mechanism(*(fc.Port(f"P{n}", (0, 0)) for n in range(200)), tip=(0, 0)), "100 ports"),
    ],
)
def test_the_limit_is_named(make, limit):
    with pytest.raises(fc.InputError, match=f"the limit is .*{limit}"):
        make()


@pytest.mark.slow
def test_a_long_chain_is_its_hinges_in_series_until_round_off_would_spoil_it():
    one = hinge(thickness=0.5, radius=2, width=5, block_height=6, block_length=5).engine.compliance().matrix[5, 5]
    assert chain(200).network.compliance.matrix[5, 5] == pytest.approx(200 * one, rel=0.02)
    with pytest.raises(fc.InputError, match="round-off"):
        fc.analyze(chain(1000))


@pytest.mark.parametrize("width", [6_000, 8_000, 11_157])
def test_a_part_too_wide_for_its_buckling_is_refused_though_its_stiffness_is_sound(width):
    """Round-off would give these a travel that is far too long, or no equilibrium at all."""
    leaf = fc.LeafNotch(thickness=0.213, length=2.01)
    bridge = fc.BridgeAmplifier(hinge=leaf, arm_length=14.74, offset=2.034, width=width, material="Ti-6Al-4V")
    assert bridge.network.compliance.matrix.diagonal().min() > 0
    with pytest.raises(fc.InputError, match="so wide or so slender that round-off"):
        fc.analyze(bridge)


@pytest.mark.slow
def test_the_refusal_does_not_hang_on_how_the_round_off_falls():
    """The last digits stand for another processor. Among these, round-off costs from next to nothing to 2%."""
    for digits in range(12):
        part = chain(300, fc.CircularNotch(thickness=0.5 + 1e-10 * digits, radius=2))
        with pytest.raises(fc.InputError, match="round-off"):
            part.network.compliance  # noqa: B018


@pytest.mark.slow
def test_a_chain_that_hangs_beyond_the_ports_is_refused_too():
    """The port's stiffness would be right, and the first frequency some 5% off."""
    with pytest.raises(fc.InputError, match="round-off"):
        fc.analyze(chain(700, tip=(7, 3)))
