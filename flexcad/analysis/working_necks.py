"""The necks of a drawn part that bend in its working motions. A thin web beside a bolt hole is none of them."""

import numpy as np

from ..fea.problem import Surface
from ..geometry.bodies import Extrusion
from ..geometry.necks import Neck, necks, thinnest
from .study import Study

_AT_WORK = 0.25  # of the peak stress
_WIDER = 3  # times as thick as the thinnest, that are looked at in each round


def working_necks(study: Study, surface: Surface) -> list[Neck]:
    """The thinnest first. If none works, as in a sheet of tapering arms, they are the thinnest of all."""
    import shapely

    if not isinstance(body := study.part.body, Extrusion) or not (least := thinnest(body.outline)):
        return []
    responses = [each.drive.worst for each in study.inputs]
    shares = np.max([surface.von_mises(each.all_loads) / float(each.stress) for each in responses], axis=0)
    stressed = body.placement.to_local(surface.points[(shares > _AT_WORK) & ~surface.unreliable])[:, :2]
    marks = shapely.STRtree(shapely.points(np.unique(stressed, axis=0)))
    for below in least * _WIDER ** np.arange(1, 4):
        found = necks(body.outline, below)
        working = np.unique(marks.query([neck.region for neck in found], "contains")[0])
        if len(working):
            return [found[index] for index in working]
    return necks(body.outline, 1.005 * least)
