#include "base/random.h"

#include <string.h>

#include <Random123/philox.h>

/* Trials never set this bit of the last counter word, so the two uses of a seed cannot meet. */
static const uint32_t NOT_A_TRIAL = 1U << 31;

struct random random_stream(uint64_t seed, enum random_purpose purpose, uint64_t index)
{
    return (struct random){.seed = seed, .index = index, .purpose = NOT_A_TRIAL | purpose};
}

uint32_t random_word(struct random *stream)
{
    if (stream->left == 0) {
        const philox4x32_key_t key = {{(uint32_t)stream->seed, (uint32_t)(stream->seed >> 32)}};
        const philox4x32_ctr_t counter = {{(uint32_t)stream->index, stream->block++,
                                           (uint32_t)(stream->index >> 32), stream->purpose}};
        const philox4x32_ctr_t block = philox4x32(counter, key);
        memcpy(stream->words, block.v, sizeof stream->words);
        stream->left = 4;
    }
    return stream->words[--stream->left];
}

uint64_t random_seed(struct random *stream)
{
    const uint64_t high = random_word(stream);
    return high << 21 | random_word(stream) >> 11;
}

int random_below(struct random *stream, int bound)
{
    const uint32_t range = (uint32_t)bound, uneven = -range % range;
    uint32_t word = random_word(stream);
    while (word < uneven)
        word = random_word(stream);
    return (int)(word % range);
}

double random_unit(struct random *stream)
{
    return (double)random_seed(stream) * 0x1p-53;
}
