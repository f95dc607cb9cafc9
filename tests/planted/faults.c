/* Faults on purpose, to show that a sanitizer's report gets past Criterion. */
#include <limits.h>
#include <stdlib.h>

#include <criterion/criterion.h>

/* Several blocks, since a stale register can keep the last one reachable. */
Test(planted, leak)
{
    static void *volatile block;
    for (int i = 0; i < 8; i++)
        block = malloc(64);
    cr_assert_not_null(block);
}

Test(planted, overflow)
{
    volatile int largest = INT_MAX;
    volatile int sum = largest + 1;
    cr_assert_neq(sum, 0);
}
