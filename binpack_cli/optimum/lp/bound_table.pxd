# The fields of the table, and the bounds that the search reads from it, which are here so that it can inline them.

from libc.stdint cimport int64_t

from binpack_cli.model.random cimport uint128_t

cdef extern from *:
    # The table's entry for a room that cannot be filled well enough. No sum of values makes it positive.
    const int64_t IMPOSSIBLE "(-((int64_t)1 << 62))"

cdef enum:
    # The clock is looked at after so many steps or cells, which take a few milliseconds.
    STEPS_UNCHECKED = 1 << 20


cdef struct Kind:
    int64_t weight
    int64_t size  # the slots that an item takes, which is 0 without a limit
    int64_t most
    int64_t value
    int64_t barred
    int64_t densest  # of the kinds from this one on, the position of that with the most value per weight
    int64_t dearest  # and the most value of one item


cdef class BoundTable:
    cdef object _check
    cdef Py_ssize_t _count
    cdef int64_t _capacity
    cdef Kind* _kinds
    # The limit on the items in a bin, or 0, and how many slots the pattern under way has left.
    cdef int64_t _slots
    cdef int64_t _free
    cdef int64_t _wanted_waste
    # The most room that a pattern may leave. Only an exact table can enforce a limit.
    cdef int64_t _waste

    # Weights are divided by 2 ** shift in the table.
    cdef int _shift
    cdef Py_ssize_t _width
    # One more than the slots, or 1. A row has all its layers side by side.
    cdef Py_ssize_t _layers
    # The table has a row for each position from the first that can follow a leader to the first of sand.
    cdef Py_ssize_t _first_row
    cdef Py_ssize_t _first_sand
    cdef int64_t* _table
    # The positions of the sand, densest first.
    cdef int64_t* _sand

    cdef int64_t _steps_left
    cdef int64_t _steps_to_check
    cdef object _table_storage
    cdef Py_ssize_t _table_size

    cdef void _fill_last_row(self, int64_t* row) noexcept
    cdef void _fill_row(self, int64_t* row, int64_t* source, Py_ssize_t position) noexcept
    cdef void _fill_layers(self, int64_t* row, int64_t* source, Py_ssize_t position) noexcept


cdef inline uint128_t times(int64_t one, int64_t two) noexcept:
    return <uint128_t>one * <uint128_t>two


# The most value that so many items of the kinds from `position` on can have.
cdef inline int64_t by_slots(BoundTable table, Py_ssize_t position, int64_t slots) noexcept:
    cdef int64_t dearest = table._kinds[position].dearest if position < table._count else 0
    return <int64_t>min(times(slots, dearest), <uint128_t>(-IMPOSSIBLE))


# The most value from the sand from rank `start` on, if an item may be cut.
cdef inline int64_t dantzig(BoundTable table, Py_ssize_t start, int64_t room) noexcept:
    cdef int64_t value = 0
    cdef Py_ssize_t rank
    cdef Kind* kind
    for rank in range(start, table._count):
        table._steps_left, table._steps_to_check = table._steps_left - 1, table._steps_to_check - 1
        kind = table._kinds + table._sand[rank]
        if kind.most * kind.weight > room:
            return value + <int64_t>(times(room, kind.value) // <uint128_t>kind.weight)
        room, value = room - kind.most * kind.weight, value + kind.most * kind.value
    return value


cdef inline int64_t sand_bound(BoundTable table, Py_ssize_t start, int64_t room, int64_t slots) noexcept:
    cdef int64_t value = dantzig(table, start, room)
    return min(value, by_slots(table, table._first_sand, slots)) if table._slots else value


# On the kinds from `position` on. A leader above half the capacity leaves no room for another, so those need no rows.
cdef inline int64_t value_bound(BoundTable table, Py_ssize_t position, int64_t room) noexcept:
    cdef Py_ssize_t row = max(0, position - table._first_row)
    if not table._slots:
        return table._table[row * table._width + (room >> table._shift)]
    cdef Py_ssize_t layer = min(table._free, table._layers - 1)
    cdef int64_t value = table._table[(row * table._layers + layer) * table._width + (room >> table._shift)]
    return min(value, by_slots(table, position, table._free))


# The first position from `low` on whose kind fits the room.
cdef inline Py_ssize_t first_within(BoundTable table, Py_ssize_t low, int64_t room) noexcept:
    cdef Py_ssize_t middle, high = table._count
    while low < high:
        middle = (low + high) >> 1
        if table._kinds[middle].weight > room:
            low = middle + 1
        else:
            high = middle
    return low


cdef inline int count_towards_check(BoundTable table, int64_t steps) except -1:
    table._steps_to_check -= steps
    if table._steps_to_check < 0:
        table._steps_to_check = STEPS_UNCHECKED
        table._check()
    return 0
