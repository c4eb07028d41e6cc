# A tournament tree over all n bins, open or not: each entry is the most room among the eight below it, which
# share a cache line.

from libc.stdint cimport int64_t, uint64_t, uintptr_t

from binpack_cli.heuristics.job cimport Job, new_int64s
from binpack_cli.heuristics.structures.machine cimport lowest_bit


cdef struct Tournament:
    int64_t* levels[12]  # the bins themselves first
    int height


cdef inline Tournament* new_tournament(Job job) except NULL:
    cdef Tournament* tree = <Tournament*>job.allocate(sizeof(Tournament))
    cdef Py_ssize_t index, groups = job.count, size = job.count + job.count // 7 + 128
    cdef int64_t capacity = job.capacity
    cdef int64_t* rooms = new_int64s(job, size)
    for index in range(size):
        rooms[index] = capacity
    rooms += (-<uintptr_t>rooms & 63) // 8
    tree.height = 0
    while groups > 1 or tree.height == 0:
        groups = (groups + 7) // 8
        tree.levels[tree.height] = rooms
        tree.height += 1
        rooms += 8 * groups
    return tree


cdef inline Py_ssize_t first_with_room(Tournament* tree, int64_t weight) noexcept:
    cdef Py_ssize_t index = 0
    cdef int level, child
    cdef uint64_t fitting
    cdef const int64_t* rooms
    for level in range(tree.height - 1, -1, -1):
        rooms = tree.levels[level] + 8 * index
        fitting = 0
        for child in range(7, -1, -1):
            fitting = 2 * fitting + (rooms[child] >= weight)
        index = 8 * index + lowest_bit(fitting)
    return index


cdef inline void use_room(Tournament* tree, Py_ssize_t index, int64_t weight) noexcept:
    cdef int level
    cdef int64_t most
    cdef const int64_t* rooms
    tree.levels[0][index] -= weight
    for level in range(1, tree.height):
        index >>= 3
        rooms = tree.levels[level - 1] + 8 * index
        most = max(
            max(max(rooms[0], rooms[1]), max(rooms[2], rooms[3])), max(max(rooms[4], rooms[5]), max(rooms[6], rooms[7]))
        )
        if tree.levels[level][index] == most:
            return
        tree.levels[level][index] = most
