# The weights to expect, estimated from those seen so far.
#
# Idea: the latest weights are counted, as far back as they look like one distribution. The counts are then smoothed
# with the triangular kernel whose width does best in least-squares cross-validation, which may be no smoothing at all.
#
# Invariant: `quantiles` rises, and each of its entries is equally likely.

from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy, memset

from binpack_cli.heuristics.job cimport Job, new_int32s, spend
from binpack_cli.model.buffers cimport at

cdef enum:
    QUANTILE_BITS = 12
    QUANTILES = 1 << QUANTILE_BITS
    SHORTEST_PAST = 32
    LONGEST_PAST = 4096
    WIDEST_KERNEL = 32


cdef struct Forecast:
    int32_t* quantiles
    int64_t total  # of the quantiles
    # Scratch, by weight.
    int32_t* counts
    int32_t* trial
    int32_t* smoothed


cdef inline Forecast* new_forecast(Job job) except NULL:
    cdef Forecast* forecast = <Forecast*>job.allocate(sizeof(Forecast))
    cdef int64_t size = job.capacity + 1
    cdef int32_t* scratch = new_int32s(job, 3 * size)
    forecast[0] = Forecast(new_int32s(job, QUANTILES), 0, scratch, scratch + size, scratch + 2 * size)
    return forecast


# From the first `seen` items, which are two or more.
cdef inline int update_forecast(Job job, Forecast* forecast, Py_ssize_t seen) except -1:
    cdef int32_t index, weight = 0, past = _steady_past(job, forecast, seen)
    _count(job, forecast.counts, seen - past, seen)
    cdef int64_t mass = _smooth(forecast, job.capacity, past), reached = forecast.smoothed[0]
    forecast.total = 0
    for index in range(QUANTILES):
        while 2 * QUANTILES * reached < (2 * index + 1) * mass:
            weight += 1
            reached += forecast.smoothed[weight]
        forecast.quantiles[index] = weight
        forecast.total += weight
    return spend(job, 4 * QUANTILES)


cdef inline void _count(Job job, int32_t* counts, Py_ssize_t start, Py_ssize_t end) noexcept:
    cdef Py_ssize_t item
    memset(counts, 0, (job.capacity + 1) * sizeof(int32_t))
    for item in range(start, end):
        counts[at(job.weights, item)] += 1


# How many of the latest items to go by: the first of 32, 64, … that differ from up to four times as many before them.
# The test is that of Kolmogorov and Smirnov, and its threshold is passed by chance about twice in a thousand tests.
cdef inline int32_t _steady_past(Job job, Forecast* forecast, Py_ssize_t seen) noexcept:
    cdef int64_t weight, older, gap, widest, newer = SHORTEST_PAST, longest = min(seen, LONGEST_PAST)
    while newer < longest:
        older = min(longest - newer, 4 * newer)
        _count(job, forecast.counts, seen - newer, seen)
        _count(job, forecast.trial, seen - newer - older, seen - newer)
        gap = widest = 0
        for weight in range(job.capacity + 1):
            gap += forecast.counts[weight] * older - forecast.trial[weight] * newer
            widest = max(widest, gap * gap)
        if 2 * widest > 7 * newer * older * (newer + older):
            return newer
        newer *= 2
    return longest


# Set `smoothed` from `counts`, which add up to `items`, and return its sum. No weight is expected outside the range of
# those seen: the kernel is mirrored at its ends.
cdef inline int64_t _smooth(Forecast* forecast, int32_t capacity, int64_t items) noexcept:
    cdef const int32_t* counts = forecast.counts
    cdef int32_t* trial = forecast.trial
    cdef int32_t weight, offset, place, share, width = 1, lightest = 0, heaviest = capacity
    cdef int64_t squares, matches, mass = 0
    cdef double error, least = 0
    while not counts[lightest]:
        lightest += 1
    while not counts[heaviest]:
        heaviest -= 1
    while width <= min(WIDEST_KERNEL, heaviest - lightest + 1):
        memset(trial, 0, (capacity + 1) * sizeof(int32_t))
        squares = matches = 0
        for weight in range(lightest, heaviest + 1):
            for offset in range(1 - width, width):
                place, share = weight + offset, counts[weight] * (width - max(offset, -offset))
                place = min(max(place, 2 * lightest - 1 - place), 2 * heaviest + 1 - place)
                trial[place] += share
                matches -= share * (place == weight)  # an item does not predict itself
        for weight in range(lightest, heaviest + 1):
            squares += <int64_t>trial[weight] * trial[weight]
            matches += <int64_t>trial[weight] * counts[weight]
        error = (<double>squares / (width * width * items) - <double>(2 * matches) / (items - 1)) / (width * width)
        if not mass or error < least:
            least, mass = error, width * width * items
            memcpy(forecast.smoothed, trial, (capacity + 1) * sizeof(int32_t))
        width *= 2
    return mass
