"""Lets a script that uses flexcad run again and again in CQ-editor.

After each run, CQ-editor drops every module that the run imported. The next run imports them afresh, and some
compiled ones refuse to load twice in one process. So those are kept aside, and put back.
"""

import sys
from importlib import import_module

_LOAD_ONCE = ("numpy.fft",)


def survive_unloading() -> None:
    kept = vars(sys).setdefault("_flexcad_modules", {})  # on `sys`, since this module is dropped too
    for name, module in kept.items():
        sys.modules.setdefault(name, module)
    # An editor has CadQuery loaded before any script runs.
    if "cadquery" in sys.modules:
        for name in _LOAD_ONCE:
            import_module(name)
        kept.update({name: module for name, module in sys.modules.items() if name.startswith(_LOAD_ONCE)})
