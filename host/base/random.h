/* Seeded streams for generators and searches, from Philox4x32-10. Trials do not use these: their
 * draws are addressed by trial, adversary and step (kernels/philox.h). */
#ifndef FOREWATCH_BASE_RANDOM_H
#define FOREWATCH_BASE_RANDOM_H

#include <stdint.h>

/* Streams of one seed that differ in purpose or index are independent. Stored results depend on
 * these numbers: add to the end. */
enum random_purpose {
    RANDOM_GRAPH = 1,
    RANDOM_ROBOTS,
    RANDOM_ADVERSARIES,
    RANDOM_SUPPORT,
    RANDOM_SEARCH,
    RANDOM_STUDY,
    RANDOM_LAYOUT
};

struct random {
    uint64_t seed, index;
    uint32_t purpose, block, words[4];
    int left;
};

struct random random_stream(uint64_t seed, enum random_purpose purpose, uint64_t index);
uint32_t random_word(struct random *stream);
uint64_t random_seed(struct random *stream); /* 53 bits, so that it survives any JSON reader */
int random_below(struct random *stream, int bound); /* uniform on 0..bound-1, without bias */
double random_unit(struct random *stream);          /* uniform on [0, 1) */

#endif
