# The rooms that open bins have, in three registers, for a capacity up to 256.
#
# A rule that opens a bin only when it must leaves at most one bin half empty. So rooms below 128 are bits of two
# words, and the one room above that, if any, is kept as a number.

from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memset

from binpack_cli.heuristics.structures.machine cimport if_at_least, if_equal, lowest_bit

cdef enum:
    FEW_ROOMS = 256


cdef struct RoomTables:
    uint64_t low_bit[FEW_ROOMS + 1]
    uint64_t high_bit[FEW_ROOMS + 1]
    uint64_t low_from[FEW_ROOMS + 1]
    uint64_t high_from[FEW_ROOMS + 1]
    int32_t bins[FEW_ROOMS + 1]


cdef struct FewRooms:
    uint64_t low
    uint64_t high
    int64_t roomy  # 0 if there is none
    int64_t capacity
    RoomTables* tables


cdef inline FewRooms new_few_rooms(RoomTables* tables, int64_t capacity) noexcept:
    cdef Py_ssize_t room
    memset(tables, 0, sizeof(RoomTables))
    for room in range(64):
        tables.low_bit[room] = tables.high_bit[64 + room] = <uint64_t>1 << room
        tables.low_from[room] = tables.high_from[64 + room] = ~<uint64_t>0 << room
        tables.high_from[room] = ~<uint64_t>0
    tables.bins[capacity] = -1  # counts down from here, so it never reaches 0
    return FewRooms(0, 0, 0, capacity, tables)


# The least room that holds a positive `weight`; the capacity if no open bin does.
cdef inline int64_t least_room_for(FewRooms* rooms, int64_t weight) noexcept:
    cdef uint64_t last = <uint64_t>1 << 63
    cdef uint64_t low = rooms.low & rooms.tables.low_from[weight], high = rooms.high & rooms.tables.high_from[weight]
    cdef int64_t room = if_at_least(rooms.roomy, weight, rooms.roomy, rooms.capacity)
    room = if_equal(high, 0, room, 64 + lowest_bit(high | last))
    return if_equal(low, 0, room, lowest_bit(low | last))


# One bin goes from `room` to `room_left`.
cdef inline void change_room(FewRooms* rooms, int64_t room, int64_t room_left) noexcept:
    cdef RoomTables* tables = rooms.tables
    tables.bins[room] -= 1
    cdef uint64_t gone = -<uint64_t>(tables.bins[room] == 0)
    tables.bins[room_left] += 1
    rooms.low = (rooms.low ^ (tables.low_bit[room] & gone)) | tables.low_bit[room_left]
    rooms.high = (rooms.high ^ (tables.high_bit[room] & gone)) | tables.high_bit[room_left]
    rooms.roomy = if_at_least(room_left, 128, room_left, if_equal(room, rooms.roomy, 0, rooms.roomy))
