"""Renderings of a Report. It solves nothing."""
