"""The piecewise polynomials and rational patches that a surface is made of, and calling them."""
