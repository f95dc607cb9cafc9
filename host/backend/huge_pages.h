/* Large arrays that are read in many places at once miss the TLB less often on huge pages. */
#ifndef FOREWATCH_BACKEND_HUGE_PAGES_H
#define FOREWATCH_BACKEND_HUGE_PAGES_H

#include <stddef.h>
#include <stdint.h>
#include <sys/mman.h>

/* Only advice, for memory that has not been touched. Returns `memory`, which may be NULL. */
static inline void *prefer_huge_pages(void *memory, size_t bytes)
{
    enum { HUGE_PAGE = 1 << 21 };
    const size_t ahead = -(uintptr_t)memory % HUGE_PAGE;
    if (memory && bytes >= ahead + HUGE_PAGE)
        madvise((char *)memory + ahead, (bytes - ahead) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
    return memory;
}

#endif
