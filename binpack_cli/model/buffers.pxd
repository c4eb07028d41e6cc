# Raw access to the memoryviews that hold weights and bin numbers.

from libc.stdint cimport int32_t, int64_t

# Cython's own declarations of these bring in many others, which it would read again for every module.
cdef extern from "Python.h":
    bint PyBuffer_IsContiguous(Py_buffer* buffer, char order)
    char* PyByteArray_AS_STRING(object storage)
    bytearray PyByteArray_FromStringAndSize(const char* start, Py_ssize_t size)
    bint PyMemoryView_Check(object view)
    Py_buffer* PyMemoryView_GET_BUFFER(object view)

cdef extern from "binpack_cli/model/pages.h":
    enum: HUGE_PAGE
    void touch_as_huge_pages(char* start, size_t size) noexcept nogil
    size_t padded_for_huge_pages(size_t size) noexcept nogil
    ctypedef struct Placement:
        char* array
    Placement onto_huge_pages(char* block, size_t size, size_t lead) noexcept nogil
    void withdraw_advice(Placement placement) noexcept nogil
    void touch_and_withdraw_advice(Placement placement) noexcept nogil


# Signed integers of 32 or 64 bits. Which it is never changes within a loop, so the compiler hoists the test in `at`.
cdef struct Integers:
    const void* data
    Py_ssize_t count
    bint wide


cdef inline int64_t at(Integers integers, Py_ssize_t index) noexcept nogil:
    return (<const int64_t*>integers.data)[index] if integers.wide else (<const int32_t*>integers.data)[index]


cdef inline void store(void* data, bint wide, Py_ssize_t index, int64_t value) noexcept nogil:
    if wide:
        (<int64_t*>data)[index] = value
    else:
        (<int32_t*>data)[index] = <int32_t>value


# The contents of a contiguous memoryview, valid for as long as the caller keeps the view.
cdef inline Integers integers_of(object view) except *:
    cdef Py_buffer* buffer = PyMemoryView_GET_BUFFER(view) if PyMemoryView_Check(view) else NULL
    if buffer == NULL or buffer.itemsize not in (4, 8) or not PyBuffer_IsContiguous(buffer, b"C"):
        raise TypeError("expected a contiguous memoryview of 32-bit or 64-bit integers")
    return Integers(buffer.buf, len(view), buffer.itemsize == 8)


# A writable memoryview of `count` uninitialised integers. It takes no more memory than they do, so a caller may keep it.
cdef inline object new_integers(Py_ssize_t count, bint wide):
    cdef Py_ssize_t size = count * (8 if wide else 4)
    storage = PyByteArray_FromStringAndSize(NULL, size)
    touch_as_huge_pages(PyByteArray_AS_STRING(storage), size)
    return memoryview(storage).cast("q" if wide else "i")


# The same, padded to whole huge pages. That is quicker to fill but may take megabytes more, so no caller may get it.
cdef inline object new_scratch_integers(Py_ssize_t count, bint wide):
    cdef Py_ssize_t size = count * (8 if wide else 4)
    cdef Py_ssize_t padded = padded_for_huge_pages(size)
    storage = PyByteArray_FromStringAndSize(NULL, padded)
    cdef char* block = PyByteArray_AS_STRING(storage)
    cdef Placement placement = onto_huge_pages(block, size, 0)
    cdef Py_ssize_t skip = placement.array - block
    touch_and_withdraw_advice(placement)
    view = memoryview(storage)
    return (view[skip : skip + size] if padded > size else view).cast("q" if wide else "i")


cdef inline void* address_of(object view) noexcept:
    return PyMemoryView_GET_BUFFER(view).buf
