from binpack_cli.heuristics.job cimport Job
from binpack_cli.heuristics.structures.room_counts cimport RoomCounts


cdef int place_first(Job job, RoomCounts* bins, Py_ssize_t count) except -1
