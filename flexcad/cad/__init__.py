"""CadQuery solids from exact geometry. Only this package imports CadQuery."""
