# Finds the positions of integer ids that are too far apart for a plain table.

cdef class Lookup:
    """A hash table of positions in an array of distinct keys, half full: 8 bytes a key."""

    cdef const int64_t[::1] keys
    cdef int32_t[::1] slots
    cdef uint64_t size

    def __cinit__(self, const int64_t[::1] keys not None):
        cdef int64_t position
        cdef Pulse pulse = Pulse(0, 0, False)
        self.keys, self.size = keys, 2 * keys.shape[0] + 1
        self.slots = np.full(self.size, -1, np.int32)
        with nogil:
            for position in range(keys.shape[0]):
                self.slots[self.slot_of(keys[position])] = <int32_t>position
                beat(&pulse, 1)

    cdef inline uint64_t home(self, int64_t key) noexcept nogil:
        return (mix(<uint64_t>key) >> 32) * self.size >> 32

    cdef inline uint64_t slot_of(self, int64_t key) noexcept nogil:
        cdef uint64_t slot = self.home(key)
        while self.slots[slot] >= 0 and self.keys[self.slots[slot]] != key:
            slot = 0 if slot + 1 == self.size else slot + 1
        return slot

    def find(self, const int64_t[::1] wanted not None):
        """The position of each of these keys, or -1."""
        cdef int64_t i, count = wanted.shape[0]
        cdef int32_t[::1] positions = np.empty(count, np.int32)
        with nogil:
            for i in range(count):
                if i + 32 < count:
                    prefetch(&self.slots[self.home(wanted[i + 32])])
                    prefetch(&self.keys[max(0, self.slots[self.home(wanted[i + 16])])])
                positions[i] = self.slots[self.slot_of(wanted[i])]
        return positions.base
