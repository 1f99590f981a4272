/* Masked amounts. Each is a fixed-point number modulo 2^192, with 96 bits after the point, so masks
 * cancel exactly and a double within the input's limits loses nothing that matters. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { FIXED_WORDS = 3, FIXED_BYTES = 8 * FIXED_WORDS, FIXED_WHOLE_BITS = 95, SEED_BYTES = 32 };

#define FIXED_RESOLUTION 0x1p-96

typedef struct {
    uint64_t words[FIXED_WORDS]; /* the least first */
} Fixed;

typedef struct {
    unsigned char bytes[SEED_BYTES];
} Seed;

/* A vector by shared row, in rising order. */
typedef struct {
    int count;
    struct MaskedEntry {
        int index;
        Fixed value;
    } * entries;
} Masked;

Fixed fixed_of(double amount);
double fixed_amount(Fixed fixed);
Fixed fixed_add(Fixed a, Fixed b);
Fixed fixed_subtract(Fixed a, Fixed b);
Fixed fixed_times(Fixed a, uint32_t factor);
/* On the wire, the most significant byte comes first. */
void fixed_write(Fixed fixed, unsigned char bytes[FIXED_BYTES]);
Fixed fixed_read(const unsigned char bytes[FIXED_BYTES]);
/* The same for only its last `size` bytes, a multiple of 4. The others are zero. */
Fixed fixed_read_low(const unsigned char *bytes, int size);
/* The signed number that its last `size` bytes stand for. */
Fixed fixed_extend(Fixed fixed, int size);

/* From the operating system's generator. */
Seed seed_draw(void);
bool seed_is_set(const Seed *seed);
/* The seed's mask for a shared row: uniform, to anybody without the seed. */
Fixed seed_mask(const Seed *seed, int row);

void masked_add(Masked *vector, int index, Fixed value);
/* NULL if there is no such entry. */
Fixed *masked_find(const Masked *vector, int index);
void masked_sort(Masked *vector);
/* Adds the amounts row by row. */
void masked_accumulate(Masked *sum, const Masked *more);
void masked_free(Masked *vector);
