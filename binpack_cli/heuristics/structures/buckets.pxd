# A table with one stack of bins for each room (or load), linked through the bins' numbers.

from libc.stdint cimport int32_t, int64_t

from binpack_cli.heuristics.job cimport Job, new_int32s


cdef struct Buckets:
    int32_t* top  # −1 for an empty bucket
    int32_t* below


cdef inline Buckets new_buckets(Job job) except *:
    return Buckets(job.table(job.capacity, -1), new_int32s(job, job.count + 1))


# Buckets by room in which bucket K holds every unopened bin, in order: to open a bin is then no special case, and
# the top of that bucket is the number of bins in use.
cdef inline Buckets new_buckets_of_empty_bins(Job job) except *:
    cdef Buckets buckets = new_buckets(job)
    cdef int32_t number, last = job.count
    for number in range(last + 1):
        buckets.below[number] = number + 1
    buckets.top[job.capacity] = 0
    return buckets


cdef inline bint is_empty(Buckets buckets, int64_t key) noexcept:
    return buckets.top[key] < 0


cdef inline void bucket_push(Buckets buckets, int64_t key, int32_t number) noexcept:
    buckets.below[number] = buckets.top[key]
    buckets.top[key] = number


cdef inline int32_t bucket_pop(Buckets buckets, int64_t key) noexcept:
    cdef int32_t number = buckets.top[key]
    buckets.top[key] = buckets.below[number]
    return number
