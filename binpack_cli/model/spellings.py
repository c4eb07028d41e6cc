"""How a file wrote the sizes of its parts, if it used feet or fractions of an inch."""


class Spellings(dict[int, str]):
    """The text of each scaled size. It is empty for any other file."""

    #: Whether some size was written with feet.
    has_feet = False


NO_SPELLINGS = Spellings()
