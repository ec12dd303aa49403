"""Where a part's hard stops close, and its stress there."""

import math

from ...parts.base.stop_stress import stopped, stress_at_stops
from ..answer import SINGULAR, Answer
from ..definition import result
from ..study import Study


@result("rad", note="where the slots close", headline="travel", swept=True)
def stop_angle(study: Study) -> Answer | float | None:
    """The turn at which a hard stop closes."""
    motion = study.motion
    if not motion.watched.axis.turns or motion.stop == math.inf:
        return None
    return motion.stop if motion.folds else Answer(motion.stop, "each way, where the stops close")


@result("mm", note="each way, where the stops close", headline="travel", swept=True)
def stop_travel(study: Study) -> float | None:
    """The travel at which a guide's hard stop closes."""
    return study.motion.stop if not study.motion.watched.axis.turns and study.motion.stop < math.inf else None


@result("MPa", headline="stress")
def stop_stress(study: Study) -> Answer | None:
    """The peak von Mises stress as the hard stops close, all at once, with the widest gap and the thickest neck."""
    if not (found := stress_at_stops(study.part, study.solver)):
        return None
    stress, singular = found
    both = "all stops closed, " * (len(stopped(study.part)) > 1)
    return SINGULAR if singular else Answer(stress, f"{both}worst tolerances")
