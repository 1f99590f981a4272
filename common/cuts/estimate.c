#include "common/cuts/estimate.h"

#include "common/memory.h"
#include "common/solver/lp_state.h"

/* The share of inequalities that bind at an optimum, as a rule. */
#define BINDING 0.3

typedef struct {
    double rows, columns, entries;
    double touches; /* shared rows that are likely to bind */
    double load;    /* the same, each shared out among those who touch it */
    int seen_by;    /* the last row or column that counted it, plus one */
} Tally;

typedef struct {
    const Pattern *pattern;
    const Cut *cut;
    Tally *blocks;
    int *owner; /* by column: its first block, or SHARED */
    int shared;
    double binding;
} Survey;

/* A column in several blocks is copied into each, and a row ties each copy to the one before. */
static void survey_column(Survey *s, int j)
{
    Tally *last = NULL;
    s->owner[j] = SHARED;
    FOR_COLUMN (e, s->pattern->program, j) {
        int block = s->cut->of_row[e->index];
        Tally *tally = block == SHARED ? NULL : &s->blocks[block];
        if (!tally || (tally->entries++, tally->seen_by == j + 1))
            continue;
        tally->seen_by = j + 1;
        tally->columns++;
        s->owner[j] = last ? s->owner[j] : block;
        for (int end = 0; last && end < 2; end++) {
            (end ? tally : last)->touches++;
            (end ? tally : last)->load += 0.5;
        }
        s->shared += last != NULL;
        s->binding += last != NULL;
        last = tally;
    }
}

static void survey_shared_row(Survey *s, int i, int *touchers)
{
    Range range = s->pattern->program->rows[i];
    double binds = range.lower == range.upper ? 1 : BINDING;
    int count = 0;
    FOR_COLUMN (e, &s->pattern->by_row, i) {
        int block = s->owner[e->index];
        if (block != SHARED && s->blocks[block].seen_by != -i - 1) {
            s->blocks[block].seen_by = -i - 1;
            touchers[count++] = block;
        }
    }
    for (int t = 0; t < count; t++) {
        s->blocks[touchers[t]].touches += binds;
        s->blocks[touchers[t]].load += binds / count;
    }
    s->shared++;
    s->binding += binds;
}

/* A round reveals one more corner of each division. The master needs about as many of a division's
 * corners as its share of the binding rows, and several rounds go to each. */
static Estimate add_up(const Survey *s)
{
    Estimate estimate = {.shared = s->shared};
    double load = 0, entries = 0, master_entries = 0, first_round = 0;
    for (const Tally *t = s->blocks; t < s->blocks + s->cut->count; t++) {
        double step = lp_step_work(t->rows, t->columns, t->entries);
        estimate.divisions += t->rows > 0;
        estimate.largest_share = larger(estimate.largest_share, t->entries);
        estimate.round += LP_WORK_TO_CALL + (2 * LP_STEPS_TO_START + 0.03 * t->rows) * step;
        first_round += t->rows * step;
        entries += t->entries;
        load = larger(load, t->load);
        master_entries += (1 + 2 * t->load) * t->touches / 3;
    }
    double rounds = s->shared == 0 ? 1 : 10 + 3 * load;
    double rows = s->binding + smaller(estimate.divisions, 2 * s->binding);
    double master = (LP_STEPS_TO_START + 0.3 * rows) * lp_step_work(rows, 4 * rows, master_entries);
    estimate.largest_share /= larger(entries, 1);
    estimate.work = first_round + rounds * (estimate.round + master);
    return estimate;
}

Estimate estimate_cut(const Pattern *pattern, const Cut *cut)
{
    Survey s = {pattern, cut, NEW(Tally, cut->count), NEW(int, pattern->program->column_count)};
    int *touchers = NEW(int, cut->count);
    for (int j = 0; j < pattern->program->column_count; j++)
        survey_column(&s, j);
    for (int k = 0; k < pattern->row_count; k++) {
        int i = pattern->rows[k];
        if (cut->of_row[i] == SHARED)
            survey_shared_row(&s, i, touchers);
        else
            s.blocks[cut->of_row[i]].rows++;
    }
    Estimate estimate = add_up(&s);
    free(touchers);
    free(s.blocks);
    free(s.owner);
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
