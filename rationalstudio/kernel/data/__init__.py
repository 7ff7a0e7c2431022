"""The input, validated once: tables, points, shapes and formulas, and their form on the chosen scales."""
