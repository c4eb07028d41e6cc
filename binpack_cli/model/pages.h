/* Advice to the operating system about memory. Where it is not understood, nothing happens. */
#pragma once
#include <stdint.h>
#include <stdlib.h>
#ifdef __linux__
#include <sys/mman.h>
#include <unistd.h>
#endif

#define HUGE_PAGE (2 << 20)

/* A first touch of 4 KiB pages costs more than Next-Fit does, and one huge page costs as much as about 64 of them.
   So an array gets a huge page wherever it fills at least this much of one. */
#define WORTH_A_HUGE_PAGE (HUGE_PAGE / 4)

/* NumPy gives the same advice. */
static inline void prefer_huge_pages(void *start, size_t size) {
#ifdef MADV_HUGEPAGE
    if (size >= HUGE_PAGE) {
        uintptr_t page = (uintptr_t)sysconf(_SC_PAGESIZE), skip = (uintptr_t)start % page;
        madvise((char *)start - skip, size + skip, MADV_HUGEPAGE);
    }
#endif
}

/* The bytes to allocate for `onto_huge_pages`. What the array does not use is never touched. */
static inline size_t padded_for_huge_pages(size_t size) {
#ifdef MADV_HUGEPAGE
    if (size >= WORTH_A_HUGE_PAGE) return size + 2 * HUGE_PAGE;
#endif
    return size;
}

typedef struct {
    char *array; /* where the array starts */
    char *huge;  /* the part of it that is on huge pages */
    size_t huge_size;
} Placement;

/* Place an array within a padded block so that all but its first `lead` bytes lie on huge pages. */
static inline Placement onto_huge_pages(char *block, size_t size, size_t lead) {
    Placement placement = {block, NULL, 0};
    if (padded_for_huge_pages(size) > size) {
        placement.array += -((uintptr_t)block + lead) % HUGE_PAGE;
        placement.huge = placement.array + lead;
        placement.huge_size = (size - lead + HUGE_PAGE - WORTH_A_HUGE_PAGE) / HUGE_PAGE * HUGE_PAGE;
        prefer_huge_pages(placement.huge, placement.huge_size);
    }
    return placement;
}

/* The advice would outlive the block, and a few bytes that malloc later wrote there would cost a whole huge page.
   The pages that are already there stay. */
static inline void withdraw_advice(Placement placement) {
#ifdef MADV_HUGEPAGE
    if (placement.huge_size) madvise(placement.huge, placement.huge_size, MADV_NOHUGEPAGE);
#endif
}

/* For a block whose end we will not see: get its pages now. One of 32 MiB has a mapping to itself, and takes the
   advice with it. */
static inline void touch_and_withdraw_advice(Placement placement) {
    if (placement.huge_size >= 16 * HUGE_PAGE) return;
    for (size_t offset = 0; offset < placement.huge_size; offset += HUGE_PAGE)
        ((volatile char *)placement.huge)[offset] = 0;
    withdraw_advice(placement);
}

/* Use huge pages only where they lie wholly within the array, so that they add nothing to its size. */
static inline void touch_as_huge_pages(char *start, size_t size) {
    size_t skip = -(uintptr_t)start % HUGE_PAGE;
    if (size < skip + HUGE_PAGE) return;
    Placement placement = {start, start + skip, (size - skip) / HUGE_PAGE * HUGE_PAGE};
    prefer_huge_pages(placement.huge, placement.huge_size);
    touch_and_withdraw_advice(placement);
}
