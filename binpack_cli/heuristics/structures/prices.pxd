# What one more open bin adds to the final waste, by its room, by the bins that have that room already, and by the number
# of items to come.
#
# Idea: with no item to come, all of a bin's room is waste. With one item more, its price changes by what the bin saves
# or costs that item, on average over weights and over states of the other bins. So the prices are worked out backwards
# from the last item. A choice costs the price of the bin that it makes, less that of the bin that it uses up.
#
# Invariant: `row(prices, m)[level * stride + r]` is the price of bin number level + 1 with room r when m items are to
# come. Past the last level, prices rise evenly to `wasted[r]`, which is r in the unit of prices, and none is higher.

from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy

from binpack_cli.heuristics.job cimport Job, new_int32s
from binpack_cli.heuristics.structures.sweeps cimport LANES

cdef extern from "binpack_cli/heuristics/structures/prices.h" nogil:
    enum: LEVELS
    enum: ROOM_MASK
    enum: NO_CHOICE
    enum: DEAREST

    # For each room, the cost of arriving there and of leaving it, if there are `counts` bins.
    void set_terms(const int32_t* row, const int32_t* wasted, int32_t stride, const int32_t* counts, int32_t* arriving,
                   int32_t* leaving)
    # The least cost of a choice, with its room in the bits of ROOM_MASK. So the smaller room wins a tie.
    int32_t least_key(const int32_t* arriving, const int32_t* leaving, int32_t weight, int32_t capacity)
    # The room in all open bins that have at least `first`.
    int32_t total_room(const int32_t* counts, int32_t first, int32_t capacity)
    # Add a sixteenth of what each bin would change in the cost of this weight's best choice.
    void add_effects(const int32_t* row, const int32_t* wasted, int32_t stride, const int32_t* arriving,
                     const int32_t* leaving, int32_t weight, int32_t capacity, int32_t* effects)
    void limit_prices(int32_t* row, const int32_t* wasted, int32_t stride)


cdef struct Prices:
    int32_t* table
    int32_t* wasted
    # The terms of the latest state. They hold NO_CHOICE for rooms below 0 and above the capacity.
    int32_t* arriving
    int32_t* leaving
    int32_t capacity
    int32_t stride  # the length of every array by room


# Prices for up to `horizon` items to come, at which all room counts as waste. The capacity is at most ROOM_MASK / 2.
cdef inline Prices* new_prices(Job job, int32_t horizon) except NULL:
    cdef Prices* prices = <Prices*>job.allocate(sizeof(Prices))
    cdef int32_t index, capacity = job.capacity, stride = (capacity + LANES) & -LANES
    cdef int32_t* terms = new_int32s(job, 4 * stride)
    prices[0] = Prices(new_int32s(job, (horizon + 1) * LEVELS * stride), new_int32s(job, stride), terms + stride,
                       terms + 2 * stride, capacity, stride)
    for index in range(4 * stride):
        terms[index] = NO_CHOICE
    for index in range(stride):
        prices.wasted[index] = min(index, capacity) * (DEAREST // capacity)
    for index in range((horizon + 1) * LEVELS):
        memcpy(prices.table + index * stride, prices.wasted, stride * sizeof(int32_t))
    return prices


cdef inline int32_t* row(const Prices* prices, int32_t to_come) noexcept:
    return prices.table + to_come * LEVELS * prices.stride


# Set the terms. A new bin uses up no open one, and a full bin wastes nothing, so their counts do not matter.
cdef inline void look_at(Prices* prices, int32_t to_come, const int32_t* counts) noexcept:
    set_terms(row(prices, to_come), prices.wasted, prices.stride, counts, prices.arriving, prices.leaving)
    prices.arriving[0], prices.leaving[prices.capacity] = 0, 0


# For a weight above 0, by the latest terms.
cdef inline int32_t cheapest_room(const Prices* prices, int32_t weight) noexcept:
    return least_key(prices.arriving, prices.leaving, weight, prices.capacity) & ROOM_MASK


# A row starts as a copy of the one before it, then gets the effects of sixteen weights, and is then finished.
cdef inline void start_row(Prices* prices, int32_t to_come) noexcept:
    memcpy(row(prices, to_come), row(prices, to_come - 1), LEVELS * prices.stride * sizeof(int32_t))


cdef inline void add_to_row(Prices* prices, int32_t to_come, int32_t weight) noexcept:
    if weight:
        add_effects(row(prices, to_come - 1), prices.wasted, prices.stride, prices.arriving, prices.leaving, weight,
                    prices.capacity, row(prices, to_come))


cdef inline void finish_row(Prices* prices, int32_t to_come) noexcept:
    limit_prices(row(prices, to_come), prices.wasted, prices.stride)
