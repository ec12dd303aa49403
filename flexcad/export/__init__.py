"""One file for each format, and the build that writes them all."""
