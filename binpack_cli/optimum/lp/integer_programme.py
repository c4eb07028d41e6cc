"""A programme in whole numbers for HiGHS, which Ctrl-C and a deadline can stop."""

import threading
import time
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import highspy
import numpy as np

from binpack_cli.model.deadline import check_deadline

_OPTIONS = {
    "output_flag": False,
    # All costs are whole, so a gap below 1 is none. HiGHS's default would stop at a relative gap of 0.01 %.
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.5,
    # These find little among patterns, and some cannot be stopped while they look.
    "presolve": "off",
    "mip_detect_symmetry": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
}
#: For each variable, HiGHS may go on so long without a look at the clock.
_SECONDS_TO_STOP = 2e-4
#: At the root it also works out what each variable would cost at up to 1,024 of its values. That cannot be stopped
#: either, and takes up to this long for each pair of those values.
_SECONDS_FOR_A_PAIR = 1.5e-8


class Variable(NamedTuple):
    """A whole number from 0."""

    cost: float
    most: int
    #: Pairs of a row and the variable's factor in it.
    entries: Iterable[tuple[int, float]]


class Outcome(NamedTuple):
    #: The value of each variable in the best solution, or None. It comes from floating point, so check it.
    values: list[int] | None
    #: Whether the whole tree was searched, so that there is no better solution within the ceiling.
    is_complete: bool
    #: A measure of the time that it took, which is the same on every run.
    work: int


def unstoppable_seconds(variables: Sequence[Variable]) -> float:
    """How long HiGHS may go on with these variables, whatever its limits."""
    has_costs = any(variable.cost for variable in variables)
    pairs = sum(min(variable.most, 1024) ** 2 for variable in variables) if has_costs else 0
    return _SECONDS_TO_STOP * len(variables) + _SECONDS_FOR_A_PAIR * pairs


def minimised(
    variables: Sequence[Variable], needs: Sequence[float], ceiling: int | None, nodes: int, deadline: float
) -> Outcome:
    """Find the cheapest values for which each row is at least its need, in at most so many nodes.

    Only solutions that cost at most `ceiling` are wanted. At the deadline it returns the best that it has.
    """
    check_deadline(deadline)
    seconds = deadline - time.monotonic() - unstoppable_seconds(variables)
    if seconds <= 0:
        return Outcome(None, False, len(variables) * len(needs))
    highs = _model_of(variables, needs)
    highs.setOptionValue("time_limit", seconds)
    highs.setOptionValue("mip_max_nodes", nodes)
    if ceiling is not None:
        highs.setOptionValue("objective_bound", ceiling + 0.5)
    _run(highs)
    info, status = highs.getInfo(), highspy.HighsModelStatus
    values = None
    if info.primal_solution_status == highspy.kSolutionStatusFeasible:
        values = [round(value) for value in highs.getSolution().col_value]
    is_complete = highs.getModelStatus() in (status.kOptimal, status.kInfeasible)
    work = (max(0, info.simplex_iteration_count) + 1000) * (len(needs) + len(variables) // 4)
    return Outcome(values, is_complete, work)


def _model_of(variables: Sequence[Variable], needs: Sequence[float]) -> highspy.Highs:
    highs = highspy.Highs()
    for option, value in _OPTIONS.items():
        highs.setOptionValue(option, value)
    rows, count = len(needs), len(variables)
    no_entries = (0, np.zeros(rows, np.int32), np.zeros(0, np.int32), np.zeros(0))
    highs.addRows(rows, np.array(needs, float), np.full(rows, highspy.kHighsInf), *no_entries)
    starts, entries = [], list[tuple[int, float]]()
    for variable in variables:
        starts.append(len(entries))
        entries += variable.entries
    highs.addCols(
        count,
        np.array([variable.cost for variable in variables], float),
        np.zeros(count),
        np.array([variable.most for variable in variables], float),
        len(entries),
        np.array(starts, np.int32),
        np.array([row for row, _ in entries], np.int32),
        np.array([factor for _, factor in entries], float),
    )
    is_whole = np.full(count, highspy.HighsVarType.kInteger.value, np.uint8)
    highs.changeColsIntegrality(count, np.arange(count, dtype=np.int32), is_whole)
    return highs


def _run(highs: highspy.Highs) -> None:
    """Solve in another thread, so that this one can see Ctrl-C and tell HiGHS to stop."""
    must_stop = threading.Event()
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(must_stop.is_set()))
    with ThreadPoolExecutor(1) as thread:
        try:
            thread.submit(highs.run).result()
        finally:
            must_stop.set()
