import contextlib
import math

import pint
import pytest
from hypothesis import given
from hypothesis import strategies as st

from flexcad.errors import InputError
from flexcad.units import COMMON_UNITS, to_number


@pytest.mark.parametrize(
    ("text", "unit", "number"),
    [
        *((f"300 {symbol}", "mm", 0.3) for symbol in ("um", "µm", "μm", "UM", "micrometres", "microns")),
        ("0.4in", "mm", 10.16),
        ('1/8"', "mm", 3.175),
        ("12 mils", "mm", 0.3048),
        (" 3 MM ", "mm", 3),
        ("３ｍｍ", "mm", 3),
        ("0.3", "mm", 0.3),
        ("45°", "deg", 45),
        ("1 rad", "deg", 180 / math.pi),
        ("10 N·m/rad", "N*mm/rad", 1e4),
        ("10 Nm/deg", "N*mm/rad", 1e4 * 180 / math.pi),
        ("−2 mN", "N", -0.002),
        ("100 ksi", "MPa", 689.4757),
        ("200 gpa", "MPa", 2e5),
        ("2 deg/(N·m)", "rad/(N*mm)", math.radians(2e-3)),
        ("5 N/mm²", "MPa", 5),
        ("4.43 g/cm³", "kg/m^3", 4430),
        ("1 lbf*in", "N*mm", 112.9848),
        ("1 in-lb", "N*mm", 112.9848),
        ("16 oz", "N", 4.448222),
        ("0.1 lb/in^3", "kg/m^3", 2767.990),
        ('1 1/2"', "mm", 38.1),
    ],
)
def test_quantities_as_people_type_them(text, unit, number):
    assert to_number(text, unit) == pytest.approx(number, rel=1e-6)


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("1,500 mm", "ambiguous"),
        ("1 500 mm", "ambiguous"),
        ("3 N", "wrong kind"),
        ("3 deg", "wrong kind"),
        ("3 blorps", "unknown unit"),
        ("9**9**9 mm", "can't read"),
        ("1e999", "finite"),
        (math.nan, "finite"),
        (10**400, "finite"),
        (True, "not a length"),
        ("", "not a length"),
    ],
)
def test_refusals_name_the_cause(value, cause):
    with pytest.raises(InputError, match=cause):
        to_number(value, "mm")


def test_the_table_of_common_units_agrees_with_pint():
    registry, spellings = (
        pint.UnitRegistry(),
        {"mil": "thou", "mils": "thou", "Nm": "N*m", "Nmm": "N*mm", "Msi": "Mpsi"},
    )
    for symbol, unit in COMMON_UNITS.items():
        assert unit.size == pytest.approx(
            registry.Quantity(1.0, spellings.get(symbol, symbol)).to_base_units().magnitude
        )


PIECES = [*"0123456789.e+-/*^ ,()°µ²", "mm", "N", "in", "degC", "pi", "dB", "inf", "_", "1e308", "percent", "e9"]


@given(st.one_of(st.text(), st.lists(st.sampled_from(PIECES), max_size=8).map("".join), st.floats(), st.integers()))
def test_anything_is_a_finite_number_or_a_refusal(value):
    with contextlib.suppress(InputError):
        assert math.isfinite(to_number(value, "mm"))
