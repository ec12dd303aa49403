"""3-D linear elasticity of any part, from its geometry and ports alone. NGSolve runs in a worker process."""
