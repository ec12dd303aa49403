"""What the families of parts are built from."""
