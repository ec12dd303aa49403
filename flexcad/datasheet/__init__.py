"""The report on a part, and its renderings."""
