"""Projects, tables and exports on disk. No Qt."""
