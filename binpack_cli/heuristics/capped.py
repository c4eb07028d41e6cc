# cython: language_level=3, infer_types=True
"""The four classic rules and their decreasing forms, where a bin with `job.items_per_bin` items is full.

They stand apart so that the rules without a limit pay nothing for it. A bin's *slots* are the items that it may still
take. Of bins with the same room, each rule takes the lowest-numbered.

With K = 10 and 2 items per bin, First-Fit packs 1, 2, 3, 7 as {1, 2} {3, 7}.
"""

import cython
from cython.cimports.binpack_cli.heuristics.job import Job, new_int32s, new_zeros, pause_at, spend
from cython.cimports.binpack_cli.heuristics.structures.bins_in_order import (
    add_in_order,
    new_bins_in_order,
    take_first_tightest,
)
from cython.cimports.binpack_cli.heuristics.structures.heap import Block, new_blocks, new_heap
from cython.cimports.binpack_cli.heuristics.structures.ordered_heap import ordered_pop, ordered_push
from cython.cimports.binpack_cli.heuristics.structures.tournament import first_with_room, new_tournament, use_room
from cython.cimports.binpack_cli.heuristics.structures.unpacked_items import (
    add_to_pattern,
    heaviest_fitting,
    heaviest_left,
    new_unpacked_items,
    repeat_pattern,
)
from cython.cimports.binpack_cli.heuristics.structures.weight_runs import (
    hand_out,
    new_weight_runs,
    place,
    run_length,
    times,
)
from cython.cimports.binpack_cli.model.buffers import at
from cython.cimports.libc.stdint import int32_t


def next_fit(job: Job) -> int:
    current, room, slots = 0, job.capacity, job.items_per_bin
    for item in range(job.count):
        weight = at(job.weights, item)
        if weight > room or not slots:
            current, room, slots = current + 1, job.capacity, job.items_per_bin
        room, slots = room - weight, slots - 1
        job.bin_of[item] = current
    return current + 1


def first_fit(job: Job) -> int:
    tree, held = new_tournament(job), new_zeros(job, job.count)
    bins: cython.Py_ssize_t = 0
    for item in range(job.count):
        pause_at(job, item)
        weight = at(job.weights, item)
        chosen = first_with_room(tree, weight)
        held[chosen] += 1
        use_room(tree, chosen, weight)
        if held[chosen] == job.items_per_bin:  # a room of −1 takes not even a weightless item
            use_room(tree, chosen, tree.levels[0][chosen])
            use_room(tree, chosen, 1)
        job.bin_of[item] = chosen
        bins += chosen == bins
    return bins


def best_fit(job: Job) -> int:
    ordered, held, smallest = new_bins_in_order(job), new_int32s(job, job.count), job.smallest()
    bins: int32_t = 0
    for item in range(job.count):
        pause_at(job, item)
        weight = at(job.weights, item)
        chosen = take_first_tightest(ordered, weight)
        if chosen.first < 0:
            chosen, held[bins] = Block(job.capacity, bins, 1), 0
            bins += 1
        held[chosen.first] += 1
        if held[chosen.first] < job.items_per_bin and chosen.room - weight >= smallest:
            add_in_order(ordered, chosen.room - weight, chosen.first)
        job.bin_of[item] = chosen.first
    return bins


def max_rest(job: Job) -> int:
    heap, held, smallest = new_heap(job), new_int32s(job, job.count), job.smallest()
    bins: int32_t = 0
    for item in range(job.count):
        pause_at(job, item)
        weight = at(job.weights, item)
        if heap.size and heap.blocks[0].room >= weight:
            chosen = ordered_pop(heap, True)
        else:
            chosen, held[bins] = Block(job.capacity, bins, 1), 0
            bins += 1
        held[chosen.first] += 1
        if held[chosen.first] < job.items_per_bin and chosen.room - weight >= smallest:
            ordered_push(heap, Block(chosen.room - weight, chosen.first, 1), True)
        job.bin_of[item] = chosen.first
    return bins


def next_fit_decreasing(job: Job) -> int:
    runs = new_weight_runs(job)
    current, room, slots = 0, job.capacity, job.items_per_bin
    for run in range(runs.count):
        spend(job, 4)
        weight, left = runs.weight[run], run_length(runs, run)
        while left:
            if room < weight or not slots:
                current, room, slots = current + 1, job.capacity, job.items_per_bin
            each = times(room, weight, min(left, slots))
            bins = times(left, each, left) if slots == job.items_per_bin else 1
            place(runs, run, left, current, bins, each)
            left -= bins * each
            current, room, slots = current + bins - 1, room - each * weight, slots - each
    hand_out(job, runs)
    return current + 1


def first_fit_decreasing(job: Job) -> int:
    """Fill one bin after another with the heaviest items that fit, until it has no room or no slots."""
    runs = new_weight_runs(job)
    unpacked = new_unpacked_items(job, runs, 0)
    bins: int32_t = 0
    while heaviest_left(unpacked) < runs.count:
        run, room, slots = heaviest_left(unpacked), job.capacity, job.items_per_bin
        while slots and run < runs.count:
            spend(job, 8)
            each = times(room, runs.weight[run], min(unpacked.left[run], slots))
            room, slots = room - each * runs.weight[run], slots - each
            add_to_pattern(unpacked, run, each)
            run = heaviest_fitting(unpacked, room, run + 1)
        bins += repeat_pattern(unpacked, bins, job.count)
    hand_out(job, runs)
    return bins


def best_fit_decreasing(job: Job) -> int:
    """Pack by Best-Fit Decreasing under the limit.

    As in BFD, blocks of equal bins wait until the weights have fallen to their room, and then go on a stack.
    """
    runs, waiting, top = new_weight_runs(job), new_heap(job), new_blocks(job, job.count + 2)
    slots = cython.cast(cython.pointer[int32_t], job.reserve(4 * job.count + 4))  # by the first bin of a block
    top += 1
    top[0], slots[0] = Block(job.capacity, 0, job.count + 1), job.items_per_bin
    opened: int32_t = 0
    for run in range(runs.count):
        weight, left = runs.weight[run], run_length(runs, run)
        while waiting.size and waiting.blocks[0].room >= weight:
            spend(job, 16)
            top += 1
            top[0] = ordered_pop(waiting, False)
        while left:
            spend(job, 16)
            block = top[0]
            each = times(block.room, weight, min(left, slots[block.first]))
            bins = times(left, each, block.count)
            place(runs, run, left, block.first, bins, each)
            left -= bins * each
            opened = max(opened, block.first + bins)
            if bins < block.count:
                top[0] = Block(block.room, block.first + bins, block.count - bins)
                slots[block.first + bins] = slots[block.first]
            else:
                top -= 1
            slots[block.first] -= each
            block = Block(block.room - each * weight, block.first, bins)
            if slots[block.first] and block.room >= weight:
                top += 1
                top[0] = block
            elif slots[block.first] and block.room >= runs.weight[runs.count - 1]:
                ordered_push(waiting, block, False)
    hand_out(job, runs)
    return opened


def max_rest_decreasing(job: Job) -> int:
    runs, heap = new_weight_runs(job), new_heap(job)
    slots = cython.cast(cython.pointer[int32_t], job.reserve(4 * job.count))  # by the first bin of a block
    opened: int32_t = 0
    for run in range(runs.count):
        weight, left = runs.weight[run], run_length(runs, run)
        while left:
            spend(job, 16)
            is_new: cython.bint = not heap.size or heap.blocks[0].room < weight
            if is_new:
                block, slots[opened] = Block(job.capacity, opened, left), job.items_per_bin
            else:
                block = ordered_pop(heap, True)
            # A bin keeps the most room only if no other fits the item, or the item weighs nothing.
            each = times(block.room, weight, min(left, slots[block.first]) if is_new or not weight else 1)
            bins = times(left, each, block.count)
            place(runs, run, left, block.first, bins, each)
            left -= bins * each
            if is_new:
                opened += bins
            elif bins < block.count:
                slots[block.first + bins] = slots[block.first]
                ordered_push(heap, Block(block.room, block.first + bins, block.count - bins), True)
            slots[block.first] -= each
            if slots[block.first] and block.room - each * weight >= runs.weight[runs.count - 1]:
                ordered_push(heap, Block(block.room - each * weight, block.first, bins), True)
    hand_out(job, runs)
    return opened
