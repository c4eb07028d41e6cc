"""Benchmark one-dimensional bin-packing heuristics.

>>> from binpack_cli import pack
>>> pack([6, 5, 4, 3], 10).contents()
[[0, 2], [1, 3]]
"""

from typing import TYPE_CHECKING

from binpack_cli.version import __version__

__all__ = [
    "Balance",
    "BinpackError",
    "CuttingPlan",
    "Evaluator",
    "Find",
    "InputError",
    "Instance",
    "Measurement",
    "Packing",
    "Score",
    "Study",
    "Sweep",
    "__version__",
    "balance",
    "benchmark",
    "cut",
    "load",
    "load_all",
    "load_results",
    "pack",
    "sweep",
    "worst",
]

if TYPE_CHECKING:
    from binpack_cli.api import (
        Balance,
        BinpackError,
        CuttingPlan,
        Evaluator,
        Find,
        InputError,
        Instance,
        Measurement,
        Packing,
        Score,
        Study,
        Sweep,
        balance,
        benchmark,
        cut,
        load,
        load_all,
        load_results,
        pack,
        sweep,
        worst,
    )
else:
    # The API is imported on first use, so that `binpack --help` does not wait for it.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from binpack_cli import api

        return getattr(api, name)

    def __dir__() -> list[str]:
        return __all__
