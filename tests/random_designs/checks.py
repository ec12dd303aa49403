"""What must hold of any design: finite figures or a clear refusal, and files that other programs accept."""

import json
import re
import shutil
import warnings

import numpy as np

import flexcad as fc
from tests.readback import READERS

# What a failed calculation or a library's own error leaves in a message.
GARBLED = re.compile(r"\b(nan|inf|None|NoneType|Traceback|pydantic|Errno)\b|array\(|float64|\d{16}|object at 0x")


def check_refusal(error):
    """One readable line, which starts with the key at fault or offers a cure."""
    message = str(error)
    assert "\n" not in message and len(message) < 600 and not GARBLED.search(message), f"garbled refusal: {message}"
    assert re.match(r"[\w.\[\], ]+: ", message) or "; " in message, f"a refusal with no key or cure: {message}"


def check_figures(report):
    for column in (report, *report.cases.values()):
        for name, result in column.results.items():
            assert result.note if result.value is None else np.isfinite(result.value), f"{name} is {result.value}"
    scale = np.sqrt(report.compliance.diagonal())
    scaled = report.compliance / np.outer(scale, scale)
    assert np.allclose(scaled, scaled.T, atol=1e-3) and np.linalg.eigvalsh(scaled)[0] > -1e-9, "compliance"
    deflections = [
        report.deflection,
        *(each for case in report.cases.values() for each in (case.deflection or {}).values()),
    ]
    assert all(np.isfinite(each).all() for each in deflections if each is not None), "deflection"
    frequencies = [mode.frequency for mode in report.modes or ()]
    assert np.isfinite(frequencies).all() and (np.diff([0, *frequencies]) >= 0).all(), "modes"
    for name, series in (report.curves | report.support_curves | report.snap_curves).items():
        assert np.isfinite(series.values).all(), f"the curve of {name}"
    for name, band in report.tolerances.items():
        assert np.isfinite([band.low, band.high]).all() and band.low <= band.high, f"the band of {name}"
    for finding in report.findings:
        assert not GARBLED.search(finding.message), f"garbled {finding.rule}: {finding.message}"
    assert not (found := GARBLED.search(text := str(report))), f"garbled: {text[found.start() - 60 : found.end()]}"
    assert fc.load(json.loads(report.to_json())) == report.part, "the datasheet opens as another part"


def analyzed(spec):
    """Its checked report, or its checked refusal. A warning of NumPy's is a fault, since a user would see it."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        try:
            report = fc.analyze(fc.load(spec))
        except fc.FlexcadError as error:
            check_refusal(error)
            return error
        check_figures(report)
    return report


def check_files(part, folder):
    """Builds it, and has every reader check what was written."""
    report = fc.build(part, folder, name="part", fea=False)
    for reader, program in READERS.items():
        if program is None or shutil.which(program):
            reader(report, folder / "part" / "part")
