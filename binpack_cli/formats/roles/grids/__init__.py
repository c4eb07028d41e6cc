"""Find the table in a grid of cells, and the items in its rows."""
