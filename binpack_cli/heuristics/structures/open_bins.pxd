# Bins side by side in an array, for the variants that scan. The first unopened bin stands after the last open one,
# so a search for room always finds some.

from libc.stdint cimport int16_t, int32_t, int64_t, uint32_t, uint64_t

from binpack_cli.heuristics.job cimport Job, new_int32s, new_int64s
from binpack_cli.heuristics.structures.machine cimport if_at_least, lanes_at_least, lowest_bit, rooms_at_least


# Rooms for every bin that the job could open, and for a scan to look past the last.
cdef inline int64_t* new_rooms(Job job) except NULL:
    cdef int64_t* rooms = new_int64s(job, job.count + 16)
    rooms[0] = job.capacity
    return rooms


# The first position from `start` on with room for `weight`: a plain scan, 16 bins at a step.
cdef inline Py_ssize_t scan(const int64_t* rooms, Py_ssize_t start, int64_t weight) noexcept:
    cdef uint32_t fitting = rooms_at_least(rooms + start, weight)
    while not fitting:
        start += 16
        fitting = rooms_at_least(rooms + start, weight)
    return start + lowest_bit(fitting)


# The same, where the first bin or the second is likely to have room.
cdef inline Py_ssize_t scan_on(const int64_t* rooms, Py_ssize_t start, int64_t weight) noexcept:
    if rooms[start] >= weight:
        return start
    return start + 1 if rooms[start + 1] >= weight else scan(rooms, start + 2, weight)


# The same for rooms of 16 bits, 64 at a step. `is_near` says that the first bin or the second is likely to have room.
cdef inline Py_ssize_t scan_lanes(const int16_t* rooms, Py_ssize_t start, int weight, bint is_near) noexcept:
    if is_near and rooms[start] >= weight:
        return start
    if is_near and rooms[start + 1] >= weight:
        return start + 1
    cdef uint64_t fitting = _64_lanes_at_least(rooms + start, weight)
    while not fitting:
        start += 64
        fitting = _64_lanes_at_least(rooms + start, weight)
    return start + lowest_bit(fitting)


cdef inline uint64_t _64_lanes_at_least(const int16_t* rooms, int weight) noexcept:
    return lanes_at_least(rooms, weight) | <uint64_t>lanes_at_least(rooms + 32, weight) << 32


# The same, where it is likely to be one of the first four, and hard to guess which.
cdef inline Py_ssize_t scan_short(const int64_t* rooms, Py_ssize_t start, int64_t weight) noexcept:
    cdef Py_ssize_t offset, first = 4
    for offset in range(3, -1, -1):
        first = if_at_least(rooms[start + offset], weight, offset, first)
    return start + first if first < 4 else scan(rooms, start + 4, weight)


# A list of bins that closed ones can leave. The unopened bin is at position `end`.
cdef struct OpenBins:
    int64_t* rooms
    int32_t* numbers
    Py_ssize_t end
    int32_t opened
    int32_t closed  # in the list
    int64_t capacity
    int64_t smallest  # a bin with less room is closed


cdef inline OpenBins new_open_bins(Job job) except *:
    cdef OpenBins bins = OpenBins(new_rooms(job), new_int32s(job, job.count + 1), 0, 0, 0, job.capacity, job.smallest())
    _put_unopened_last(&bins)
    return bins


# Put `weight` into the bin at `position`, which may be the unopened one, and return its number.
cdef inline int32_t put_at(OpenBins* bins, Py_ssize_t position, int64_t weight) noexcept:
    cdef int is_new = position == bins.end
    bins.rooms[position] -= weight
    bins.end += is_new
    bins.opened += is_new
    _put_unopened_last(bins)
    return bins.numbers[position]


# Call this after each `put_at`. It returns where the first open bin from `position` on is now.
#
# The open bins keep their order, or else which bins are closed, and thus a later item, would decide between equal rooms.
# To drop a bin then moves those after it, so closed bins wait until they are an eighth of the list.
cdef inline Py_ssize_t drop_closed_in_time(OpenBins* bins, Py_ssize_t position) noexcept:
    bins.closed += bins.rooms[position] < bins.smallest
    return _drop_closed(bins, position) if bins.closed > 2 + (bins.end >> 3) else position


cdef inline Py_ssize_t _drop_closed(OpenBins* bins, Py_ssize_t position) noexcept:
    cdef Py_ssize_t source, kept = 0, kept_before = 0
    for source in range(bins.end):
        bins.rooms[kept], bins.numbers[kept] = bins.rooms[source], bins.numbers[source]
        kept += bins.rooms[source] >= bins.smallest
        kept_before = if_at_least(source, position, kept_before, kept)
    bins.end, bins.closed = kept, 0
    _put_unopened_last(bins)
    return kept_before


cdef inline void _put_unopened_last(OpenBins* bins) noexcept:
    bins.rooms[bins.end], bins.numbers[bins.end] = bins.capacity, bins.opened
