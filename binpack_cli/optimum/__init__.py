"""Lower bounds, and the exact solver. docs/optimum.md describes the method."""
