"""Finding coefficients: estimated slopes, the limiter and the quadratic programmes."""
