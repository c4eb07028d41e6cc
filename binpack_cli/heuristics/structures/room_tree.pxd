# A B+ tree of bins ordered by room, for capacities too large for a table.
#
# An inner node's key is the largest room under that child. The last entry of the tree is a bin −1 with endless room,
# so every search finds something. Nodes are freed when empty and never merged: a split needs HALF insertions,
# which bounds both the memory and the height.

from libc.stdint cimport INT64_MAX, int32_t, int64_t
from libc.string cimport memcpy, memmove

from binpack_cli.heuristics.job cimport Job
from binpack_cli.heuristics.structures.heap cimport Block
from binpack_cli.heuristics.structures.machine cimport prefetch

cdef enum:
    HALF = 16
    FULL = 32
    BATCH = 16


cdef struct Node:
    int64_t rooms[FULL]  # rising, then INT64_MAX
    int32_t values[FULL]  # bins in a leaf, children elsewhere
    int32_t count


cdef struct RoomTree:
    Node* nodes
    int32_t used
    int32_t spare  # freed nodes, linked through `count`
    int32_t root
    int height
    # The way that the latest search took, from the leaf up.
    int32_t path[16]
    int slots[16]
    # Nearly full bins pile up in leaves all over memory and are rarely asked for. They are inserted in batches,
    # which wait for memory together.
    Block deferred[BATCH]
    int deferred_count
    int64_t deferred_room  # the most among them, or −1
    int64_t nearly_full


cdef inline RoomTree* new_room_tree(Job job, Py_ssize_t most_insertions) except NULL:
    cdef RoomTree* tree = <RoomTree*>job.allocate(sizeof(RoomTree))
    tree.nodes = <Node*>job.reserve((most_insertions // (HALF - 1) + 16) * sizeof(Node))
    tree.used, tree.spare, tree.height = 0, -1, 0
    tree.deferred_count, tree.deferred_room, tree.nearly_full = 0, -1, job.capacity >> 8
    _grow(tree, -1)
    return tree


# Remove and return the bin with the least room for `weight`. Its number is −1 if none has room.
cdef inline Block take_tightest(RoomTree* tree, int64_t weight) noexcept:
    if weight <= tree.deferred_room:
        _insert_deferred(tree)
    _search(tree, weight)
    cdef int level = 0
    cdef Node* node = tree.nodes + tree.path[0]
    cdef Block found = Block(node.rooms[tree.slots[0]], node.values[tree.slots[0]], 1)
    if found.first < 0:
        return found
    while node.count == 1:
        node.count, tree.spare = tree.spare, tree.path[level]
        level += 1
        node = tree.nodes + tree.path[level]
    cdef int slot = tree.slots[level]
    node.count -= 1
    _shift(node, slot, slot + 1, node.count - slot)
    node.rooms[node.count] = INT64_MAX
    cdef int64_t largest = node.rooms[node.count - 1]
    cdef bint was_last = slot == node.count
    while was_last and level + 1 < tree.height:
        level += 1
        node, slot = tree.nodes + tree.path[level], tree.slots[level]
        node.rooms[slot] = largest
        was_last = slot == node.count - 1
    return found


cdef inline void tree_insert(RoomTree* tree, int64_t room, int32_t number) noexcept:
    if room > tree.nearly_full or tree.height < 4:
        _insert(tree, room, number)
        return
    tree.deferred[tree.deferred_count] = Block(room, number, 1)
    tree.deferred_count += 1
    tree.deferred_room = max(tree.deferred_room, room)
    if tree.deferred_count == BATCH:
        _insert_deferred(tree)


cdef inline void _insert_deferred(RoomTree* tree) noexcept:
    cdef Node* reached[BATCH]
    cdef Node* node
    cdef int level, entry, line
    for level in range(tree.height - 1):
        for entry in range(tree.deferred_count):
            node = reached[entry] if level else tree.nodes + tree.root
            reached[entry] = tree.nodes + node.values[_slot(node, tree.deferred[entry].room)]
            for line in range(7):
                prefetch(reached[entry], 64 * line)
    for entry in range(tree.deferred_count):
        _insert(tree, tree.deferred[entry].room, tree.deferred[entry].first)
    tree.deferred_count, tree.deferred_room = 0, -1


cdef inline void _insert(RoomTree* tree, int64_t room, int32_t value) noexcept:
    cdef int level = 0, slot
    cdef Node* node
    _search(tree, room)
    while True:
        node, slot = tree.nodes + tree.path[level], tree.slots[level]
        _shift(node, slot + 1, slot, node.count - slot)
        node.rooms[slot], node.values[slot] = room, value
        node.count += 1
        if node.count < FULL:
            return
        room = node.rooms[HALF - 1]
        value = _split(tree, node)
        level += 1
        if level == tree.height:
            _grow(tree, tree.root)


cdef inline void _search(RoomTree* tree, int64_t room) noexcept:
    cdef int32_t index = tree.root
    cdef int level, slot
    for level in range(tree.height - 1, -1, -1):
        slot = _slot(tree.nodes + index, room)
        tree.path[level], tree.slots[level] = index, slot
        index = tree.nodes[index].values[slot]


# The first entry with at least `room`.
cdef inline int _slot(const Node* node, int64_t room) noexcept:
    cdef int offset, start = 8 * ((node.rooms[7] < room) + (node.rooms[15] < room) + (node.rooms[23] < room))
    cdef int slot = start
    for offset in range(7):
        slot += node.rooms[start + offset] < room
    return slot


cdef inline void _shift(Node* node, int target, int source, int count) noexcept:
    memmove(node.rooms + target, node.rooms + source, count * sizeof(int64_t))
    memmove(node.values + target, node.values + source, count * sizeof(int32_t))


cdef inline void _cut(Node* node, int count) noexcept:
    cdef int slot
    node.count = count
    for slot in range(count, FULL):
        node.rooms[slot] = INT64_MAX


cdef inline int32_t _new_node(RoomTree* tree) noexcept:
    cdef int32_t index = tree.spare
    if index < 0:
        tree.used += 1
        return tree.used - 1
    tree.spare = tree.nodes[index].count
    return index


# Move the lower half of a full node to a new one, and return that.
cdef inline int32_t _split(RoomTree* tree, Node* node) noexcept:
    cdef int32_t lower = _new_node(tree)
    memcpy(tree.nodes + lower, node, sizeof(Node))
    _cut(tree.nodes + lower, HALF)
    _shift(node, 0, HALF, HALF)
    _cut(node, HALF)
    return lower


# Put a new root above `child`.
cdef inline void _grow(RoomTree* tree, int32_t child) noexcept:
    tree.root = _new_node(tree)
    cdef Node* root = tree.nodes + tree.root
    _cut(root, 0)
    root.values[0], root.count = child, 1
    tree.path[tree.height], tree.slots[tree.height] = tree.root, 0
    tree.height += 1
