"""How a part or a report shows itself when Python asks it to.

They can't import the packages that draw them, which come after theirs. So `flexcad/__init__.py` fills this table in.
"""

from collections.abc import Callable
from typing import Any, Literal

RENDERERS: dict[Literal["report as text", "report as html", "part as html"], Callable[[Any], str]] = {}
