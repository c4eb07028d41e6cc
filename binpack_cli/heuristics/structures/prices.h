/* ROLLOUT's loops over all rooms, in the manner of sweeps.h. prices.pxd says what they compute.

   They use integers alone, so every processor gives the same results. A price lies between −2²⁶ and 2²⁵, and so no sum
   of two terms overflows. */
#pragma once
#include "sweeps.h"

#define LEVELS 4
#define RAMP_BITS 5
#define ROOM_MASK 1023
#define NO_CHOICE (1 << 28)
#define DEAREST (1 << 25)

#define LESS(first, second) ((first) < (second) ? (first) : (second))
#define FOR_ROOMS(room, stride) _Pragma("GCC ivdep") FOR_WHOLE_VECTORS(room, (int32_t)(stride))
#define FOR_LEVELS(level, count) _Pragma("GCC unroll 8") for (int32_t level = 0; level < (count); level++)

/* With ?: instead, the compiler makes jumps of a chain of these, and gives up on vector instructions before AVX2. */
LOOP int32_t select_if(int32_t condition, int32_t chosen, int32_t otherwise) {
    return otherwise ^ ((chosen ^ otherwise) & -condition);
}

/* The price of the bin that is `steps` past the last level. */
LOOP int32_t on_ramp(int32_t last, int32_t wasted, int32_t steps) {
    steps = LESS(steps, 1 << RAMP_BITS) & -(steps > 0);
    return last + ((wasted - last) >> RAMP_BITS) * steps;
}

LOOP int32_t set_terms_loop(const int32_t *restrict prices, const int32_t *restrict wasted, int64_t stride,
                            const int32_t *restrict counts, int32_t *restrict arriving, int32_t *restrict leaving) {
    FOR_ROOMS(room, stride) {
        int32_t count = counts[room], last = prices[(LEVELS - 1) * stride + room];
        int32_t next = on_ramp(last, wasted[room], count - LEVELS + 1);
        int32_t newest = on_ramp(last, wasted[room], count - LEVELS);
        FOR_LEVELS(level, LEVELS - 1) {
            int32_t price = prices[level * stride + room];
            next = select_if(count == level, price, next);
            newest = select_if(count == level + 1, price, newest);
        }
        arriving[room] = next;
        leaving[room] = select_if(count == 0, NO_CHOICE, -newest);
    }
    return 0;
}
DISPATCH(set_terms,
         (const int32_t *prices, const int32_t *wasted, int64_t stride, const int32_t *counts, int32_t *arriving,
          int32_t *leaving),
         prices, wasted, stride, counts, arriving, leaving)

LOOP int32_t least_key_loop(const int32_t *arriving, const int32_t *leaving, int32_t weight, int32_t capacity) {
    int32_t least = INT32_MAX;
    leaving += weight;
    FOR_WHOLE_VECTORS(left, capacity - weight + 1) {
        int32_t key = ((leaving[left] + arriving[left]) & ~ROOM_MASK) | left;
        least = LESS(key, least);
    }
    return least + weight;
}
DISPATCH(least_key, (const int32_t *arriving, const int32_t *leaving, int32_t weight, int32_t capacity), arriving,
         leaving, weight, capacity)

LOOP int32_t total_room_loop(const int32_t *counts, int32_t first, int32_t capacity) {
    int32_t total = 0;
    FOR_WHOLE_VECTORS(room, capacity) total += counts[room] * (room & -((room >= first) & (room < capacity)));
    return total;
}
DISPATCH(total_room, (const int32_t *counts, int32_t first, int32_t capacity), counts, first, capacity)

/* The bins with room r bear on two choices: to leave r, and to arrive at r from r + weight. `other` is the cost of the
   best choice but for those two. That is the best of all, unless r is one of the two rooms that the best one touches. */
LOOP int32_t add_effects_loop(const int32_t *restrict prices, const int32_t *restrict wasted, int64_t stride,
                              const int32_t *restrict arriving, const int32_t *restrict leaving, int32_t weight,
                              int32_t capacity, int32_t *restrict effects) {
    const int32_t key = least_key_loop(arriving, leaving, weight, capacity);
    const int32_t best = key & ~ROOM_MASK, source = key & ROOM_MASK, target = source - weight;
    const int32_t *below = arriving - weight, *above = leaving + weight;
    int32_t without_source = NO_CHOICE, without_target = NO_CHOICE;
    FOR_WHOLE_VECTORS(left, capacity - weight + 1) {
        int32_t sum = above[left] + arriving[left], cost = left == target ? NO_CHOICE : sum;
        int32_t first = left == source ? NO_CHOICE : cost, second = left == target - weight ? NO_CHOICE : cost;
        without_source = LESS(first, without_source);
        without_target = LESS(second, without_target);
    }
    FOR_ROOMS(room, stride) {
        int32_t other = room == source ? without_source : room == target ? without_target : best;
        int32_t price = prices[room], from_above = above[room], to_below = below[room];
        int32_t before = LESS(other, from_above + price);
        FOR_LEVELS(level, LEVELS) {
            int32_t next = level + 1 < LEVELS ? prices[(level + 1) * stride + room] : on_ramp(price, wasted[room], 1);
            int32_t own = LESS(to_below - price, from_above + next), after = LESS(other, own);
            effects[level * stride + room] += (after - before) >> 4;
            before = after, price = next;
        }
    }
    return 0;
}
DISPATCH(add_effects,
         (const int32_t *prices, const int32_t *wasted, int64_t stride, const int32_t *arriving, const int32_t *leaving,
          int32_t weight, int32_t capacity, int32_t *effects),
         prices, wasted, stride, arriving, leaving, weight, capacity, effects)

LOOP int32_t limit_prices_loop(int32_t *restrict prices, const int32_t *restrict wasted, int64_t stride) {
    for (int32_t level = 0; level < LEVELS; level++, prices += stride) {
        FOR_ROOMS(room, stride) {
            int32_t price = LESS(prices[room], wasted[room]);
            prices[room] = price < -2 * DEAREST ? -2 * DEAREST : price;
        }
    }
    return 0;
}
DISPATCH(limit_prices, (int32_t *prices, const int32_t *wasted, int64_t stride), prices, wasted, stride)
