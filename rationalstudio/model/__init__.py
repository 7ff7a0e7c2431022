"""The project, its edits, and the result computed from it. No Qt."""
