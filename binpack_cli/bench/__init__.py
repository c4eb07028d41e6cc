"""The clock and its statistics, running instance × algorithm cells, saved results, and studies."""
