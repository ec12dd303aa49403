"""The shop drawing's notes, and its table of the holes that are made after the cut."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from ..fabrication.cutting import cut_length
from ..fabrication.processes import Mems, Printing, WireEdm
from ..geometry.bodies import CutTube, Extrusion, FreeForm, Laminate
from ..inputs.display import Display, printable
from .drilled_holes import callouts
from .mask_drawing import mask_notes
from .shop_job import ShopJob
from .table import Table, folded

_FINISH, _SKIM_PASSES = 0.4, 3  # Ra in µm, which that many typically give
_DRILLED, _DOWELLED = 0.1, 0.01  # typical tolerances on a hole's place

Note = tuple[str, str]


def notes(job: ShopJob, cross: str) -> Table:
    """`cross` says where the origin is, for a drawing that has no datums."""
    rows = [*_stock(job), *_place_in_stack(job), *_datums(job, cross), *_tolerances(job), *_finish(job)]
    if job.tool and not job.tool.dissolves:
        length = job.show.text(cut_length(job.profile), "mm")
        rows.append(("cut length", f"{length}, {job.show.drawn(job.profile.height)} {job.show.length_unit} high"))
    rows += [(mark, text) for text, mark in job.dimensions.notes.items()]
    marked = ((number, each) for number, each in enumerate(job.report.findings, 1) if each.places)
    rows += [(f"F{number}", printable(each.message)) for number, each in marked if each.cut == job.profile.name]
    rows += [("note", printable(text)) for text in job.given.notes]
    return Table("Notes", [], [list(row) for row in rows])


def thickness_text(job: ShopJob) -> str:
    return f"{job.show.drawn(job.profile.height)} ±{job.show.drawn(job.dimensions.of('depth'))}"


def _stock(job: ShopJob) -> Iterator[Note]:
    body, process, profile, drawn = job.part.exported_body, job.part.process, job.profile, job.show.drawn
    unit = job.show.length_unit
    if isinstance(process, Mems) and isinstance(body, Extrusion):
        yield from ((name, text) for name, text in mask_notes(job.report, body, process))
    elif isinstance(body, FreeForm):
        yield "shape", "as in the STEP file; this is its silhouette"
    elif isinstance(process, Printing) and isinstance(body, Laminate):
        yield "print", f"this layer by itself, {drawn(profile.height)} {unit} high, with full infill"
    elif isinstance(process, Printing):
        height, axis = (body.depth, body.placement.labels[2]) if isinstance(body, Extrusion) else (body.size[2], "z")
        yield "print", f"from the STL, {drawn(height)} {unit} high along {axis}, with full infill"
    elif isinstance(body, CutTube):
        wall = f"{drawn(body.outer_radius - body.inner_radius)} ±{drawn(job.dimensions.of('wall'))}"
        yield (
            "stock",
            f"tube, ⌀{drawn(2 * body.outer_radius)} outside, wall {wall}, {drawn(round(body.length, 3))} long",
        )
        walls = "both walls" if profile.through else f"the wall on the {profile.name[2:]} side only"
        yield "cut", f"{profile.name}: along {profile.name[0]}, through {walls}"
    else:
        low, high = profile.bounds
        size = high - low + 2 * job.margin * (1 + 1j)
        corner = ", ".join(job.position(low - job.margin * (1 + 1j), 2))
        sides = " × ".join(drawn(round(side, 2)) for side in (size.real, size.imag))
        yield "stock", f"{sides} {unit}, {thickness_text(job)} thick; its lower left corner is at {corner}"


def stack_text(body: Laminate, show: Display) -> str:
    """Its layers in their order, with their thicknesses."""
    return "from -z: " + ", ".join(f"{layer.name} {show.drawn(layer.depth)}" for layer in body.layers)


def _place_in_stack(job: ShopJob) -> Iterator[Note]:
    if isinstance(body := job.part.body, Laminate):
        places = [str(place) for place, layer in enumerate(body.layers, 1) if layer.name == job.profile.name]
        pieces = len(body.layers[int(places[0]) - 1].pieces)
        count = f"{len(places)}{f' of each of its {pieces} pieces' * (pieces > 1)}"
        layers = f"layer{'s' * (len(places) > 1)} {' and '.join(places)} of {len(body.layers)}"
        yield job.profile.name, f"a stack takes {count}, as {layers}"
        yield "stack", f"{stack_text(body, job.show)}; each as drawn, seen from +z"


def _datums(job: ShopJob, cross: str) -> Iterator[Note]:
    if not job.datums:
        yield "origin", f"the cross marks {cross}"
        return
    right, up = list(job.profile.axes)
    alike = groupby(job.datums.faces, lambda datum: datum.feature)
    faces = "; ".join(f"{' and '.join(datum.letter for datum in group)}, {feature}" for feature, group in alike)
    origin = ", ".join(job.position(0j))
    yield (
        "datums",
        f"{faces}. Positions are from them, with {right} right and {up} up; the files' origin is at {origin}.",
    )


def _tolerances(job: ShopJob) -> Iterator[Note]:
    dimensions = job.dimensions
    names = [name for name in dimensions.unshown if name != "wall" and job.blank.flexure]
    unshown = f" Hold ±{job.show.drawn(dimensions.tight)} on the {' and the '.join(names)} too." * bool(names)
    if isinstance(job.part.process, Mems):
        yield "shape", "this is the etched silicon; the GDS governs the masks"
    elif isinstance(job.part.process, Printing):
        yield "shape", f"The general tolerance holds where none is given.{unshown}"
    else:
        nominal = "The cut file gives all that has no dimension here. It is nominal, with no offset for the tool."
        yield "shape", f"{nominal} The general tolerance holds where none is given.{unshown}"


def _finish(job: ShopJob) -> Iterator[Note]:
    process, given = job.part.process, job.given
    wire = isinstance(process, WireEdm)
    passes = _SKIM_PASSES if wire and given.skim_passes is None else given.skim_passes
    # With fewer passes than are usual, the usual finish would be more than they give.
    roughness = given.finish or (_FINISH * 2 ** max(_SKIM_PASSES - (passes or 0), 0) if wire else None)
    asked = [f"Ra {roughness:g} µm"] if roughness else []
    if passes is not None:
        asked.append(f"{passes or 'no'} {'skim' if wire else 'finishing'} pass{'es' * (passes != 1)}")
    fatigue = f" The datasheet counts on {process.surface_factor:.0%} of the material's fatigue strength."
    factor = fatigue if job.part.material.fatigue_strength else ""
    if isinstance(process, Mems):
        yield from [("side walls", ", ".join(asked))] * bool(asked)
    elif not job.blank.necks:
        yield from [("finish", ", ".join(asked))] * bool(given.finish or given.skim_passes)
    elif isinstance(process, Printing):
        yield "necks", ", ".join(["Heavy lines: unbroken perimeters along them", "no seam or support", *asked]) + "."
    elif wire:
        recast = "which take off the recast layer" if passes else "so the recast layer stays"
        rest = "No lead-in, tab or tool mark on them; don't blast or tumble. Elsewhere Ra 3.2 µm."
        yield "necks", f"Heavy lines: {', '.join(asked)}, {recast}. {rest}{factor}"
    else:
        wanted = ", ".join([*asked, "no burr, dross, pierce or tab"])
        yield "necks", f"Heavy lines: {wanted}; don't tumble.{factor}"


def hole_tables(job: ShopJob) -> list[Table]:
    """What each group is, and where each hole's mouth is."""
    body, drawn = job.part.body, job.show.drawn
    tube, rows = isinstance(body, CutTube), []
    # A plate's third coordinate is its height above A. A layer's is the stack's.
    height = body.size[2] if isinstance(body, Laminate | CutTube) else job.profile.height * bool(job.datums)
    for tag, hole in job.holes.items():
        x, y, z = np.array(hole.mouth) if tube else job.view.placement.to_local(hole.mouth)
        across = [drawn(round(at, 3)) for at in (x, y)] if tube else job.position(complex(x, y))
        rows.append([tag, *across, drawn(round(z + height / 2, 3))])
    depth = "z" if tube else job.profile.placement.labels[2]
    base = " in the stack" if isinstance(body, Laminate) else " from A" * bool(job.datums)
    heads = ["", *(["x from B", "y from B"] if tube else job.position_heads), depth + base]
    note = f"Positions and depths ±{drawn(max(_DRILLED, job.dimensions.general))}"
    note += f"; a dowel's position ±{drawn(_DOWELLED)}." if any(h.kind == "dowel" for h in job.holes.values()) else "."
    return [
        Table("Operations after the cut", [], [list(row) for row in callouts(job.holes)]),
        folded(Table("Their mouths", heads, rows, [1, 2, 3], note), longest=1),
    ]
