/* Local search on a cut. Moves that gain nothing are taken too, since they lead off a plateau. */
#include "common/base/memory.h"
#include "common/base/random.h"
#include "common/input/cuts/cut.h"

enum { MOST_PASSES = 40, MOST_IDLE_PASSES = 12 };

typedef struct {
    const Pattern *pattern;
    Cut *cut;
    double cap;
    int *owner;  /* by column: its block, while holds[] is not 0 */
    int *holds;  /* by column: the rows of that block in which it lies */
    int *holder; /* by column: the exclusive or of those rows, which is the row if there is one */
    Random random;
} Refiner;

static void move_row(Refiner *r, int row, int block)
{
    int change = block == SHARED ? -1 : 1;
    r->cut->size[block == SHARED ? r->cut->of_row[row] : block] +=
        change * pattern_length(r->pattern, row);
    r->cut->of_row[row] = block;
    FOR_COLUMN (e, &r->pattern->by_row, row) {
        r->holds[e->index] += change;
        r->holder[e->index] ^= row;
        r->owner[e->index] = block == SHARED ? r->owner[e->index] : block;
    }
}

/* Whether at most one row stands in the way of this row's joining the block. *rival is
 * it, or -1. */
static bool find_rival(const Refiner *r, int row, int block, int *rival)
{
    *rival = -1;
    FOR_COLUMN (e, &r->pattern->by_row, row) {
        if (r->holds[e->index] == 0 || r->owner[e->index] == block)
            continue;
        if (r->holds[e->index] > 1 || (*rival >= 0 && *rival != r->holder[e->index]))
            return false;
        *rival = r->holder[e->index];
    }
    return true;
}

/* The block of one of the row's columns, or any block if none of them has one. */
static int draw_block(Refiner *r, int row)
{
    Sparse columns = program_column(&r->pattern->by_row, row);
    int start = random_int(&r->random, 0, columns.count - 1);
    for (int k = 0; k < columns.count; k++) {
        int j = columns.entries[(start + k) % columns.count].index;
        if (r->holds[j] > 0)
            return r->owner[j];
    }
    return random_int(&r->random, 0, r->cut->count - 1);
}

/* Returns whether there is now one shared row fewer. */
static bool try_row(Refiner *r, int row)
{
    int block = draw_block(r, row), rival = -1;
    if (r->cut->size[block] + pattern_length(r->pattern, row) > r->cap ||
        !find_rival(r, row, block, &rival))
        return false;
    if (rival >= 0) {
        if (r->cut->size[r->cut->of_row[rival]] <= pattern_length(r->pattern, rival))
            return false;
        move_row(r, rival, SHARED);
    }
    move_row(r, row, block);
    return rival < 0;
}

void cut_refine(const Pattern *pattern, Cut *cut, double cap)
{
    int n = pattern->program->column_count;
    Refiner r = {pattern, cut, cap, NEW(int, n), NEW(int, n), NEW(int, n), {1}};
    memset(cut->size, 0, (size_t)cut->count * sizeof *cut->size);
    for (int k = 0; k < pattern->row_count; k++)
        if (cut->of_row[pattern->rows[k]] != SHARED)
            move_row(&r, pattern->rows[k], cut->of_row[pattern->rows[k]]);
    for (int pass = 0, idle = 0; cut->count > 0 && pass < MOST_PASSES && idle++ < MOST_IDLE_PASSES;
         pass++)
        for (int k = 0; k < pattern->row_count; k++)
            if (cut->of_row[pattern->rows[k]] == SHARED && try_row(&r, pattern->rows[k]))
                idle = 0;
    free(r.owner);
    free(r.holds);
    free(r.holder);
}
