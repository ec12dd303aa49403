"""DXF, GDS, STEP and CadQuery shapes into geometry, with findings on what was mended or left out."""
