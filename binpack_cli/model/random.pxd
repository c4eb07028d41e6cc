# SplitMix64 (Steele, Lea and Flood, 2014). It is integer arithmetic alone, so a seed gives the same numbers on
# every platform and with every version of every library.

from libc.stdint cimport uint64_t

cdef extern from *:
    ctypedef unsigned long long uint128_t "__uint128_t"


cdef inline uint64_t random_bits(uint64_t* state) noexcept nogil:
    state[0] += 0x9E3779B97F4A7C15ULL
    cdef uint64_t bits = (state[0] ^ (state[0] >> 30)) * 0xBF58476D1CE4E5B9ULL
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBULL
    return bits ^ (bits >> 31)


# From 0 to `limit` − 1, all equally likely (Lemire, 2019).
cdef inline uint64_t random_below(uint64_t* state, uint64_t limit) noexcept nogil:
    cdef uint128_t product = <uint128_t>random_bits(state) * limit
    while <uint64_t>product < limit and <uint64_t>product < (-limit) % limit:
        product = <uint128_t>random_bits(state) * limit
    return <uint64_t>(product >> 64)


# Above 0 and up to 1.
cdef inline double random_fraction(uint64_t* state) noexcept nogil:
    return ((random_bits(state) >> 11) + 1) / 9007199254740992.0
