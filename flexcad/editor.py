"""Lets a script that uses flexcad run again and again in CQ-editor.

After each run, CQ-editor drops every module that the run imported. The next run imports them afresh, but compiled
ones, such as NumPy's FFT and much of SciPy, either refuse to load twice or still refer to the old classes. So the
installed modules are kept aside, and put back. The user's own modules are left to reload.
"""

import site
import sys
import sysconfig
from types import ModuleType


class _Keeper:
    """An import finder that finds nothing, and only notes what has been imported."""

    def __init__(self) -> None:
        self._kept: dict[str, ModuleType] = {}
        self._asked: list[str] = []
        self._installed = (sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages())

    def find_spec(self, name: str, *_: object) -> None:
        asked, self._asked = self._asked, [name]
        for earlier in asked:
            self._keep(earlier, sys.modules.get(earlier))

    def _keep(self, name: str, module: object) -> None:
        if not isinstance(module, ModuleType) or name.partition(".")[0] == __package__:
            return
        if str(vars(module).get("__file__")).startswith(self._installed):
            self._kept[name] = module

    def restore(self) -> None:
        # No later import saw the last one, but its package still has it.
        for name in self._asked:
            package, _, own = name.rpartition(".")
            self._keep(name, getattr(self._kept.get(package), own, None))
        for name, module in self._kept.items():
            sys.modules.setdefault(name, module)


def survive_unloading() -> None:
    # The keeper of an earlier run is of an earlier copy of this class.
    keepers = [finder for finder in sys.meta_path if type(finder).__module__ == __name__]
    if keepers:
        keepers[0].restore()  # type: ignore[attr-defined]
    elif "cadquery" in sys.modules:  # an editor loads it before any script runs
        sys.meta_path.insert(0, _Keeper())
