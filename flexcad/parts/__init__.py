"""One file for each family of parts, and the composer for mechanisms."""
