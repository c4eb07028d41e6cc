"""The registry of algorithms: names, groups, and adapters for users' own heuristics."""
