# cython: language_level=3, infer_types=True
# mypy: disable-error-code="attr-defined, has-type, name-defined"
"""One call of one heuristic: its input, its output, its scratch memory and its deadline."""

from collections.abc import Callable

import cython
from cython.cimports.binpack_cli.model.buffers import (
    Integers,
    address_of,
    at,
    integers_of,
    new_integers,
    new_scratch_integers,
    onto_huge_pages,
    padded_for_huge_pages,
    withdraw_advice,
)
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.libc.stdint import int32_t, int64_t
from cython.cimports.libc.stdlib import free, malloc
from cython.cimports.libc.string import memset

from binpack_cli.model.deadline import check_deadline
from binpack_cli.model.errors import unsupported
from binpack_cli.model.maxima import MAX_TABLE_ENTRIES
from binpack_cli.model.packing import Assignment


def table_fits(last_index: int64_t) -> cython.bint:
    return last_index < MAX_TABLE_ENTRIES


class Job:
    """The input, the output, the scratch memory and the deadline of one call of a heuristic.

    The fields are declared in job.pxd, where the rules' modules see them.
    """

    def allocate(self, size: cython.size_t) -> cython.p_void:
        """Uninitialised memory that lives as long as the job. Pages that are never touched cost nothing."""
        return self._new_block(size, 0)

    def reserve(self, size: cython.size_t) -> cython.p_void:
        """The same for an array of which often only the start is used, which is cheaper on small pages."""
        return self._new_block(size, 128 << 10)

    def _new_block(self, size: cython.size_t, lead: cython.size_t) -> cython.p_void:
        block = malloc(padded_for_huge_pages(size) or 1) if self.blocks < 32 else cython.NULL
        if not block:
            raise MemoryError
        placement = onto_huge_pages(cython.cast(cython.p_char, block), size, lead)
        self.scratch[self.blocks], self.placements[self.blocks] = block, placement
        self.blocks += 1
        return placement.array

    def table(self, last_index: int64_t, fill: cython.int) -> cython.pointer[int32_t]:
        """A table indexed by weight or by room, with every entry `fill`, which is 0 or −1."""
        if not table_fits(last_index):
            problem = f"its table would need over {MAX_TABLE_ENTRIES:,} entries, one for each weight"
            raise unsupported(problem, "the group `fast` takes any capacity")
        size = (last_index + 1) * 4
        return cython.cast(cython.pointer[int32_t], memset(self.allocate(size), fill, size))

    def smallest(self) -> int64_t:
        """The smallest weight. A bin with less room is *closed*: it can take nothing more."""
        weights, smallest = self.weights, self.capacity
        for item in range(weights.count):
            smallest = min(smallest, at(weights, item))
        return smallest

    def largest(self) -> int64_t:
        weights = self.weights
        largest: int64_t = 0
        for item in range(weights.count):
            largest = max(largest, at(weights, item))
        return largest

    def poll(self) -> cython.int:
        """Let Ctrl-C, the deadline and other threads have their turn."""
        self.steps = 0
        with cython.nogil:
            pass
        PyErr_CheckSignals()
        check_deadline(self.deadline)
        return 0

    def release(self) -> cython.void:
        for block in range(self.blocks):
            withdraw_advice(self.placements[block])
            free(self.scratch[block])
        self.blocks = 0


def solve(
    variant: Callable[[Job], int],
    weights: memoryview,
    capacity: int,
    deadline: float,
    at_peak: Callable[[], object] | None = None,
    is_kept: cython.bint = True,
    items_per_bin: int | None = None,
    window: int | None = None,
) -> Assignment:
    """Run a variant on checked weights. `at_peak` is called while all its memory is still held.

    A result that is only checked and then dropped need not be `is_kept`, and is placed like the scratch memory.
    With a `window`, each so many items in a row are packed on their own.
    """
    job: Job = Job.__new__(Job)
    whole: Integers = integers_of(weights)
    job.capacity, job.deadline = capacity, deadline
    job.items_per_bin = 0 if items_per_bin is None else min(items_per_bin, whole.count)
    size: cython.Py_ssize_t = whole.count if window is None else min(window, whole.count)
    result = new_integers(whole.count, False) if is_kept else new_scratch_integers(whole.count, False)
    bins: cython.Py_ssize_t = 0
    start: cython.Py_ssize_t = 0
    try:
        while start < whole.count:
            job.release()
            job.count, job.rank = min(size, whole.count - start), cython.NULL
            data = cython.cast(cython.p_const_char, whole.data) + start * (8 if whole.wide else 4)
            job.weights = Integers(data, job.count, whole.wide)
            job.bin_of = cython.cast(cython.pointer[int32_t], address_of(result)) + start
            bins += _run(variant, job, bins)
            start += job.count
            if start < whole.count:
                spend(job, 256 + 16 * job.count)  # noqa: F821  (job.pxd has it)
        if at_peak is not None:
            at_peak()
    finally:
        job.release()
    return Assignment(result, bins)


@cython.cfunc
def _run(variant: Callable[[Job], int], job: Job, first_bin: int32_t) -> cython.Py_ssize_t:
    result = job.bin_of
    bins = variant(job)
    if job.rank:
        # The variant packed a sorted copy. Each item's place in that copy is in the result; look up its bin.
        bin_of = job.bin_of
        for item in range(job.count):
            result[item] = bin_of[result[item]]
    if first_bin:
        for item in range(job.count):
            result[item] += first_bin
    return bins
