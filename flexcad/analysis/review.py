"""What a design review would object to: stops that close too late, large parasitic motion, and a soft guide.

Where the finite elements have run, these findings are theirs.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from ..geometry.axes import Axis
from ..geometry.ports import Freedom
from ..inputs.display import Display, rounded
from ..inputs.findings import Finding, Level
from ..parts.base.stop_stress import as_cut, stopped, stress_at_stops
from ..parts.base.stops import Stopped
from .service_checks import of_each_input
from .study import Study
from .travel import motion_unit

RULES = ("late-stop", "rough-stop", "parasitic-motion", "parasitic-tilt", "soft-guide")
STRAY = 0.05  # of the travel: the most that a port may move sideways, from rest
_ARC = 0.1  # the same at the end of the travel, which is seldom all used; an arc's drop goes as its square
_ABBE = 0.25  # of the part's size: the offset at which a tilt may give as much as `STRAY`
_ALIKE = 0.99  # a round wire is no softer across its travel, whatever its mesh says


def findings(study: Study, engine: Study | None = None) -> Iterator[Finding]:
    """The end of the travel is the `engine`'s, where the study has not followed it."""
    followed = {each.motion: each for each in (engine or study).inputs}
    yield from _of_the_stops(study, engine)
    yield from of_each_input(study, lambda each: _of_the_guidance(each, followed[each.motion]))


def decided(made: Iterable[Finding], engine: Study, exact: Study) -> list[Finding]:
    """The engine's findings, with those of the review made again by the finite elements."""
    return [*(finding for finding in made if finding.rule not in RULES), *findings(exact, engine)]


def share_used_at_stops(study: Study) -> float | None:
    """Of the allowed stress, in a part whose stops were asked for."""
    part, strength = study.part, study.part.material.yield_strength
    found = stress_at_stops(part, study.solver) if isinstance(part, Stopped) and part.stops else None
    return found[0] * part.safety_factor / strength if found and strength else None


def _of_the_stops(study: Study, engine: Study | None) -> Iterator[Finding]:
    part, strength = study.part, study.part.material.yield_strength
    if not strength or not (found := stress_at_stops(part, study.solver)):
        return
    (stress, singular), allowed, (motion, *others) = found, strength / part.safety_factor, stopped(part)
    if singular and engine and (nominal := stress_at_stops(part, engine.solver)):
        stress = max(stress, nominal[0])  # a peak that leaves out the sharp corners can't clear the stops
    where = ""
    if (cut := as_cut(part)) and (in_radius := stress_at_stops(cut, cut.engine)) and in_radius[0] > stress:
        stress, where = in_radius[0], " in the radius that the tool leaves"
    show, unit = Display.of(part.body.size), motion_unit(motion.watched.axis)
    closes = (
        f"The stops close at {show.text(motion.stop, unit)}, where the stress is {stress:.4g} MPa{where}"
        f"{', with all of them closed at once' * bool(others)}"
    )
    if stress > allowed:
        # Stops that were asked for are relied on. A slot or a gap that only happens to close is one step less grave.
        asked = isinstance(part, Stopped) and bool(part.stops)
        levels: tuple[Level, Level] = ("error", "warning") if asked else ("warning", "note")
        level, limit, what = (
            (levels[0], strength, "yield") if stress > strength else (levels[1], allowed, "the allowed stress")
        )
        cure = _earlier_stop(study, 0.99 * allowed / stress)
        message = f"{closes}. That is past {what}, {limit:.4g} MPa, so they close too late to protect it. {cure}"
        yield Finding(level, "late-stop", message, measured=stress, limit=limit)
    elif isinstance(part, Stopped) and not study.solver.costly and stress * (1 + part.stress_error) > 1.01 * allowed:
        message = (
            f"{closes}. That is so near the allowed {allowed:.4g} MPa that the analytic stress can't tell whether "
            "they protect it. Run the finite elements."
        )
        yield Finding("note", "rough-stop", message, measured=stress, limit=allowed)


def _earlier_stop(study: Study, share: float) -> str:
    """How to close them at this share of the travel."""
    part, motion = study.part, stopped(study.part)[0]
    key, unit, show = motion.stop_key, motion_unit(motion.watched.axis), Display.of(part.body.size)
    travel = show.text(share * motion.stop, unit)
    if not (gap := getattr(part, key, None)):
        return f"Close them by {travel}."
    if share * gap < part.process.rules(part.body.view.height).slot:
        return f"They must close by {travel}, a gap that {part.process.name} can't cut; use longer or thinner flexures."
    if isinstance(part, Stopped):
        return f"Set stops to at most {travel}{f', and remove {key}' * (key in part.model_fields_set)}."
    return f"Make {key} at most {show.text(rounded(share * gap, 3), 'mm')}."


def _of_the_guidance(study: Study, engine: Study) -> Iterator[Finding]:
    if not study.drive.gain:
        return
    if study.motion.watched.axis.turns:
        yield from _drift(study, *_at_the_end(study, engine))
        return
    yield from list(_sideways(study)) or _arc(study, *_at_the_end(study, engine))
    yield from _tilt(study)
    yield from _softness(study)


def _for_each_mm(study: Study, axes: list[Axis]) -> float:
    """The watched port's motion along these axes, or about them."""
    port, axis = study.motion.watched
    moved = study.drive.response.motion.on(port)
    return float(np.linalg.norm(moved[axes]) / abs(moved[axis]))


def _sideways(study: Study) -> Iterator[Finding]:
    port, axis = study.motion.watched
    if (ratio := _for_each_mm(study, list(axis.across))) > STRAY:
        message = (
            f"The port {port!r} moves {ratio:.3g} sideways for each 1 of its travel, and the limit is {STRAY:g}. "
            "Guide it with flexures of its own, or make the part symmetric about its travel."
        )
        yield Finding("warning", "parasitic-motion", message, measured=ratio, limit=STRAY)


def _tilt(study: Study) -> Iterator[Finding]:
    tilt, limit = _for_each_mm(study, [Axis.RX, Axis.RY, Axis.RZ]), STRAY / (_ABBE * max(study.part.body.size))
    if tilt > limit:
        show = Display.of(study.part.body.size)
        message = (
            f"The port {study.motion.watched.port!r} tilts by {show.text(tilt, 'rad/mm')}, and the limit for a part "
            f"of this size is {show.text(limit, 'rad/mm')}. Guide it with two flexures that are well apart, and drive "
            f"it midway between them.{' The analytic tilt is rough.' * (not study.solver.costly)}"
        )
        yield Finding("warning", "parasitic-tilt", message, measured=tilt, limit=limit)


def _at_the_end(*studies: Study) -> tuple[float, float]:
    """How far the watched port has strayed and has come, the worse way, by the first that has followed it."""
    for each in studies:
        if ways := [way for way in each.large_deflection.in_use if way.path and way.moved[-1]]:
            ends = [(float(way.parasitic[-1]), float(way.moved[-1])) for way in ways]
            return max(ends, key=lambda end: end[0] / end[1])
    return 0.0, 1.0


def _arc(study: Study, strayed: float, moved: float) -> Iterator[Finding]:
    show = Display.of(study.part.body.size)
    if strayed > _ARC * moved:
        message = (
            f"At a travel of {show.text(moved, 'mm')} the port {study.motion.watched.port!r} has moved "
            f"{show.text(strayed, 'mm')} sideways. That is {strayed / moved:.3g} of it, and the limit is {_ARC:g}. "
            "Use less of the travel, longer flexures, or a compound guide."
        )
        yield Finding("warning", "parasitic-motion", message, measured=strayed / moved, limit=_ARC)


def _drift(study: Study, shift: float, turn: float) -> Iterator[Finding]:
    """A pivot's centre, against the travel of its far end. A fold is not meant to keep its centre."""
    size = study.part.body.size
    if not study.motion.folds and (ratio := shift / (turn * max(size) / 2)) > _ARC:
        show = Display.of(size)
        message = (
            f"At a turn of {show.text(turn, 'rad')} the centre has shifted by {show.text(shift, 'mm')}. That is "
            f"{ratio:.3g} of the travel of the part's far end, and the limit is {_ARC:g}. Use less of the travel, a "
            "shorter flexure, or flexures that cross."
        )
        yield Finding("warning", "parasitic-motion", message, measured=ratio, limit=_ARC)


def _softness(study: Study) -> Iterator[Finding]:
    """Inputs are in their guides. Those of the other motions are locked."""
    own, (port, axis) = study.motion, study.motion.watched
    others = [motion for motion in study.part.motions if motion != own]
    held = study.compliance.holding(
        [*own.guides, *(each for m in others for each in (m.drive, *m.guides) if each != own.drive)]
    )
    working = [motion.watched for motion in others]
    across = {each: float(held.stiffness(free)) for each in axis.across if (free := Freedom(port, each)) not in working}
    along = float(held.stiffness(own.watched))
    if across and across[softest := min(across, key=across.__getitem__)] < _ALIKE * along:
        show = Display.of(study.part.body.size)
        message = (
            f"The port {port!r} is softer across its travel than along it: {show.text(across[softest], 'N/mm')} along "
            f"{softest.label}, against {show.text(along, 'N/mm')} along {axis.label}. So it is no guide. Use straight "
            f"flexures that are long or deep along {softest.label}, and thin along {axis.label}."
        )
        yield Finding("warning", "soft-guide", message, measured=across[softest], limit=along)
