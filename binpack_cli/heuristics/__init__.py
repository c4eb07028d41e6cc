"""One file a packing rule, with its variants side by side.

A variant is a function of a `Job`: it writes the bin of every item to `job.bin_of` and returns the number of bins.
A bin's *room* is the capacity less its load.
"""
