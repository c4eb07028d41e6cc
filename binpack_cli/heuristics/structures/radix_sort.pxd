# A stable most-significant-digit radix sort of 64-bit words by their bits from `low_bits` up.

from libc.stdint cimport int32_t, uint64_t
from libc.string cimport memcpy, memset

from binpack_cli.heuristics.job cimport Job, spend
from binpack_cli.heuristics.structures.machine cimport bit_length

cdef enum:
    DIGIT_BITS = 11
    SHORT = 24


# The low bits must rise along `words`, as item numbers do. `spare` is as long as `words`.
cdef inline int radix_sort(Job job, uint64_t* words, uint64_t* spare, Py_ssize_t count, int low_bits) except -1:
    cdef int32_t ends[(1 << DIGIT_BITS) + 1]
    cdef Py_ssize_t index, digit, start = 0, unsorted = 0
    cdef uint64_t least = words[0], most = words[0]
    if count <= SHORT:
        _insertion_sort(words, count)
        return 0
    for index in range(count):
        least, most = min(least, words[index]), max(most, words[index])
    if least >> low_bits == most >> low_bits:
        return 0
    spend(job, count)

    # The digit is taken from the range that these words span, so that clustered weights spread out too.
    least = least >> low_bits << low_bits
    cdef int shift = max(low_bits, bit_length(most - least) - min(<int>DIGIT_BITS, bit_length(count)))
    cdef Py_ssize_t digits = ((most - least) >> shift) + 1
    memset(ends, 0, (digits + 1) * sizeof(int32_t))
    for index in range(count):
        ends[((words[index] - least) >> shift) + 1] += 1
    for digit in range(digits):
        ends[digit + 1] += ends[digit]
    for index in range(count):
        digit = (words[index] - least) >> shift
        spare[ends[digit]] = words[index]
        ends[digit] += 1
    memcpy(words, spare, count * sizeof(uint64_t))

    # Neighbouring short buckets are finished in one pass.
    for digit in range(digits):
        if ends[digit] - start > SHORT:
            _insertion_sort(words + unsorted, start - unsorted)
            radix_sort(job, words + start, spare, ends[digit] - start, low_bits)
            unsorted = ends[digit]
        start = ends[digit]
    _insertion_sort(words + unsorted, count - unsorted)
    return 0


cdef inline void _insertion_sort(uint64_t* words, Py_ssize_t count) noexcept:
    cdef Py_ssize_t index, hole
    cdef uint64_t word
    for index in range(1, count):
        word, hole = words[index], index
        while hole and words[hole - 1] > word:
            words[hole] = words[hole - 1]
            hole -= 1
        words[hole] = word
