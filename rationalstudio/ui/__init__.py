"""The window. Panels never import each other: they meet in `document.Document`."""
