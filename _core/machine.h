/* What the core needs from the compiler and the operating system. */
#ifndef GENLOUVAIN_MACHINE_H
#define GENLOUVAIN_MACHINE_H

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#ifdef __linux__
#include <sys/mman.h>
#endif

#ifdef __GNUC__
#define gl_prefetch(address) __builtin_prefetch(address)
#else
#define gl_prefetch(address) ((void)(address))
#endif

/* Large arrays are read at random, so huge pages save a TLB miss on most reads. */
static inline void *gl_allocate(size_t bytes, int zeroed) {
    void *block = zeroed ? calloc(bytes, 1) : malloc(bytes);
#ifdef MADV_HUGEPAGE
    if (block && bytes >= ((size_t)1 << 21)) {
        size_t skip = 4096 - (uintptr_t)block % 4096;
        madvise((char *)block + skip, bytes - skip, MADV_HUGEPAGE);
    }
#endif
    return block;
}

static inline double gl_seconds(void) {
    struct timespec now;
    timespec_get(&now, TIME_UTC);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* An integer that orders as the double does. */
static inline int64_t gl_ordinal(double value) {
    int64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits ^ (int64_t)((uint64_t)(bits >> 63) >> 1);
}

/* `condition ? yes : no` without a branch, for conditions that no predictor can learn. */
static inline int64_t gl_select(int condition, int64_t yes, int64_t no) {
    return no ^ ((yes ^ no) & -(int64_t)condition);
}

static inline void *gl_select_address(int condition, void *yes, void *no) {
    return (void *)(intptr_t)gl_select(condition, (intptr_t)yes, (intptr_t)no);
}

#endif
