"""What every layer speaks of: instances, packings, their verification, limits and errors."""

from importlib.util import find_spec

_spec = find_spec(f"{__name__}.weights")
if _spec is not None and str(_spec.origin).endswith(".py"):
    # There is no interpreted fallback: its times would mislead.
    raise ImportError(f"{_spec.origin} is not compiled; run `make build` in this checkout, or leave its folder")
