"""Links, joints and ports into an outline and a beam network."""
