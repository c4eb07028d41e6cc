# A set of small integers as layers of 64-bit words: a bit is set where the word below it is not 0. Up to 4,096
# members there is one layer and its summary, which a caller's local Bitset keeps in a register.

from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset

from binpack_cli.heuristics.job cimport Job
from binpack_cli.heuristics.structures.machine cimport lowest_bit, rarely


cdef struct Bitset:
    uint64_t* words  # layers[0]
    uint64_t** layers
    Py_ssize_t height
    uint64_t summary


# An empty set with room for 0 to `last`.
cdef inline Bitset new_bitset(Job job, int64_t last) except *:
    cdef size_t size = ((last >> 6) + (last >> 11) + 8) * sizeof(uint64_t)
    cdef uint64_t** layers = <uint64_t**>job.allocate(8 * sizeof(uint64_t*))
    cdef Py_ssize_t height = 1
    layers[0] = <uint64_t*>memset(job.allocate(size), 0, size)
    while last >> 12:
        last >>= 6
        layers[height] = layers[height - 1] + last + 1
        height += 1
    return Bitset(layers[0], layers, height, 0)


cdef inline uint64_t bit(int64_t member) noexcept:
    return <uint64_t>1 << (member & 63)


cdef inline void bitset_add(Bitset* bits, int64_t member) noexcept:
    cdef Py_ssize_t layer
    bits.words[member >> 6] |= bit(member)
    if rarely(bits.height > 1):
        for layer in range(1, bits.height):
            member >>= 6
            bits.layers[layer][member >> 6] |= bit(member)
    bits.summary |= bit(member >> 6)


# Remove a member if `condition` is 1, without a jump that depends on it.
cdef inline void bitset_remove_if(Bitset* bits, int64_t member, uint64_t condition) noexcept:
    cdef Py_ssize_t layer
    cdef uint64_t word = bits.words[member >> 6] ^ (condition << (member & 63))
    bits.words[member >> 6] = word
    if rarely(bits.height > 1):
        for layer in range(1, bits.height):
            member >>= 6
            word = bits.layers[layer][member >> 6] ^ (<uint64_t>(word == 0) << (member & 63))
            bits.layers[layer][member >> 6] = word
    bits.summary ^= <uint64_t>(word == 0) << (member >> 6)


# The smallest member of a set that is not empty.
cdef inline int64_t bitset_first(Bitset* bits) noexcept:
    return _descend(bits, bits.height - 1, lowest_bit(bits.summary))


# The smallest member that is `least` or more. There must be one.
cdef inline int64_t bitset_next(Bitset* bits, int64_t least) noexcept:
    cdef Py_ssize_t layer
    cdef int64_t index = least >> 6
    cdef uint64_t word = bits.words[index] >> (least & 63)
    if word:
        return least + lowest_bit(word)
    if rarely(bits.height > 1):
        for layer in range(1, bits.height):
            word = bits.layers[layer][index >> 6] & (~<uint64_t>1 << (index & 63))
            if word:
                return _descend(bits, layer - 1, (index & ~63) + lowest_bit(word))
            index >>= 6
    return _descend(bits, bits.height - 1, lowest_bit(bits.summary & (~<uint64_t>1 << index)))


# The smallest member under word `index` of a layer.
cdef inline int64_t _descend(Bitset* bits, Py_ssize_t layer, int64_t index) noexcept:
    while rarely(layer > 0):
        index = (index << 6) + lowest_bit(bits.layers[layer][index])
        layer -= 1
    return (index << 6) + lowest_bit(bits.words[index])
