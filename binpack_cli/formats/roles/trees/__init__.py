"""Find the instances in a tree of values."""
