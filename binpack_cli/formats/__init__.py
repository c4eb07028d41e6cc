"""Input formats.

`reader` tells the kinds of file apart. `sources` turn bytes into a grid of cells or a tree of values, with no guess
about their meaning. `roles` guesses which are the items, and enters all that it leaves unused into the account of
`context`. `building` checks what was found and makes instances of it. `text` turns bytes into exact numbers.
"""
