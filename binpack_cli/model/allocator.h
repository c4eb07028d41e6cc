/* glibc's malloc serves a block from the heap, or from fresh pages if it is above a threshold. Faulting those in can
   double a time. The threshold rises with the blocks that the process has freed, unless the environment has fixed it.
   The first two functions bring it to its highest value. With another C library none of the three does anything. */
#pragma once
#include <stdlib.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#define LARGEST_HEAP_BLOCK (32 << 20)

static inline void set_malloc_options(void) {
#ifdef __GLIBC__
    mallopt(M_MMAP_THRESHOLD, LARGEST_HEAP_BLOCK);
    mallopt(M_TRIM_THRESHOLD, 2 * LARGEST_HEAP_BLOCK);
    /* These are the defaults, which the environment may have changed. */
    mallopt(M_MMAP_MAX, 65536);
    mallopt(M_TOP_PAD, 128 << 10);
    mallopt(M_PERTURB, 0);
#endif
}

static inline void free_a_large_block(void) {
#ifdef __GLIBC__
    void *volatile block = malloc(LARGEST_HEAP_BLOCK - (128 << 10));
    free(block);
#endif
}

static inline void trim_heap(void) {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}
