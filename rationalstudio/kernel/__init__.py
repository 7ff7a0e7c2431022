"""Tables, shapes, surfaces and their proof. NumPy only."""
