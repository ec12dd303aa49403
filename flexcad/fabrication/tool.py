"""What a cutting process's tool needs of the waste."""

from dataclasses import dataclass

from .processes import Process, SheetCutting, WireEdm


@dataclass(frozen=True)
class Tool:
    kerf: float
    start_hole: float  # that a wire is threaded through, or that a beam or a jet pierces
    dissolves: bool = False  # an etch, which takes each opening whole and starts nowhere

    @classmethod
    def of(cls, process: Process, height: float) -> "Tool | None":
        """None for a process that cuts nothing out of stock."""
        rules = process.rules(height)
        if isinstance(process, WireEdm):
            return cls(rules.slot, rules.start_hole)
        if isinstance(process, SheetCutting):
            return cls(process.kerf, process.kerf) if process.kerf else cls(rules.slot, rules.slot, dissolves=True)
        return None

    @property
    def lead(self) -> float:
        """From a wall to the centre of a start hole beside it, which may wander by a little."""
        return self.start_hole / 2 + max(self.kerf, 0.3, self.start_hole / 4)

    @property
    def reach(self) -> float:
        """From a wall, past its kerf and its start holes. Waste that is twice as wide stays in one piece."""
        return self.lead + 0.7 * self.start_hole
