"""The checker: proves a shape in each cell from the coefficients, or finds a point where it fails."""
