"""The words that end a refusal, where an option could get the file read."""

from binpack_cli.model.wording import option_label


def _row_options() -> str:
    options = f"{option_label('skip_lines')}, {option_label('weight_column')} and {option_label('count_column')}"
    return f"{options}; `binpack show` numbers its lines and columns"


def describe_rows() -> str:
    """For a text or a sheet in which no table was found."""
    return f". If it has one item to a row, say where with {_row_options()}"


def describe_numbers() -> str:
    """For bare numbers whose layout is not known."""
    return f". Describe its numbers with {option_label('layout')}, or one item to a row with {_row_options()}"


def skip_rows() -> str:
    return f". To leave out such rows, give {option_label('skip_bad_rows', True)}"
