"""The data structures of the heuristics, as inline C functions that each rule compiles into its own loop."""
