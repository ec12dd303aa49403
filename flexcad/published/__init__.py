"""Each paper's formulas as plain functions, evaluated as the paper gives them, in any consistent units.

Angles are in radians.
"""
