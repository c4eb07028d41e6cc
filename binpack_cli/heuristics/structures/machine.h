/* Single instructions that C has no word for. Each has a portable form; define BINPACK_PORTABLE to test those.
   Nothing here is wider than SSE2, which every x86-64 processor has. */
#pragma once
#include <stdint.h>

#if defined(__GNUC__) && !defined(BINPACK_PORTABLE)
#define rarely(condition) __builtin_expect(!!(condition), 0)
#define prefetch(base, bytes) __builtin_prefetch((const void *)((uintptr_t)(base) + (bytes)))
#define lowest_bit(word) ((int64_t)__builtin_ctzll(word))
#define bit_length(word) (64 - __builtin_clzll((word) | 1))
#else
#define rarely(condition) (condition)
#define prefetch(base, bytes) ((void)0)
static inline int64_t lowest_bit(uint64_t word) {
    int64_t position = 0;
    for (int width = 32; width; width /= 2)
        if (!(word << (64 - width))) word >>= width, position += width;
    return position;
}
static inline int bit_length(uint64_t word) {
    int length = 1;
    while (word >>= 1) length++;
    return length;
}
#endif

#if defined(__GNUC__) && defined(__x86_64__) && !defined(BINPACK_PORTABLE)
#include <emmintrin.h>

/* Whether an item fits is a coin toss, and compilers turn `?:` into a jump that mispredicts half the time. */
static inline int64_t if_at_least(int64_t left, int64_t right, int64_t then, int64_t otherwise) {
    __asm__("cmp %2, %1\n\tcmovge %3, %0" : "+r"(otherwise) : "r"(left), "re"(right), "r"(then) : "cc");
    return otherwise;
}
static inline int64_t if_equal(int64_t left, int64_t right, int64_t then, int64_t otherwise) {
    __asm__("cmp %2, %1\n\tcmove %3, %0" : "+r"(otherwise) : "r"(left), "re"(right), "r"(then) : "cc");
    return otherwise;
}
static inline int32_t draw_or_refill(int64_t *level, int64_t amount, int64_t full, int32_t refills) {
    __asm__("sub %2, %0\n\tcmovb %3, %0\n\tadc $0, %1"
            : "+&r"(*level), "+r"(refills) : "r"(amount), "r"(full - amount) : "cc");
    return refills;
}

#define VECTOR(lanes, index) _mm_loadu_si128((const __m128i *)(lanes) + (index))

static inline uint32_t lanes_at_least(const int16_t *lanes, int least) {
    __m128i below = _mm_set1_epi16((int16_t)(least - 1));
    __m128i low = _mm_packs_epi16(_mm_cmpgt_epi16(VECTOR(lanes, 0), below), _mm_cmpgt_epi16(VECTOR(lanes, 1), below));
    __m128i high = _mm_packs_epi16(_mm_cmpgt_epi16(VECTOR(lanes, 2), below), _mm_cmpgt_epi16(VECTOR(lanes, 3), below));
    return (uint32_t)_mm_movemask_epi8(low) | (uint32_t)_mm_movemask_epi8(high) << 16;
}

static inline uint32_t rooms_at_least(const int64_t *rooms, int64_t least) {
    __m128i subtrahend = _mm_set1_epi64x(least), signs[4];
    for (int index = 0; index < 4; index++) {
        __m128 low = _mm_castsi128_ps(_mm_sub_epi64(VECTOR(rooms, 2 * index), subtrahend));
        __m128 high = _mm_castsi128_ps(_mm_sub_epi64(VECTOR(rooms, 2 * index + 1), subtrahend));
        signs[index] = _mm_castps_si128(_mm_shuffle_ps(low, high, _MM_SHUFFLE(3, 1, 3, 1)));
    }
    __m128i bytes = _mm_packs_epi16(_mm_packs_epi32(signs[0], signs[1]), _mm_packs_epi32(signs[2], signs[3]));
    return 0xFFFF ^ (uint32_t)_mm_movemask_epi8(bytes);
}

/* Whole vectors are stored, because a load of one stalls behind a store to a single lane of it. */
static inline void subtract_from_lane(int16_t *lanes, int64_t lane, int amount) {
    static const int16_t only[64] = {[32] = -1};
    for (int index = 0; index < 4; index++) {
        __m128i change = _mm_and_si128(_mm_set1_epi16((int16_t)amount), VECTOR(only + 32 - lane, index));
        _mm_storeu_si128((__m128i *)lanes + index, _mm_sub_epi16(VECTOR(lanes, index), change));
    }
}
#else
#define if_at_least(left, right, then, otherwise) ((left) >= (right) ? (then) : (otherwise))
#define if_equal(left, right, then, otherwise) ((left) == (right) ? (then) : (otherwise))

static inline int32_t draw_or_refill(int64_t *level, int64_t amount, int64_t full, int32_t refills) {
    int is_short = *level < amount;
    *level = (is_short ? full : *level) - amount;
    return refills + is_short;
}

static inline uint32_t lanes_at_least(const int16_t *lanes, int least) {
    uint32_t mask = 0;
    for (int lane = 0; lane < 32; lane++) mask |= (uint32_t)(lanes[lane] >= least) << lane;
    return mask;
}
static inline uint32_t rooms_at_least(const int64_t *rooms, int64_t least) {
    uint32_t mask = 0;
    for (int index = 0; index < 16; index++) mask |= (uint32_t)(rooms[index] >= least) << index;
    return mask;
}
static inline void subtract_from_lane(int16_t *lanes, int64_t lane, int amount) { lanes[lane] -= amount; }
#endif

static inline int16_t largest_lane(const int16_t *lanes) {
    int16_t largest = 0;
    for (int lane = 0; lane < 32; lane++) largest = lanes[lane] > largest ? lanes[lane] : largest;
    return largest;
}
