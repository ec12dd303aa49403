"""The start holes and the tabs, on the drawing and in their table, and the order of all operations."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..fabrication.processes import Mems, Printing, WireEdm
from ..fabrication.tabs import Tab
from ..geometry.bodies import CutTube, Laminate
from ..geometry.outline import trace
from .drilled_holes import listed, tagged
from .sheet import Sheet
from .shop_job import ShopJob
from .table import Table, folded


class Start(NamedTuple):
    tag: str  # S for a pass right round, and T for a tab's
    at: complex
    entry: complex
    drilled: bool
    tab: Tab | None


def in_tab_order(jobs: Sequence[ShopJob]) -> list[ShopJob]:
    """A tube's cuts, from its free end to the one that is clamped."""
    return sorted(jobs, key=lambda job: -np.concatenate([trace(each) for each in job.profile.contours]).imag.mean())


def starts(job: ShopJob, jobs: Sequence[ShopJob]) -> list[Start]:
    """A tube's tabs are numbered through all its cuts, and each plate's by themselves."""
    together = in_tab_order(jobs) if job.profile.stock else [job]
    earlier = together[: [each.profile.name for each in together].index(job.profile.name)]
    found = [
        Start(f"S{number}", cut.start, cut.entry, cut.drilled, None)
        for number, cut in enumerate(job.plan.passes, 1 + sum(len(each.plan.passes) for each in earlier))
    ]
    for number, tab in enumerate(job.plan.tabs, 1 + sum(len(each.plan.tabs) for each in earlier)):
        sides = "ab" if len(tab.roots) > 1 else [""]
        found += [Start(f"T{number}{side}", root.start, root.entry, True, tab) for side, root in zip(sides, tab.roots)]
    return found


def draw_plan(sheet: Sheet, job: ShopJob, found: Sequence[Start]) -> None:
    if tool := job.tool:
        sheet.patches += [("tab", tab.corners(max(tool.kerf, tool.lead))) for tab in job.plan.tabs]
        for start in found:
            if start.drilled and not tool.dissolves:
                sheet.rings.append(("wire", start.at, tool.start_hole / 2))
                sheet.strokes.append(("wire", [start.at, start.entry]))
        # A slit is cut right across on each side of its tab, or the slugs would hang on by that.
        for tab in (tab for tab in job.plan.tabs if len(tab.roots) > 1):
            sheet.strokes += [("wire", [near.start, far.stop]) for near, far in (tab.roots, tab.roots[::-1])]


def tag_plan(sheet: Sheet, job: ShopJob, found: Sequence[Start]) -> None:
    for start in found:
        sheet.tag(start.tag, start.at, "wire", job.tool.start_hole / 2 if job.tool else 0)
    for place in job.plan.loose:
        sheet.tag("glue", place, "finding")


def cut_order(job: ShopJob, found: Sequence[Start]) -> Table:
    etched, drawn = bool(job.tool and job.tool.dissolves), job.show.drawn
    rows = [
        [
            start.tag,
            *job.position((start.tab.roots[0].stop + start.entry) / 2 if etched and start.tab else start.at, 2),
            *(
                (drawn(start.tab.width), start.tab.frees)
                if start.tab
                else ("", "" if start.drilled else "from outside")
            ),
        ]
        for start in found
    ]
    hole = f"start holes ⌀{drawn(job.tool.start_hole)}" if job.tool and _by_wire(job) else "pierce points"
    title = "Tabs, in their order" if etched else f"Cut order: {hole}, and the width of the tab at each"
    return folded(Table(title, ["", *job.position_heads, "tab", "frees"], rows, [1, 2, 3]))


def _by_wire(job: ShopJob) -> bool:
    return isinstance(job.part.process, WireEdm)


def operations(job: ShopJob, jobs: Sequence[ShopJob]) -> Table:
    together = in_tab_order(jobs) if job.profile.stock else [job]
    steps = _steps(job, [start for each in together for start in starts(each, jobs)], together)
    return Table("Order of operations", [], [[str(number), step] for number, step in enumerate(steps, 1)])


def _steps(job: ShopJob, found: Sequence[Start], together: Sequence[ShopJob]) -> Iterator[str]:
    """Of the whole part, or of one layer."""
    part, body = job.part, job.part.body
    if isinstance(part.process, Mems):
        return
    holes = tagged(part.drillings) if isinstance(body, CutTube) else job.holes
    tabs = list(dict.fromkeys(start.tag.rstrip("ab") for start in found if start.tab))
    # The stock hides a plate's edges until it is cut free, and a laminate is drilled once it is stacked.
    early = [tag for tag, hole in holes.items() if job.profile.stock or job.view.facing(hole)]
    early = early if tabs and not isinstance(body, Laminate) else []
    if job.tool:
        yield from _cuts(job, found, together)
    elif isinstance(body, CutTube) and not isinstance(part.process, Printing):
        yield "Pot the tube, or bolt both ends to a fixture: the cuts go through one wall, and leave no slug for a tab."
        yield "Mill or sinker-erode each cut from its own side, and finish the necks before the tube is let go."
    if early:
        yield (
            f"Make {listed(early)} before any tab is cut, with the piece that is drilled clamped down: a tab only "
            "keeps it in place. Or make them in the solid stock, at step 1, which saves a setup."
        )
    if between := job.plan.between:
        first = [tab.frees for tab in job.plan.tabs].index("part") + 1
        yield f"Cut the tabs {listed(tabs[:first])} in that order, which takes the part off its stock."
        yield f"Make {listed(between)}, with the piece that is drilled clamped: the other tabs still hold it in place."
        yield f"Clamp the part by its fixed body. {_freeing(job, tabs[first:], together)}"
    elif tabs:
        yield _freeing(job, tabs, together)
    if late := [tag for tag in holes if tag not in [*early, *between]]:
        yield (
            f"Make {listed(late)}{', once the layers are stacked' * isinstance(body, Laminate)}. Clamp the piece "
            "that is drilled and shim the gaps, so that no neck carries the load."
        )


def _cuts(job: ShopJob, found: Sequence[Start], together: Sequence[ShopJob]) -> Iterator[str]:
    assert job.tool
    if job.tool.dissolves:
        yield "Etch every opening whole, and the outside but for the tabs, which keep the part in its sheet."
        return
    tube, wire = bool(job.profile.stock), _by_wire(job)
    if wire:
        clamp = "Clamp the end at A" if tube else "Clamp the stock by its margin"
        through = ", through both walls" * tube
        yield f"Bring the stock to its size and state, and drill the start holes{through}. {clamp}."
    if any(each.plan.loose for each in together):
        yield 'A piece marked "glue" has no room for a tab. Glue or shim it in its kerf before its cut closes.'
    if passes := [start.tag for start in found if not start.tab]:
        slugs = "Stop before each closes and pick out its slug, or erode it whole." if wire else "Their slugs drop."
        yield f"Cut right round from {listed(passes)}, which have no tab. {slugs}"
    if any(start.tab for start in found):
        narrow = job.show.drawn(round(2 * job.tool.reach + 0.05, 1))
        yield (
            f"From each T{', in every cut' * (len(together) > 1)}, lead in as shown, turn away from its tab, and "
            f"cut on to the next tab. Cut across a slug only where that is drawn: they carry the moving parts. "
            f"Waste narrower than {narrow} that comes loose {'is eroded whole' if wire else 'may drop'}."
        )
    if wire and job.given.skim_passes != 0:
        yield "Skim the necks and the toleranced faces, while the tabs hold everything rigid."


def _freeing(job: ShopJob, tabs: Sequence[str], together: Sequence[ShopJob]) -> str:
    cuts = f" (cut {', then cut '.join(each.profile.name for each in together)})" * (len(together) > 1)
    how = ", each from its own hole" if _by_wire(job) else ", with the sheet lying flat; don't twist them off"
    return (
        f"Last, cut the tabs {listed(tabs)} in that order{cuts}{how}. Support what each frees, and lift out each "
        "slug. Dress the marks flush."
    )
