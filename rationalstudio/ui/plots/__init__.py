"""The flat views: the map, and slices, which also draw a curve."""
