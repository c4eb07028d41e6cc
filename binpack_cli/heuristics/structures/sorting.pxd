# The paper's two sorts, and one for short lists. Each leaves the job with its weights in decreasing order, equal ones in the input's order;
# the job puts the bins back into the input's order when the rule is done.

from libc.stdint cimport int32_t, int64_t, uint32_t

from binpack_cli.heuristics.job cimport Job, new_int32s, new_int64s, new_zeros, pause_at, spend
from binpack_cli.heuristics.structures.machine cimport if_at_least, prefetch
from binpack_cli.model.buffers cimport Integers, at


cdef inline int counting_sort(Job job) except -1:
    cdef Integers weights = job.weights
    cdef int64_t weight, largest = job.capacity if job.capacity <= job.count // 8 else job.largest()
    cdef int32_t* starts = job.table(largest, 0)
    cdef int32_t* decreasing = new_int32s(job, job.count)
    cdef int32_t* rank = job.bin_of
    cdef Py_ssize_t item, count, position = 0
    for item in range(weights.count):
        starts[at(weights, item)] += 1
    for weight in range(largest, -1, -1):
        count, starts[weight] = starts[weight], position
        for item in range(position, position + count):
            decreasing[item] = weight
        position += count
    for item in range(weights.count):
        pause_at(job, item)
        rank[item] = starts[at(weights, item)]
        starts[at(weights, item)] += 1
    return _adopt(job, Integers(decreasing, job.count, False))


# For fewer than 2¹⁶ items and a capacity below 2¹⁶: two passes of a radix sort, which have no jump to mispredict. An
# item is one word, of how much lighter it is than the capacity, and its number.
cdef inline int short_sort(Job job) except -1:
    cdef Integers weights = job.weights
    cdef uint32_t* words = <uint32_t*>new_int32s(job, 2 * job.count)
    cdef uint32_t* spare = words + job.count
    cdef int32_t* low = new_zeros(job, 2 * 257)
    cdef int32_t* high = low + 257
    cdef int32_t* rank = job.bin_of
    cdef uint32_t word, capacity = job.capacity
    cdef Py_ssize_t index
    for index in range(weights.count):
        word = (capacity - at(weights, index)) << 16 | index
        words[index] = word
        low[(word >> 16 & 255) + 1] += 1
        high[(word >> 24) + 1] += 1
    for index in range(256):
        low[index + 1] += low[index]
        high[index + 1] += high[index]
    for word in words[: weights.count]:
        spare[low[word >> 16 & 255]] = word
        low[word >> 16 & 255] += 1
    for word in spare[: weights.count]:
        index = high[word >> 24]
        high[word >> 24] += 1
        words[index], rank[word & 0xFFFF] = capacity - (word >> 16), index
    return _adopt(job, Integers(words, weights.count, False))


# Position p of the heap has the children 4p + 1 to 4p + 4, as in heap.pxd.
cdef inline int heapsort(Job job) except -1:
    cdef int64_t* weights = new_int64s(job, job.count)
    cdef int32_t* items = new_int32s(job, job.count)
    cdef Py_ssize_t position
    cdef int64_t weight
    cdef int32_t item
    for position in range(job.count):
        weights[position], items[position] = at(job.weights, position), position
    for position in range((job.count + 2) // 4 - 1, -1, -1):
        spend(job, 8)
        _sift(weights, items, position, job.count, weights[position], items[position])
    for position in range(job.count - 1, -1, -1):
        spend(job, 64)
        job.bin_of[items[0]] = position
        weight, item, weights[position] = weights[position], items[position], weights[0]
        if position:
            _sift(weights, items, 0, position, weight, item)
    return _adopt(job, Integers(weights, job.count, True))


# The top of the heap is the item that comes last: the lightest, and the latest of those.
cdef inline bint _comes_after(int64_t weight, int32_t item, int64_t other_weight, int32_t other_item) noexcept:
    return weight - (item > other_item) < other_weight


cdef inline void _sift(
    int64_t* weights, int32_t* items, Py_ssize_t hole, Py_ssize_t size, int64_t weight, int32_t item
) noexcept:
    cdef Py_ssize_t other, child = 4 * hole + 1
    while child < size:
        if child + 3 < size:
            _prefetch_children(weights, items, child)
            child = _latest_of_four(weights, items, child)
        else:
            for other in range(child + 1, size):
                if _comes_after(weights[other], items[other], weights[child], items[child]):
                    child = other
        if not _comes_after(weights[child], items[child], weight, item):
            break
        weights[hole], items[hole] = weights[child], items[child]
        hole, child = child, 4 * child + 1
    weights[hole], items[hole] = weight, item


cdef inline Py_ssize_t _latest_of_four(const int64_t* weights, const int32_t* items, Py_ssize_t first) noexcept:
    cdef Py_ssize_t a = first + _comes_after(weights[first + 1], items[first + 1], weights[first], items[first])
    cdef Py_ssize_t b = first + 2
    b += _comes_after(weights[b + 1], items[b + 1], weights[b], items[b])
    return if_at_least(weights[b] - (items[b] > items[a]), weights[a], a, b)


# Those of the four positions from `first` on.
cdef inline void _prefetch_children(const int64_t* weights, const int32_t* items, Py_ssize_t first) noexcept:
    cdef Py_ssize_t line
    for line in range(3):
        prefetch(weights, (4 * first + 1) * sizeof(int64_t) + 64 * line)
    for line in range(2):
        prefetch(items, (4 * first + 1) * sizeof(int32_t) + 64 * line)


# `job.bin_of` holds each item's position in `decreasing`.
cdef inline int _adopt(Job job, Integers decreasing) except -1:
    job.rank, job.bin_of, job.weights = job.bin_of, new_int32s(job, job.count), decreasing
    return 0
