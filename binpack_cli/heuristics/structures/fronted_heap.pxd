# A priority queue of bins with the most room first: a heap, with a short sorted array in front of it.
#
# Idea: Max-Rest soon uses a roomy bin again, and hardly ever a tight one. In a heap alone, each roomy bin would climb
# to the top past all the tight ones, and another would sink as far when it leaves. Here it stays in the array.
#
# Invariant: no bin in the heap has more room than a bin in the array. The array rises from position 1 to `count`, and
# position 0 has a room of −1.

from libc.string cimport memcpy

from binpack_cli.heuristics.job cimport Job
from binpack_cli.heuristics.structures.heap cimport Block, Heap, heap_pop, heap_push, new_blocks
from binpack_cli.heuristics.structures.machine cimport rarely

cdef enum:
    HALF_FRONT = 32


cdef struct FrontedHeap:
    Block* front
    Py_ssize_t count
    Heap heap


cdef inline FrontedHeap new_fronted_heap(Job job) except *:
    cdef Block* front = new_blocks(job, 2 * HALF_FRONT + 1)
    front[0] = Block(-1, 0, 0)
    return FrontedHeap(front, 0, Heap(new_blocks(job, job.count), 0))


# The bin with the most room, which is −1 if there is no bin. To remove it, take 1 from `count`.
cdef inline Block roomiest_in_front(FrontedHeap* queue) noexcept:
    if rarely(queue.count == 0) and queue.heap.size:
        queue.front[1], queue.count = heap_pop(&queue.heap), 1
    return queue.front[queue.count]


cdef inline void enqueue(FrontedHeap* queue, Block block) noexcept:
    cdef Py_ssize_t position = queue.count
    if queue.heap.size and block.room <= queue.heap.blocks[0].room:
        heap_push(&queue.heap, block)
        return
    while queue.front[position].room > block.room:
        queue.front[position + 1] = queue.front[position]
        position -= 1
    queue.front[position + 1] = block
    queue.count += 1
    if rarely(queue.count == 2 * HALF_FRONT):
        for position in range(HALF_FRONT, 0, -1):
            heap_push(&queue.heap, queue.front[position])
        memcpy(queue.front + 1, queue.front + 1 + HALF_FRONT, HALF_FRONT * sizeof(Block))
        queue.count = HALF_FRONT
