# Bins so full that only the few lightest items of the instance could use them.
#
# Idea: Best-Fit leaves most bins nearly full and never uses them again, so keeping them sorted is wasted work. They lie
# in an unsorted array instead, and each of the few items that is light enough searches the whole array.
#
# Invariant: every room in the array is below `limit`, and fewer than SEARCHES weights are. So the array is searched
# fewer than SEARCHES times, and a bin found here is tighter than any bin that is kept elsewhere.

from libc.stdint cimport INT64_MAX, int64_t, uint64_t
from libc.string cimport memmove

from binpack_cli.heuristics.job cimport Job
from binpack_cli.heuristics.structures.heap cimport Block, Heap, heap_push, heap_replace, new_blocks
from binpack_cli.model.buffers cimport at

cdef enum:
    SEARCHES = 16


cdef struct NearlyFullBins:
    Block* blocks
    Py_ssize_t size
    int64_t limit  # every room in it is below this, and so are fewer than SEARCHES weights


cdef inline NearlyFullBins* new_nearly_full_bins(Job job) except NULL:
    cdef NearlyFullBins* nearly_full = <NearlyFullBins*>job.allocate(sizeof(NearlyFullBins))
    cdef Block* lightest = new_blocks(job, SEARCHES)
    cdef Heap heap = Heap(lightest, 0)
    cdef Py_ssize_t item
    for item in range(job.count):
        if item < SEARCHES:
            heap_push(&heap, Block(at(job.weights, item), 0, 0))
        elif at(job.weights, item) < lightest[0].room:
            heap_replace(&heap, 0, Block(at(job.weights, item), 0, 0))
    nearly_full[0] = NearlyFullBins(new_blocks(job, job.count), 0, lightest[0].room)
    return nearly_full


cdef inline void add_nearly_full(NearlyFullBins* nearly_full, Block block) noexcept:
    nearly_full.blocks[nearly_full.size] = block
    nearly_full.size += 1


# Remove and return the bin with the least room for `weight`. Its number is −1 if none has room.
# As in the tree, the latest to arrive wins a tie, so it makes no difference which bins are kept here.
cdef inline Block take_nearly_full(NearlyFullBins* nearly_full, int64_t weight) noexcept:
    cdef Py_ssize_t position, chosen = -1
    cdef uint64_t least_left = INT64_MAX  # unsigned, so too little room reads as more than this
    for position in range(nearly_full.size if weight < nearly_full.limit else 0):
        if <uint64_t>(nearly_full.blocks[position].room - weight) <= least_left:
            chosen, least_left = position, nearly_full.blocks[position].room - weight
    if chosen < 0:
        return Block(0, -1, 0)
    cdef Block found = nearly_full.blocks[chosen]
    nearly_full.size -= 1
    memmove(nearly_full.blocks + chosen, nearly_full.blocks + chosen + 1, (nearly_full.size - chosen) * sizeof(Block))
    return found
