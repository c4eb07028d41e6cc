cdef extern from "binpack_cli/model/allocator.h":
    void set_malloc_options() noexcept nogil
    void free_a_large_block() noexcept nogil
    void trim_heap() noexcept nogil
