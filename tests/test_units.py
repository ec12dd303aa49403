import contextlib
import math

import pint
import pytest
from hypothesis import given
from hypothesis import strategies as st

from flexcad.inputs.errors import InputError
from flexcad.inputs.unit_symbols import COMMON_UNITS
from flexcad.inputs.units import to_number
from tests.support import fault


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
        ("1½ in.", "mm", 38.1),
        *((f"4.43 {unit}", "kg/m^3", 4430) for unit in ("gr/cm3", "gm/cc", "Mg/m³", "MG/M3", "MG/MM3", "t per cu m")),
        *((f"4.43e-9 {mass}/mm3", "kg/m^3", 4430) for mass in ("ton", "tonne", "t", "Mg", "MG")),
        ("4430 kg·m⁻³", "kg/m^3", 4430),
        *((text, "N*mm", 12) for text in ("12 mNm", "12 mnm", "1.2 Ncm", "1.2 cNm", "0.012 NM", "12 NMM", "12000 µNm")),
        ("1 kg·cm", "N*mm", 98.0665),
        ("12 in.-lb.", "N*mm", 1355.818),
        ("2 lb-f", "N", 8.896443),
        ("30 arc-min", "deg", 0.5),
        ("5 (N*m)/rad", "N*mm/rad", 5000),
        ("2.7 MT/m3", "kg/m^3", 2700),
        ("1.14 MBAR", "MPa", 114e3),
        ("1 ftlb", "N*mm", 1355.818),
        ("12 mNm/°", "N*mm/rad", 12 * 180 / math.pi),
        *((text, "", 5e8) for text in ("5×10⁸", "5 x 10^8 cycles", "5·10**8", "500 million")),
        ("10⁷", "", 1e7),
        ("-3×10⁻³ m", "mm", -3),
        ("80%", "", 0.8),
        *((f"16.5 {unit}", "MPa", 113763.5) for unit in ("MPSI", "Mpsi", "mpsi", "msi")),
        *((f"830 {unit}", "MPa", 830) for unit in ("mpa", "mPa", "MN/m2", "mn/m2", "N/sq mm")),
        ("5 mn", "N", 0.005),
        ("2 mHz", "Hz", 0.002),
        ("1°30'36\"", "deg", 1.51),
        ("30′", "deg", 0.5),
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


@pytest.mark.parametrize(
    ("text", "unit", "word"),
    [
        ("30 grad", "deg", "grad"),
        ("60 ton/in2", "MPa", "ton"),
        ("1120 gr/in3", "kg/m^3", "gr"),
        ("41 mn/m", "N/mm", "mn/m"),
    ],
)
def test_an_ambiguous_spelling_is_refused_by_name(text, unit, word):
    with pytest.raises(InputError, match=f"'{word}' is ambiguous"):
        to_number(text, unit)


def test_a_misspelt_density_is_the_density():
    assert fault("grams_as_grains").material.density == 4430


PINT_SPELLINGS = """mil=thou mils=thou Msi=Mpsi u=um kp=kgf grf=gf kgs=kg gm=g gms=g gr=g MT=tonne ton=tonne
tons=tonne lbm=lb rev=turn cps=Hz pci=lb/in^3 pcf=lb/ft^3 million=Mm/m billion=Gm/m"""


def test_the_table_of_common_units_agrees_with_pint():
    registry, spellings = (
        pint.UnitRegistry(),
        dict(pair.split("=") for pair in PINT_SPELLINGS.split()),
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
