"""The files of `pack`, which have a row for each item."""
