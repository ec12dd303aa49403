"""Seeded designs through both solvers: the data for the fits, and the accuracy studies."""
