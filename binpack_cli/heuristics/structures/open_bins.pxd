# Bins side by side in an array, for the variants that scan.

from libc.stdint cimport int32_t, int64_t, uint32_t
from libc.string cimport memmove

from binpack_cli.heuristics.job cimport Job, new_int32s, new_int64s
from binpack_cli.heuristics.structures.machine cimport lowest_bit, rooms_at_least


# Rooms for every bin that the job could open, and for `scan` to look past the last.
cdef inline int64_t* new_rooms(Job job) except NULL:
    return new_int64s(job, job.count + 16)


# The first position from `start` on with room for `weight`, or `end`: a plain scan, 16 bins at a step.
cdef inline Py_ssize_t scan(const int64_t* rooms, Py_ssize_t start, Py_ssize_t end, int64_t weight) noexcept:
    cdef uint32_t fitting
    if start < end and rooms[start] >= weight:
        return start
    while start < end:
        fitting = rooms_at_least(rooms + start, weight)
        if fitting:
            return min(start + lowest_bit(fitting), end)
        start += 16
    return end


# The bins that are not closed, at the positions from `start` to `end`.
cdef struct OpenBins:
    int64_t* rooms
    int32_t* numbers
    Py_ssize_t start
    Py_ssize_t end
    int32_t opened


cdef inline OpenBins* new_open_bins(Job job) except NULL:
    cdef OpenBins* bins = <OpenBins*>job.allocate(sizeof(OpenBins))
    bins[0] = OpenBins(new_rooms(job), new_int32s(job, job.count), 0, 0, 0)
    return bins


# Open a bin at position `end`.
cdef inline void open_bin(OpenBins* bins, int64_t capacity) noexcept:
    bins.rooms[bins.end] = capacity
    bins.numbers[bins.end] = bins.opened
    bins.end += 1
    bins.opened += 1


# Close a bin; the last one takes its position.
cdef inline void close_bin(OpenBins* bins, Py_ssize_t position) noexcept:
    bins.end -= 1
    bins.rooms[position] = bins.rooms[bins.end]
    bins.numbers[position] = bins.numbers[bins.end]


# Close a bin and keep the others in order, by moving the shorter side. Returns the position of the bin after it.
cdef inline Py_ssize_t close_bin_in_order(OpenBins* bins, Py_ssize_t position) noexcept:
    cdef Py_ssize_t before = position - bins.start, after = bins.end - position - 1
    if before < after:
        _move(bins, bins.start + 1, bins.start, before)
        bins.start += 1
        return position + 1
    _move(bins, position, position + 1, after)
    bins.end -= 1
    return position


cdef inline void _move(OpenBins* bins, Py_ssize_t target, Py_ssize_t source, Py_ssize_t count) noexcept:
    if count:
        memmove(bins.rooms + target, bins.rooms + source, count * sizeof(int64_t))
        memmove(bins.numbers + target, bins.numbers + source, count * sizeof(int32_t))
