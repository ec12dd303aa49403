"""From requirements to dimensions: sizing and sweeps."""
