# A binary heap of bins with the most room, that is the least load, on top.

from libc.stdint cimport int32_t, int64_t

from binpack_cli.heuristics.job cimport Job
from binpack_cli.heuristics.structures.machine cimport prefetch


# `count` bins, numbered on from `first`, that have the same room. Online rules use blocks of one.
cdef struct Block:
    int64_t room
    int32_t first
    int32_t count


cdef struct Heap:
    Block* blocks
    Py_ssize_t size


cdef inline Block* new_blocks(Job job, Py_ssize_t count) except NULL:
    return <Block*>job.allocate(count * sizeof(Block))


cdef inline Heap* new_heap(Job job) except NULL:
    cdef Heap* heap = <Heap*>job.allocate(sizeof(Heap))
    heap[0] = Heap(new_blocks(job, job.count + 1), 0)
    return heap


cdef inline void heap_push(Heap* heap, Block block) noexcept:
    cdef size_t position = heap.size
    heap.size += 1
    while position and heap.blocks[(position - 1) >> 1].room < block.room:
        heap.blocks[position] = heap.blocks[(position - 1) >> 1]
        position = (position - 1) >> 1
    heap.blocks[position] = block


# Put `block` in the place of the one at `position`, which had no less room.
cdef inline void heap_replace(Heap* heap, Py_ssize_t position, Block block) noexcept:
    cdef Block* blocks = heap.blocks
    cdef Py_ssize_t line, size = heap.size, child = 2 * position + 1
    while child < size:
        # Ask for the 16 blocks four levels down: in a large heap, each level would wait for memory in turn.
        for line in range(5):
            prefetch(blocks, (16 * position + 15) * sizeof(Block) + 64 * line)
        if child + 1 < size:
            child += blocks[child + 1].room > blocks[child].room
        if blocks[child].room <= block.room:
            break
        blocks[position] = blocks[child]
        position, child = child, 2 * child + 1
    blocks[position] = block


cdef inline Block heap_pop(Heap* heap) noexcept:
    cdef Block top = heap.blocks[0]
    heap.size -= 1
    heap_replace(heap, 0, heap.blocks[heap.size])
    return top
