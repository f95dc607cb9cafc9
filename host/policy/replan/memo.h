/* A map from strings of words to strings of words, in bounded memory. Keys are kept and compared
 * whole, so a value is never mistaken for another's. When it is full it forgets everything, and
 * what is often asked for soon comes back. */
#ifndef FOREWATCH_POLICY_REPLAN_MEMO_H
#define FOREWATCH_POLICY_REPLAN_MEMO_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct memo {
    /* Entries, one after another: the size of the key, the key and the value. */
    int32_t *words;
    size_t used, capacity;
    struct memo_slot *slots;
    size_t entry_count, slot_count;
};

/* Takes at most `bytes`, which are from 1 kB to 4 GB. Free it also after a failure. */
bool memo_init(struct memo *memo, size_t bytes);
void memo_free(struct memo *memo);

/* The key's value, which lasts until the next memo_add(), or NULL. */
const int32_t *memo_find(const struct memo *memo, const int32_t *key, size_t key_size);

/* Room for the value of a key that is not there, to be filled in; NULL if it could never fit. */
int32_t *memo_add(struct memo *memo, const int32_t *key, size_t key_size, size_t value_size);

#endif
