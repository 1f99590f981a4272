#include "common/input/cuts/estimate.h"

#include "common/base/memory.h"
#include "common/newton/interior.h"
#include "common/simplex/lp_state.h"

/* One division of the cut. */
typedef struct {
    double rows, columns, entries;
    double touches;            /* shared rows */
    double binding;            /* those of them that are likely to bind */
    double load;               /* the same, each shared out among those who touch it */
    int last_column, last_row; /* that counted it, plus one */
} Block;

typedef struct {
    const Pattern *pattern;
    const Cut *cut;
    Block *blocks;
    int *owner; /* by column: its first block, or SHARED */
    int shared;
    double binding;
} Census;

/* Counts a shared row that these blocks touch. An equation binds, and so does about one inequality
 * in three. */
static void count_shared_row(Census *census, const int *touchers, int count, bool is_equation)
{
    double binds = is_equation ? 1 : 1.0 / 3;
    census->shared++;
    census->binding += binds;
    for (int t = 0; t < count; t++) {
        Block *block = &census->blocks[touchers[t]];
        block->touches++;
        block->binding += binds;
        block->load += binds / count;
    }
}

/* A column in several blocks is copied into each, and an equation ties each copy to the last. */
static void count_column(Census *census, int j)
{
    int previous = SHARED;
    census->owner[j] = SHARED;
    FOR_COLUMN (e, census->pattern->program, j) {
        int b = census->cut->of_row[e->index];
        if (b == SHARED)
            continue;
        Block *block = &census->blocks[b];
        block->entries++;
        if (block->last_column == j + 1)
            continue;
        block->last_column = j + 1;
        block->columns++;
        if (previous == SHARED)
            census->owner[j] = b;
        else
            count_shared_row(census, (int[]){previous, b}, 2, true);
        previous = b;
    }
}

/* `touchers` is scratch by block. */
static void count_row(Census *census, int i, int *touchers)
{
    if (census->cut->of_row[i] != SHARED) {
        census->blocks[census->cut->of_row[i]].rows++;
        return;
    }
    int count = 0;
    FOR_COLUMN (e, &census->pattern->by_row, i) {
        int b = census->owner[e->index];
        if (b == SHARED || census->blocks[b].last_row == i + 1)
            continue;
        census->blocks[b].last_row = i + 1;
        touchers[count++] = b;
    }
    Range limits = census->pattern->program->rows[i];
    count_shared_row(census, touchers, count, limits.lower == limits.upper);
}

/* The optimum mixes about as many of a division's corners as its load, and it takes some three
 * rounds to find each. In a round each division makes a few steps of the simplex method, and the
 * master a step for every third of its rows. */
static double work_of_columns(const Census *census)
{
    double round = 0, load = 0, master_entries = 0;
    for (const Block *b = census->blocks; b < census->blocks + census->cut->count; b++) {
        double steps = 2 * LP_STEPS_TO_START + b->rows / 30;
        round += LP_WORK_TO_CALL + steps * lp_step_work(b->rows, b->columns, b->entries);
        load = larger(load, b->load);
        master_entries += (1 + 2 * b->load) * b->binding / 3;
    }
    double rows = census->binding + smaller(census->cut->count, 2 * census->binding);
    round += (LP_STEPS_TO_START + rows / 3) * lp_step_work(rows, 4 * rows, master_entries);
    return (10 + 3 * load) * round;
}

/* Forming and factorising a symmetric band, at the rates of common/newton/cholesky.h. */
static double dense_work(double rows, double band)
{
    return rows * band * (10 + band / 150);
}

/* In a step each division passes over its entries, and works out a dense matrix of slopes. Their
 * sum is dense too, or a band where the divisions form a chain. */
static double work_of_newton(const Census *census)
{
    double step = 0, widest = 0;
    for (const Block *b = census->blocks; b < census->blocks + census->cut->count; b++) {
        step += 100 * (b->entries + b->columns) + dense_work(b->touches, b->touches);
        widest = larger(widest, b->touches);
    }
    step += dense_work(census->shared, smaller(census->shared, 2 * widest));
    return USUAL_STEPS * step;
}

Estimate estimate_cut(const Pattern *pattern, const Cut *cut)
{
    Census census = {pattern, cut, NEW(Block, cut->count),
                     NEW(int, pattern->program->column_count)};
    int *touchers = NEW(int, cut->count);
    for (int j = 0; j < pattern->program->column_count; j++)
        count_column(&census, j);
    for (int k = 0; k < pattern->row_count; k++)
        count_row(&census, pattern->rows[k], touchers);
    Estimate estimate = {.shared = census.shared};
    double entries = 0, largest = 0;
    for (const Block *b = census.blocks; b < census.blocks + cut->count; b++) {
        estimate.divisions += b->rows > 0;
        entries += b->entries;
        largest = larger(largest, b->entries);
        /* Under either discovery, each division solves its own model once from scratch. */
        estimate.work += b->rows * lp_step_work(b->rows, b->columns, b->entries);
    }
    estimate.largest_share = largest / larger(entries, 1);
    if (census.shared > 0)
        estimate.work += smaller(work_of_columns(&census), work_of_newton(&census));
    free(touchers);
    free(census.blocks);
    free(census.owner);
    return estimate;
}

/* The simplex method takes about a step a row. Rows of one or two entries are mostly presolved. */
double estimate_whole(const Pattern *pattern)
{
    double rows = 0, entries = 0;
    for (int k = 0; k < pattern->row_count; k++) {
        int length = pattern_length(pattern, pattern->rows[k]);
        rows += length > 2;
        entries += length > 2 ? length : 0;
    }
    return rows * lp_step_work(rows, smaller(pattern->program->column_count, entries / 2), entries);
}
