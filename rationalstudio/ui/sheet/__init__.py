"""The spreadsheet: x across and y down, with the axes in its first row and column."""
