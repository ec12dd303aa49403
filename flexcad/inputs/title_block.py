"""The `[drawing]` table: what the shop drawing's title block says."""

from .parameters import Parameters


class Drawing(Parameters):
    """What a shop needs to know beside the geometry."""

    revision: str | None = None
