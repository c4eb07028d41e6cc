"""From bytes to a grid of cells or a tree of values. Nothing here guesses what a cell or a value means."""
