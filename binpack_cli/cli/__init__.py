"""One file a command: parse options, call down, print."""

import gc

# Imports make many objects and no garbage, and to search them for some is a tenth of a short run. This stands here so
# that it comes before the import of click.
gc.set_threshold(100_000)
