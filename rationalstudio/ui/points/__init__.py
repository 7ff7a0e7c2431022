"""The window for a fit: its list of points, its controls, its plot of residuals, and its commands."""
