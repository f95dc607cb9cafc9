#include "policy/replan/memo.h"

#include <string.h>

#include "base/memory.h"

enum { BYTES_PER_SLOT = 128 };

struct memo_slot {
    uint32_t hash;
    uint32_t key; /* where it begins in `words`, just after its size; 0 in an empty slot */
};

bool memo_init(struct memo *memo, size_t bytes)
{
    *memo = (struct memo){.slot_count = bytes / BYTES_PER_SLOT};
    memo->capacity = (bytes - memo->slot_count * sizeof *memo->slots) / sizeof *memo->words;
    memo->slots = NEW_ARRAY(struct memo_slot, memo->slot_count);
    memo->words = memory_aligned(memo->capacity, sizeof *memo->words);
    return memo->slots && memo->words;
}

void memo_free(struct memo *memo)
{
    free(memo->words);
    free(memo->slots);
    *memo = (struct memo){0};
}

/* The key's slot, or the empty one where it belongs, by linear probing. */
static struct memo_slot *slot_of(const struct memo *memo, const int32_t *key, size_t size,
                                 uint32_t *hash)
{
    uint64_t mixed = size;
    for (size_t k = 0; k < size; k++)
        mixed = ((mixed << 23 | mixed >> 41) ^ (uint32_t)key[k]) * 0x9E3779B97F4A7C15U;
    *hash = (uint32_t)(mixed >> 32);
    for (size_t i = *hash % memo->slot_count;; i = (i + 1) % memo->slot_count) {
        struct memo_slot *slot = &memo->slots[i];
        if (!slot->key || (slot->hash == *hash && (size_t)memo->words[slot->key - 1] == size &&
                           memcmp(memo->words + slot->key, key, size * sizeof *key) == 0))
            return slot;
    }
}

const int32_t *memo_find(const struct memo *memo, const int32_t *key, size_t key_size)
{
    uint32_t hash;
    const struct memo_slot *slot = slot_of(memo, key, key_size, &hash);
    return slot->key ? memo->words + slot->key + key_size : NULL;
}

int32_t *memo_add(struct memo *memo, const int32_t *key, size_t key_size, size_t value_size)
{
    const size_t size = 1 + key_size + value_size;
    if (size > memo->capacity)
        return NULL;
    if (memo->used + size > memo->capacity || 2 * memo->entry_count >= memo->slot_count) {
        memset(memo->slots, 0, memo->slot_count * sizeof *memo->slots);
        memo->used = memo->entry_count = 0;
    }
    uint32_t hash;
    struct memo_slot *slot = slot_of(memo, key, key_size, &hash);
    *slot = (struct memo_slot){hash, (uint32_t)memo->used + 1};
    memo->words[memo->used] = (int32_t)key_size;
    memcpy(memo->words + slot->key, key, key_size * sizeof *key);
    memo->used += size;
    memo->entry_count++;
    return memo->words + slot->key + key_size;
}
