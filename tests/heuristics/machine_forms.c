/* Prints what the helpers of machine.h, sweeps.h and prices.h return on seeded inputs, one case a line.
   `make neon-check` builds it with and without BINPACK_PORTABLE, and the two must print the same.
   The argument names the forms that the build is expected to have. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "binpack_cli/heuristics/structures/machine.h"
#include "binpack_cli/heuristics/structures/prices.h"
#include "binpack_cli/heuristics/structures/sweeps.h"

enum { ROUNDS = 20000, MOST_ROOMS = 100, SIZE = 2 * MOST_ROOMS + OVERSHOOT };

static uint64_t random_bits(void) {
    static uint64_t state = 1;
    state ^= state << 13, state ^= state >> 7, state ^= state << 17;
    return state;
}

/* From 0 to `largest`, which is one less than a power of two. Half of the numbers are at or beside an edge. */
static int64_t up_to(int64_t largest) {
    int64_t edges[] = {0, 1, largest / 2, largest / 2 + 1, largest - 1, largest};
    return random_bits() % 2 ? edges[random_bits() % 6] : (int64_t)(random_bits() >> random_bits() % 64) & largest;
}

static void print_bits(void) {
    uint64_t word = (uint64_t)up_to(INT64_MAX);
    word <<= random_bits() % 64;
    printf("bits %d %" PRId64 "\n", bit_length(word), lowest_bit_or(word, -7));
}

static void print_lanes(int offset) {
    int16_t storage[32 + 8], *lanes = storage + offset;
    int16_t largest = random_bits() % 2 ? INT16_MAX : 255;
    for (int lane = 0; lane < 32; lane++) lanes[lane] = (int16_t)up_to(largest);
    int lane = random_bits() % 32;
    subtract_from_lane(lanes, lane, lanes[lane] & (int)up_to(largest));
    printf("lanes %08" PRIx32 " %d:", lanes_at_least(lanes, (int)up_to(largest)), largest_lane(lanes));
    for (lane = 0; lane < 32; lane++) printf(" %d", lanes[lane]);
    puts("");
}

static void print_rooms(int offset) {
    int64_t storage[16 + 8], *rooms = storage + offset;
    for (int index = 0; index < 16; index++) rooms[index] = up_to(INT64_MAX);
    printf("rooms %04" PRIx32 "\n", rooms_at_least(rooms, up_to(INT64_MAX)));
}

static void print_sweeps(int count) {
    int32_t counts[SIZE], keys[SIZE];
    float losses[SIZE], gains[SIZE];
    for (int index = 0; index < SIZE; index++) {
        counts[index] = (int32_t)up_to(1023);
        losses[index] = (float)(random_bits() % 1000) / 7;
        gains[index] = (float)(random_bits() % 1000) / -3;
    }
    add_one(counts, count / 2, count);
    int32_t least = least_sum(counts + random_bits() % MOST_ROOMS, counts, count);
    printf("sweeps %d %d\n", least, clearly_least(losses, gains, count, 0.01f, keys));
}

static void print_prices(int capacity) {
    enum { STRIDE = 104 };
    int32_t prices[LEVELS * STRIDE], next[LEVELS * STRIDE], wasted[STRIDE], counts[STRIDE], terms[4 * STRIDE];
    int32_t *arriving = terms + STRIDE, *leaving = terms + 2 * STRIDE, weight = 1 + random_bits() % capacity;
    for (int index = 0; index < 4 * STRIDE; index++) terms[index] = NO_CHOICE;
    for (int index = 0; index < LEVELS * STRIDE; index++) next[index] = prices[index] = up_to(DEAREST - 1) - DEAREST / 2;
    for (int room = 0; room < STRIDE; room++) {
        wasted[room] = room * (DEAREST / STRIDE);
        counts[room] = room <= capacity ? (int32_t)up_to(63) : 0;
    }
    set_terms(prices, wasted, STRIDE, counts, arriving, leaving);
    arriving[0] = leaving[capacity] = 0;
    add_effects(prices, wasted, STRIDE, arriving, leaving, weight, capacity, next);
    limit_prices(next, wasted, STRIDE);
    uint64_t digest = 0;
    for (int index = 0; index < LEVELS * STRIDE; index++) digest = 31 * digest + (uint32_t)next[index];
    printf("prices %d %d %" PRIx64 "\n", least_key(arriving, leaving, weight, capacity),
           total_room(counts, weight, capacity), digest);
}

int main(int count, char **arguments) {
    if (count != 2 || strcmp(arguments[1], VECTOR_FORMS)) {
        fprintf(stderr, "this build has the %s forms\n", VECTOR_FORMS);
        return 1;
    }
    for (int round = 0; round < ROUNDS; round++) {
        print_bits();
        print_lanes(round % 8);
        print_rooms(round % 8);
        print_sweeps(1 + round % MOST_ROOMS);
        print_prices(1 + round % MOST_ROOMS);
    }
    return 0;
}
