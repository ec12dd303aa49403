"""What a user gives and is told: units, names, parameter tables, materials, loads, errors and findings."""
