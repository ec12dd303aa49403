"""Exact two-dimensional outlines, and the bodies made from them. Points in a plane are complex numbers."""
