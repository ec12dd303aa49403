"""Processes, their rules and their tolerances. All of it works from the geometry alone."""
