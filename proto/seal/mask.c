#include "proto/seal/mask.h"

#include "common/base/memory.h"

#include <endian.h>
#include <math.h>
#include <sodium.h>

#define MODULUS 0x1p96

Fixed fixed_add(Fixed a, Fixed b)
{
    for (uint64_t w = 0, carry = 0; w < FIXED_WORDS; w++) {
        uint64_t sum = a.words[w] + b.words[w];
        a.words[w] = sum + carry;
        carry = sum < b.words[w] || a.words[w] < sum;
    }
    return a;
}

Fixed fixed_subtract(Fixed a, Fixed b)
{
    for (int w = 0; w < FIXED_WORDS; w++)
        b.words[w] = ~b.words[w];
    return fixed_add(fixed_add(a, b), (Fixed){{1}});
}

Fixed fixed_times(Fixed a, uint32_t factor)
{
    uint64_t carry = 0;
    for (int w = 0; w < FIXED_WORDS; w++) {
        uint64_t low = (a.words[w] & UINT32_MAX) * factor + carry;
        uint64_t high = (a.words[w] >> 32) * factor + (low >> 32);
        a.words[w] = high << 32 | (low & UINT32_MAX);
        carry = high >> 32;
    }
    return a;
}

/* What a 1 in each word stands for. */
static const double word_values[FIXED_WORDS] = {0x1p-96, 0x1p-32, 0x1p32};

Fixed fixed_of(double amount)
{
    Fixed fixed = {{0}};
    double rest = fabs(amount);
    if (rest >= MODULUS)
        rest = fmod(rest, MODULUS);
    for (int w = FIXED_WORDS - 1; w >= 0; w--) {
        fixed.words[w] = (uint64_t)(rest / word_values[w]);
        rest -= (double)fixed.words[w] * word_values[w];
    }
    return amount < 0 ? fixed_subtract((Fixed){{0}}, fixed) : fixed;
}

double fixed_amount(Fixed fixed)
{
    if ((fixed.words[0] | fixed.words[1] | fixed.words[2]) == 0)
        return 0;
    bool negative = fixed.words[FIXED_WORDS - 1] >> 63;
    if (negative)
        fixed = fixed_subtract((Fixed){{0}}, fixed);
    long double amount = 0;
    for (int w = 0; w < FIXED_WORDS; w++)
        amount += (long double)fixed.words[w] * word_values[w];
    return (double)(negative ? -amount : amount);
}

void fixed_write(Fixed fixed, unsigned char bytes[FIXED_BYTES])
{
    for (size_t w = 0; w < FIXED_WORDS; w++) {
        uint64_t word = htobe64(fixed.words[FIXED_WORDS - 1 - w]);
        memcpy(bytes + w * sizeof word, &word, sizeof word);
    }
}

Fixed fixed_read_low(const unsigned char *bytes, int size)
{
    Fixed fixed = {{0}};
    for (int half = 0, at = size - 4; at >= 0; half++, at -= 4) {
        uint32_t bits = 0;
        memcpy(&bits, bytes + at, sizeof bits);
        fixed.words[half / 2] |= (uint64_t)be32toh(bits) << 32 * (half % 2);
    }
    return fixed;
}

Fixed fixed_read(const unsigned char bytes[FIXED_BYTES])
{
    return fixed_read_low(bytes, FIXED_BYTES);
}

Fixed fixed_extend(Fixed fixed, int size)
{
    int top = 8 * size - 1;
    bool is_negative = fixed.words[top / 64] >> top % 64 & 1;
    for (int w = top / 64; w < FIXED_WORDS; w++) {
        uint64_t above = w == top / 64 ? ~UINT64_C(1) << top % 64 : UINT64_MAX;
        fixed.words[w] = is_negative ? fixed.words[w] | above : fixed.words[w] & ~above;
    }
    return fixed;
}

Seed seed_draw(void)
{
    Seed seed;
    if (sodium_init() < 0) /* only if its lock fails, and no mask is better than a weak one */
        abort();
    randombytes_buf(seed.bytes, sizeof seed.bytes);
    return seed;
}

bool seed_is_set(const Seed *seed)
{
    return !sodium_is_zero(seed->bytes, sizeof seed->bytes);
}

/* ChaCha20, with the row as its nonce. */
Fixed seed_mask(const Seed *seed, int row)
{
    unsigned char nonce[crypto_stream_chacha20_NONCEBYTES] = {0}, stream[FIXED_BYTES];
    for (int b = 0; b < 4; b++)
        nonce[b] = (unsigned char)(row >> 8 * b);
    crypto_stream_chacha20(stream, sizeof stream, nonce, seed->bytes);
    return fixed_read(stream);
}

void masked_add(Masked *vector, int index, Fixed value)
{
    APPEND(vector->entries, vector->count, (struct MaskedEntry){index, value});
}

static int by_index(const void *a, const void *b)
{
    return ((const struct MaskedEntry *)a)->index - ((const struct MaskedEntry *)b)->index;
}

Fixed *masked_find(const Masked *vector, int index)
{
    struct MaskedEntry key = {index}, *found = NULL;
    if (vector->count > 0)
        found = bsearch(&key, vector->entries, (size_t)vector->count, sizeof key, by_index);
    return found ? &found->value : NULL;
}

void masked_sort(Masked *vector)
{
    if (vector->count > 1)
        qsort(vector->entries, (size_t)vector->count, sizeof *vector->entries, by_index);
}

void masked_free(Masked *vector)
{
    free(vector->entries);
    *vector = (Masked){0};
}

void masked_accumulate(Masked *sum, const Masked *more)
{
    int old = sum->count;
    for (int k = 0; k < more->count; k++) {
        Masked known = {old, sum->entries};
        Fixed *value = masked_find(&known, more->entries[k].index);
        if (value)
            *value = fixed_add(*value, more->entries[k].value);
        else
            masked_add(sum, more->entries[k].index, more->entries[k].value);
    }
    masked_sort(sum);
}
