"""Import this to give `cadquery.Workplane` the methods `flexure` and `cutFlexure`."""

from .cad.workplane import register

register()
