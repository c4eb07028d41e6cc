"""The Python API. docs/python-api.md describes it; nothing else in the package is public."""

import os
import time
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from typing import Literal, Unpack

from binpack_cli.algorithms.base import Clock, ItemType
from binpack_cli.algorithms.selection import default_group, select_exactly
from binpack_cli.api.balancing import Balance, balance
from binpack_cli.api.cutting import CuttingPlan, cut
from binpack_cli.api.evaluator import Evaluator, Score
from binpack_cli.api.loading import Source, loaded, paths_of, read, with_limits
from binpack_cli.api.packing import pack
from binpack_cli.api.study import Study
from binpack_cli.api.sweeps import Sweep, sweep
from binpack_cli.api.wishes import Wishes, listed
from binpack_cli.api.worst_cases import Find, worst
from binpack_cli.bench.comparison import Measurement
from binpack_cli.bench.records import Settings
from binpack_cli.bench.saving.merging import read_merged
from binpack_cli.bench.suite import Suite
from binpack_cli.bench.task import Executor, run_here
from binpack_cli.formats.context.options import ReadOptions
from binpack_cli.model.allocator import warm_allocator
from binpack_cli.model.errors import BinpackError, InputError
from binpack_cli.model.instance import Instance, check_again
from binpack_cli.model.labels import unique
from binpack_cli.model.limits import NO_LIMITS
from binpack_cli.model.packing import Packing
from binpack_cli.model.wording import api_wording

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


def load_all(source: Source | Sequence[Source], **options: Unpack[ReadOptions]) -> list[Instance]:
    """The instances in a file, a folder or a list of them, or the built-in one of that name."""
    return read(source, options)


def load(source: Source | Sequence[Source], **options: Unpack[ReadOptions]) -> Instance:
    """The one instance in a file, or the built-in one of that name. Several files need `join=True`."""
    instances = read(source, options)
    if len(instances) != 1:
        raise InputError(f"holds {len(instances)} instances; use load_all", ", ".join(paths_of(source)))
    return instances[0]


def benchmark(
    instances: Instance | Source | Iterable[Instance | Source] | Mapping[str, Instance],
    algorithms: Wishes | None = None,
    *,
    priority: Wishes = (),
    empty_bins: int | None = None,
    runs: int | None = None,
    warmup: int | None = None,
    timeout: float = 60.0,
    bound: Literal["l2", "lp"] = "l2",
    order: Literal["file", "shuffle", "increasing", "decreasing"] = "file",
    seed: int = 0,
    shuffles: int | None = None,
    clock: Clock = time.perf_counter_ns,
    items_per_bin: int | None = None,
    window: int | None = None,
    seeds: int | None = None,
    budget: float | None = None,
    item_type: ItemType = "int",
) -> list[Measurement]:
    """Time and check each algorithm on each instance: the rows that `binpack run --csv` prints.

    `priority` holds functions of an item and the bins' rooms, which score the bins. They run after `algorithms`,
    which by default are the group 'table1', or 'fast' under a limit on the items in a bin.
    """
    with api_wording():
        settings = Settings(runs, warmup, timeout, bound, order, seed, empty_bins, shuffles, seeds, budget, item_type)
        limited: Iterator[Instance] = (
            with_limits(each, items_per_bin=items_per_bin, window=window) for each in loaded(instances)
        )
        if algorithms is None:
            first = list(islice(limited, 1))
            algorithms = default_group(first[0].limits if first else NO_LIMITS)
            limited = chain(first, limited)
        chosen = select_exactly(listed(algorithms), listed(priority), options=settings.own_options())
        comparisons = list(
            Suite(chosen, settings, _executor(clock)).run(_named_apart(limited) if shuffles or seeds else limited)
        )
    for comparison in comparisons:
        for cell in (cell for cell in comparison.cells if cell.warning):
            warnings.warn(f"{cell.algorithm} on {comparison.summary.name}: {cell.warning}", stacklevel=2)
    return [row for comparison in comparisons for row in comparison.rows]


def load_results(source: Source, *others: Source) -> list[Measurement]:
    """The rows in a file that `--save` wrote. Several files are merged, as `binpack report` merges them."""
    with api_wording():
        saved = read_merged([os.fspath(each) for each in (source, *others)])
    return [row for comparison in saved.comparisons() for row in comparison.rows]


def _named_apart(instances: Iterable[Instance]) -> Iterator[Instance]:
    """Give each instance a name of its own, so that a reader can see which rows are repeats of one instance."""
    taken: Counter[str] = Counter()
    for instance in instances:
        check_again(instance)
        yield replace(instance, name=unique(instance.name, taken))


def _executor(clock: Clock) -> Executor:
    """Choose the process in which the timing runs.

    If the caller has tuned malloc, its settings stay, and the timing moves to a process of our own. With a clock of the
    caller's, it always runs here.
    """
    if warm_allocator() or clock is not time.perf_counter_ns:
        return partial(run_here, clock=clock)
    from binpack_cli.bench.executors.jobs import run_in_jobs

    return partial(run_in_jobs, 1)
