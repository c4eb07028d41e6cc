/* Advice to the operating system about memory. Where it is not understood, nothing happens. */
#pragma once
#include <stdint.h>
#include <stdlib.h>
#ifdef __linux__
#include <sys/mman.h>
#include <unistd.h>
#endif
#ifdef __GLIBC__
#include <malloc.h>
#endif

#define HUGE_PAGE (2 << 20)

/* Faulting a large array in by 4 KiB pages costs more than Next-Fit does. NumPy gives the same advice. */
static inline void prefer_huge_pages(void *start, size_t size) {
#ifdef MADV_HUGEPAGE
    if (size >= HUGE_PAGE) {
        uintptr_t page = (uintptr_t)sysconf(_SC_PAGESIZE), skip = (uintptr_t)start % page;
        madvise((char *)start - skip, size + skip, MADV_HUGEPAGE);
    }
#endif
}

/* Hand freed memory back, so that its next use shows as growth of the resident set. */
static inline void return_free_pages(void) {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}
