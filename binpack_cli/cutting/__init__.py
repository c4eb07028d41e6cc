"""Cut parts from stock of several lengths, at the least cost.

It calls the packing code in the layers below, which knows nothing of it.
"""
