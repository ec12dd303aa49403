"""One file for each family, named as a spec names it. What they share is in `base`."""
