"""Exact outlines, bodies, ports and named axes, with no physics. Points in a plane are complex numbers."""
