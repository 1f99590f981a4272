/* Choosing the blocks and their number. The natural cuts come first, since they cost one pass each.
 * Dearer ones are tried only while no good cut is known, and within a tenth of the allowance.
 *
 * A cut pays if it should take no more than half the whole model, and a second besides. Among those
 * that pay, the best has the least burden: few shared rows, and no large division. */
#include "common/base/limits.h"
#include "common/base/memory.h"
#include "common/input/cuts/estimate.h"
#include "common/input/cuts/search.h"

/* One division with more than this share is the whole model in disguise. */
#define LARGEST_SHARE 0.9
/* A cut with less burden than this is good enough to stop for. */
#define GOOD_BURDEN (1.0 / 3)
/* Without a name or a natural cut to go by, at most so many divisions are tried. */
enum { MOST_GUESSED = 16 };

typedef struct {
    const Pattern *pattern;
    const Names *row_names;
    double allowance, effort;
    Cut best;
    double score;
} CutSearch;

/* Whether the search may make so many more passes over the model. If so they are charged. */
static bool spend(CutSearch *s, int passes)
{
    double cost = passes * (s->pattern->total + s->pattern->program->column_count);
    if (cost > s->effort || s->score < GOOD_BURDEN)
        return false;
    s->effort -= cost;
    return true;
}

/* Keeps a copy of the cut if it is the best so far. */
static void judge(CutSearch *s, const Cut *cut)
{
    Estimate estimate = estimate_cut(s->pattern, cut);
    double score = cut_burden(s->pattern, estimate.shared, estimate.largest_share) +
                   0.5 * estimate.work / s->allowance;
    if (estimate.divisions < 2 || estimate.largest_share > LARGEST_SHARE ||
        estimate.work > s->allowance || score >= s->score)
        return;
    cut_free(&s->best);
    s->best = (Cut){cut->count, COPY(cut->of_row, s->pattern->program->row_count),
                    COPY(cut->size, cut->count)};
    s->score = score;
}

/* Crumbs are no divisions: blocks far smaller than the rest are swept into those. */
static int count_substantial(const Cut *cut)
{
    enum { CRUMB = 20 };
    double total = 0, squares = 0;
    for (int b = 0; b < cut->count; b++) {
        total += cut->size[b];
        squares += cut->size[b] * cut->size[b];
    }
    int count = 0;
    for (int b = 0; b < cut->count; b++)
        count += CRUMB * cut->size[b] * total >= squares;
    return (int)range_clamp((Range){2, MAX_DIVISIONS}, count);
}

/* Takes over the cut. Fewer blocks need fewer copies of linking columns. */
static void consider(CutSearch *s, Cut cut, bool links)
{
    cut_pack(s->pattern, &cut, count_substantial(&cut));
    judge(s, &cut);
    for (int count = 4 * MOST_GUESSED; links && count >= 2; count /= 2) {
        if (count < cut.count) {
            cut_pack(s->pattern, &cut, count);
            judge(s, &cut);
        }
    }
    cut_free(&cut);
}

static void try_sweeps(CutSearch *s, const Pattern *pattern)
{
    for (int way = 0; way < PLAIN_WAYS || spend(s, 5); way++) {
        int *rows = order_rows(pattern, s->row_names, way);
        if (!rows)
            return;
        consider(s, cut_by_sweep(pattern, rows), pattern != s->pattern);
        free(rows);
    }
}

static void try_linking_columns(CutSearch *s)
{
    int longest = longest_ordinary_column(s->pattern->program);
    if (longest == 0 || !spend(s, 15))
        return;
    Program rest = without_long_columns(s->pattern, longest);
    Pattern thinner = pattern_of(&rest);
    try_sweeps(s, &thinner);
    pattern_free(&thinner);
    program_free(&rest);
}

/* Takes over the cut. */
static void consider_refined(CutSearch *s, Cut cut, int count)
{
    cut_pack(s->pattern, &cut, count);
    double largest = 0;
    for (int b = 0; b < cut.count; b++)
        largest = larger(largest, cut.size[b]);
    cut_refine(s->pattern, &cut, 1.2 * largest, 20);
    judge(s, &cut);
    consider(s, cut_into_components(s->pattern, &cut), false);
    cut_free(&cut);
}

static void try_counts(CutSearch *s)
{
    const Pattern *pattern = s->pattern;
    for (int count = 2, levels = 1; count <= MOST_GUESSED; count *= 2, levels++) {
        for (int way = 0; way < PLAIN_WAYS && spend(s, 10); way++) {
            int *rows = order_rows(pattern, s->row_names, way);
            consider_refined(
                s, cut_by_growth(pattern, rows, pattern->row_count, 1.4 * pattern->total / count),
                count);
            free(rows);
        }
        if (spend(s, 40 * levels))
            consider_refined(s, cut_by_metis(pattern, count, 1), count);
    }
}

Cut search_for_gain(const Pattern *pattern, const Names *row_names, Budget *budget)
{
    /* The estimate of the whole can be twice too high, and a cut that is given up has spent this.
     */
    double allowance = estimate_whole(pattern) / 2 + WORK_PER_SECOND;
    CutSearch s = {pattern, row_names, allowance, allowance / 10, .score = INFINITY};
    if (pattern->row_count > 1) {
        try_sweeps(&s, pattern);
        try_linking_columns(&s);
        try_counts(&s);
    }
    if (s.best.count > 0)
        *budget = (Budget){allowance, .of_cut = true};
    return s.best;
}
