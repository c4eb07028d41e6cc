# A table with one stack of bins for each room (or load), linked through the bins' numbers.
#
# A link is twice the number of a bin, plus 1 if that bin is the last in its stack. So a rule knows that a bucket is
# about to be empty without waiting for the next link to be read.

from libc.stdint cimport int32_t, int64_t, uint32_t

from binpack_cli.heuristics.job cimport Job, new_int32s


cdef struct Buckets:
    uint32_t* top  # all bits are set for an empty bucket
    uint32_t* below


cdef inline Buckets new_buckets(Job job) except *:
    return Buckets(<uint32_t*>job.table(job.capacity, -1), <uint32_t*>new_int32s(job, job.count))


# Buckets by room in which bucket K holds the unopened bins, in order, so that to open a bin is no special case.
# They must be put there by `supply_empty_bins`.
cdef inline Buckets new_buckets_of_empty_bins(Job job) except *:
    cdef Buckets buckets = new_buckets(job)
    buckets.top[job.capacity] = 0
    return buckets


# Make sure of an unopened bin for each of the next `items` items. Memory for bins beyond those stays untouched.
cdef inline void supply_empty_bins(Buckets buckets, int64_t capacity, int32_t items) noexcept:
    cdef int32_t number, first = buckets.top[capacity] >> 1
    for number in range(first, first + items):
        buckets.below[number] = 2 * (number + 1)


# A bin of weightless items looks unopened, and there is one only if there is no other.
cdef inline int32_t bins_opened(Buckets buckets, int64_t capacity) noexcept:
    return max(1, buckets.top[capacity] >> 1)


# 1 or 0, for a bucket that is not empty.
cdef inline uint32_t holds_one_bin(Buckets buckets, int64_t key) noexcept:
    return buckets.top[key] & 1


cdef inline void bucket_push(Buckets buckets, int64_t key, uint32_t number) noexcept:
    cdef uint32_t link = buckets.top[key]
    buckets.below[number] = link
    buckets.top[key] = 2 * number + (link >> 31)


cdef inline uint32_t bucket_pop(Buckets buckets, int64_t key) noexcept:
    cdef uint32_t number = buckets.top[key] >> 1
    buckets.top[key] = buckets.below[number]
    return number


# Take a bin from one bucket to another, and return it.
cdef inline uint32_t bucket_move(Buckets buckets, int64_t source, int64_t target) noexcept:
    cdef uint32_t number = bucket_pop(buckets, source)
    bucket_push(buckets, target, number)
    return number
