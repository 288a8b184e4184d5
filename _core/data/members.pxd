# Nodes sorted by community, for the phases that give whole communities to threads.

from libc.stdint cimport int32_t, int64_t

from data.workspace cimport Workspace, new_ids


cdef struct Members:
    int32_t n
    int32_t chunk_size
    const int32_t* labels
    int32_t* nodes
    int32_t* first  # community c is nodes[first[c]] to nodes[first[c + 1] - 1]


cdef inline int sort_members(
    Members* members, Workspace* work, int32_t n, const int32_t* labels, const int32_t* order
) except -1 nogil:
    """Counting sort. Within a community nodes keep `order`, or without one ascend."""
    cdef int32_t* first = new_ids(work, <int64_t>n + 2, True)
    cdef int32_t* cursor = first + 1
    cdef int32_t* nodes = new_ids(work, n, False)
    cdef int32_t i, node
    for i in range(n):
        cursor[labels[i] + 1] += 1
    for i in range(n):
        cursor[i + 1] += cursor[i]
    for i in range(n):
        node = i if order == NULL else order[i]
        nodes[cursor[labels[node]]] = node
        cursor[labels[node]] += 1
    members[0] = Members(n, min(n // 64 + 1, 2048), labels, nodes, first)
    return 0


cdef inline int64_t chunk_count(const Members* members) noexcept nogil:
    return members.n // members.chunk_size + 1


cdef inline int32_t chunk_start(const Members* members, int64_t chunk) noexcept nogil:
    """Where in `nodes` a chunk begins: always at the start of a community."""
    cdef int64_t position = chunk * members.chunk_size
    cdef int32_t community
    if position >= members.n:
        return members.n
    community = members.labels[members.nodes[position]]
    return members.first[community + (members.first[community] < position)]
