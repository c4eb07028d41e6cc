# cython: language_level=3, infer_types=True
"""Best-Fit: put the item into the bin that it leaves with the least room, else open a new one.

With K = 10, the weights 5, 6, 4, 3 give {5, 3} {6, 4}.
"""

import cython
from cython.cimports.binpack_cli.heuristics.job import Job, end_of_batch, new_int32s, pause_at, spend, table_pays
from cython.cimports.binpack_cli.heuristics.structures.bitset import (
    bit,
    bitset_add,
    bitset_next,
    bitset_remove_if,
    new_bitset,
)
from cython.cimports.binpack_cli.heuristics.structures.buckets import (
    bins_opened,
    bucket_move,
    holds_one_bin,
    new_buckets_of_empty_bins,
    supply_empty_bins,
)
from cython.cimports.binpack_cli.heuristics.structures.heap import Block, heap_push, heap_replace, new_blocks, new_heap
from cython.cimports.binpack_cli.heuristics.structures.machine import bit_length, if_at_least, lowest_bit, rarely
from cython.cimports.binpack_cli.heuristics.structures.nearly_full_bins import (
    add_nearly_full,
    new_nearly_full_bins,
    take_nearly_full,
)
from cython.cimports.binpack_cli.heuristics.structures.open_bins import drop_closed_in_time, new_open_bins, put_at
from cython.cimports.binpack_cli.heuristics.structures.room_tree import new_room_tree, take_tightest, tree_insert
from cython.cimports.binpack_cli.heuristics.structures.roomiest_first import (
    most_room,
    new_roomiest_first,
    place_large,
    put_back,
    take_roomiest,
)
from cython.cimports.binpack_cli.heuristics.structures.rooms_in_registers import REGISTER_CAPACITY, pack_in_registers
from cython.cimports.binpack_cli.heuristics.structures.sorting import short_sort
from cython.cimports.binpack_cli.heuristics.structures.useless_bins import may_be_used, new_useless_bin_filter
from cython.cimports.binpack_cli.heuristics.structures.weight_runs import (
    hand_out,
    new_weight_runs,
    place,
    run_length,
    times,
)
from cython.cimports.binpack_cli.model.buffers import at
from cython.cimports.libc.stdint import INT64_MAX, int32_t, int64_t, uint64_t


def scan_open(job: Job) -> int:
    """BF."""
    bins = new_open_bins(job)
    for item in range(job.count):
        weight = at(job.weights, item)
        chosen = bins.end
        least_left: uint64_t = cython.cast(uint64_t, INT64_MAX) + 1
        for position in range(bins.end):
            left: uint64_t = bins.rooms[position] - weight  # unsigned: too little room reads as very much
            if rarely(left < least_left):
                chosen, least_left = position, left
        spend(job, bins.end)
        job.bin_of[item] = put_at(cython.address(bins), chosen, weight)
        drop_closed_in_time(cython.address(bins), chosen)
    return bins.opened


def search_heap(job: Job) -> int:
    """BF+: a breadth-first search of a heap by load. Below a bin that is too full, all bins are."""
    heap = new_heap(job)
    queue = new_int32s(job, job.count)
    for item in range(job.count):
        weight = at(job.weights, item)
        if heap.size == 0 or heap.blocks[0].room < weight:
            job.bin_of[item] = heap.size
            heap_push(heap, Block(job.capacity - weight, heap.size, 1))
            pause_at(job, item)
            continue
        chosen, queue[0], visited, queued = 0, 0, 0, 1
        while visited < queued:
            position = queue[visited]
            visited += 1
            if heap.blocks[position].room < heap.blocks[chosen].room:
                chosen = position
            for child in range(4 * position + 1, min(4 * position + 5, heap.size)):
                if heap.blocks[child].room >= weight:
                    queue[queued] = child
                    queued += 1
        job.bin_of[item] = heap.blocks[chosen].first
        heap_replace(heap, chosen, Block(heap.blocks[chosen].room - weight, heap.blocks[chosen].first, 1))
        spend(job, 4 * visited)
    return heap.size


def probe_table(job: Job) -> int:
    """BF++: a table of bins by room, probed upward from the weight. With a bit for each entry, a step probes 64."""
    weights, capacity, bin_of = job.weights, job.capacity, job.bin_of
    buckets, in_use = new_buckets_of_empty_bins(job), new_bitset(job, capacity).words
    in_use[capacity >> 6] = bit(capacity)
    supply_empty_bins(buckets, capacity, job.count)
    for item in range(weights.count):
        weight = at(weights, item)
        room = weight
        while not in_use[room >> 6] >> (room & 63):
            room = (room | 63) + 1
        room += lowest_bit(in_use[room >> 6] >> (room & 63))
        in_use[room >> 6] ^= bit(room) * holds_one_bin(buckets, room)
        in_use[(room - weight) >> 6] |= bit(room - weight)
        bin_of[item] = bucket_move(buckets, room, room - weight)
        spend(job, 8 + ((room - weight) >> 6))
    return bins_opened(buckets, capacity)


def fast(job: Job) -> int:
    """BF-fast."""
    if job.capacity <= REGISTER_CAPACITY:
        return pack_in_registers(job, tightest=True)
    return _under_bitset(job) if table_pays(job) else _in_tree(job)


@cython.cfunc
def _under_bitset(job: Job) -> cython.Py_ssize_t:
    weights, bin_of = job.weights, job.bin_of
    buckets = new_buckets_of_empty_bins(job)
    rooms = new_bitset(job, job.capacity)
    bitset_add(cython.address(rooms), job.capacity)
    end = 0
    while end < job.count:
        start, end = end, end_of_batch(job, end)
        supply_empty_bins(buckets, job.capacity, end - start)
        for item in range(start, end):
            weight = at(weights, item)
            room = bitset_next(cython.address(rooms), weight)
            bitset_remove_if(cython.address(rooms), room, holds_one_bin(buckets, room))
            bitset_add(cython.address(rooms), room - weight)
            bin_of[item] = bucket_move(buckets, room, room - weight)
    return bins_opened(buckets, job.capacity)


@cython.cfunc
def _in_tree(job: Job) -> cython.Py_ssize_t:
    tree, nearly_full = new_room_tree(job, job.count), new_nearly_full_bins(job)
    smallest = job.smallest()
    bins = 0
    for item in range(job.count):
        pause_at(job, item)
        weight = at(job.weights, item)
        chosen = take_nearly_full(nearly_full, weight)
        if chosen.first < 0:
            chosen = take_tightest(tree, weight)
        if chosen.first < 0:
            chosen = Block(job.capacity, bins, 1)
            bins += 1
        chosen.room -= weight
        if chosen.room >= nearly_full.limit:
            tree_insert(tree, chosen.room, chosen.first)
        elif chosen.room >= smallest:
            add_nearly_full(nearly_full, chosen)
        job.bin_of[item] = chosen.first
    return bins


def decreasing(job: Job) -> int:
    """BFD: bins wait until the weights have fallen to their room, and then go on a stack, the tightest on top.

    A bin that takes an item stays the tightest for as long as it has room, so the stack never needs sorting.
    """
    if (
        200 <= job.count <= 4096
        and 256 + job.count // 8 < job.capacity < min(1 << 16, 64 * job.count)
        and job.smallest()
    ):
        return _decreasing_one_by_one(job)
    runs = new_weight_runs(job)
    large = place_large(job, runs)
    queue = new_roomiest_first(job, runs, large)
    useless = new_useless_bin_filter(job, runs)
    opened = runs.start[large]
    # The stack grows down from the far end of the heap's array; a bin is in one or the other. Unopened bins are last.
    top: cython.pointer[Block] = queue.heap.blocks + job.count
    top[0] = Block(job.capacity, opened, job.count - opened + 1)
    for run in range(large, runs.count):
        weight, left = runs.weight[run], run_length(runs, run)
        while most_room(queue) >= weight:
            spend(job, 16)
            woken = take_roomiest(queue)
            top -= 1
            top[0] = woken
        while left:
            spend(job, 16)
            each = times(top.room, weight, left)
            bins = times(left, each, top.count)
            place(runs, run, left, top.first, bins, each)
            left -= bins * each
            opened = max(opened, top.first + bins)
            filled = Block(top.room - each * weight, top.first, bins)
            top[0] = Block(top.room, top.first + bins, top.count - bins)
            top += top.count == 0
            if filled.room >= weight:
                top -= 1
                top[0] = filled
            elif may_be_used(useless, filled):
                put_back(queue, filled)
    hand_out(job, runs)
    return opened


@cython.cfunc
def _decreasing_one_by_one(job: Job) -> cython.Py_ssize_t:
    """The same for a list as long as a window, in which few weights are equal. The bins wait in a list for each room.

    Only the rooms whose bit is set have a list, so the table needs no clearing. The bit of room 0 ends every scan,
    which is why there may be no weightless item.
    """
    short_sort(job)
    weights, bin_of, top = job.weights, job.bin_of, new_blocks(job, job.count + 1)
    first, following, in_use = (
        new_int32s(job, job.capacity + 1),
        new_int32s(job, job.count),
        new_bitset(job, job.capacity).words,
    )
    bottom, smallest = top, at(weights, weights.count - 1)
    in_use[0] = 1
    roomiest: int64_t = 0
    bins: int32_t = 0
    for item in range(weights.count):
        weight = at(weights, item)
        while roomiest >= weight:
            top += 1
            top[0] = Block(roomiest, first[roomiest], 1)
            first[roomiest] = following[top.first]
            word: int64_t = roomiest >> 6
            in_use[word] ^= bit(roomiest) * (first[roomiest] < 0)
            while not in_use[word]:
                word -= 1
            roomiest = (word << 6) + bit_length(in_use[word]) - 1
        if top == bottom:
            top += 1
            top[0] = Block(job.capacity, bins, 1)
            bins += 1
        top.room -= weight
        bin_of[item], room = top.first, top.room
        if room < weight:
            if room >= smallest:
                following[top.first] = if_at_least((in_use[room >> 6] >> (room & 63)) & 1, 1, first[room], -1)
                first[room], roomiest = top.first, max(roomiest, room)
                in_use[room >> 6] |= bit(room)
            top -= 1
    return bins
