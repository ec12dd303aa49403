"""Asks the solvers about a part, and turns their answers into a Report. It draws nothing."""

from . import results  # noqa: F401 - importing it defines them
