"""Generators, the built-in catalogue, and the download of the paper's originals."""
