"""The controls for a table of three or more inputs."""
