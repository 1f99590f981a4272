#include "common/model/second_costs.h"

#include <endian.h>
#include <sodium.h>

#include "common/base/memory.h"
#include "common/model/scale.h"

/* Strengths of very different sizes leave fewer near-ties, and so need fewer rounds. The push is
 * toward the lower bound, unless that is farther from zero than the upper. */
static double push(Range range, double unit, uint64_t bits)
{
    enum { SIZES = 6 };
    double strength =
        ldexp(1 + (double)(bits >> 12) * 0x1p-52, (int)((bits & 0xfff) % SIZES)) / unit;
    if (range_is_point(range) || range_is_free(range_without_distant_ends(range)))
        return 0;
    return fabs(range.lower) <= fabs(range.upper) ? strength : -strength;
}

static void hash_number(crypto_generichash_state *hash, double number)
{
    uint64_t bits = 0;
    number += 0; /* one zero only */
    memcpy(&bits, &number, sizeof bits);
    bits = htole64(bits);
    crypto_generichash_update(hash, (const unsigned char *)&bits, sizeof bits);
}

uint64_t *secret_words(const Part *part, int number, int count)
{
    const Program *program = &part->model.program;
    unsigned char seed[randombytes_SEEDBYTES];
    crypto_generichash_state hash;
    crypto_generichash_init(&hash, NULL, 0, sizeof seed);
    hash_number(&hash, number);
    for (int k = 0; k < program->column_count + part->private_rows; k++) {
        hash_number(&hash, program_range(program, k).lower);
        hash_number(&hash, program_range(program, k).upper);
    }
    for (int j = 0; j < program->column_count; j++) {
        hash_number(&hash, model_sign(&part->model) * program->columns[j].cost);
        FOR_COLUMN (e, program, j) {
            hash_number(&hash, e->index);
            hash_number(&hash, e->value);
        }
    }
    crypto_generichash_final(&hash, seed, sizeof seed);
    uint64_t *words = NEW(uint64_t, count);
    randombytes_buf_deterministic(words, (size_t)count * sizeof *words, seed);
    for (int k = 0; k < count; k++)
        words[k] = le64toh(words[k]);
    return words;
}

double *second_costs_draw(const Part *part, int number)
{
    const Program *program = &part->model.program;
    int n = program->column_count, rows = part->private_rows;
    uint64_t *words = secret_words(part, number, n + rows);
    double *unit = scale_units(program, program->row_count);
    double *cost = NEW(double, n), *row_push = NEW(double, rows);
    for (int i = 0; i < rows; i++)
        row_push[i] = push(program->rows[i], unit[n + i], words[n + i]);
    for (int j = 0; j < n; j++) {
        cost[j] = push(program->columns[j].range, unit[j], words[j]);
        FOR_COLUMN (e, program, j)
            if (e->index < rows)
                cost[j] += row_push[e->index] * e->value;
    }
    free(unit);
    free(words);
    free(row_push);
    return cost;
}
