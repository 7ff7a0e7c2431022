"""The panel on the left: the shape, and one level down the scheme, its parameters and the scales."""
