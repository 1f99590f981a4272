/* Finding a given number of blocks: several cuts are made, and the best is kept. */
#include "common/cuts/estimate.h"
#include "common/cuts/search.h"
#include "common/memory.h"

/* METIS gets several tries below METIS_ENTRIES, and none if its parts would be tiny. Local search
 * on each cut may read about REFINING_WORK entries. */
enum {
    METIS_SEEDS = 3,
    METIS_ENTRIES = 200000,
    VERTICES_PER_PART = 12,
    MOST_PASSES = 60,
    FEW_LINKS = 100
};
#define REFINING_WORK 3e6

typedef struct {
    Cut cut;
    int shared;
    double largest, average;
} Candidate;

/* How many times the average a block may be, and still count as balanced. */
static double tolerated_imbalance(int count)
{
    return 1 + 0.3 * log2(count);
}

static Candidate assess(const Pattern *pattern, Cut cut)
{
    Candidate candidate = {cut};
    for (int k = 0; k < pattern->row_count; k++)
        candidate.shared += cut.of_row[pattern->rows[k]] == SHARED;
    for (int b = 0; b < cut.count; b++) {
        candidate.largest = larger(candidate.largest, cut.size[b]);
        candidate.average += cut.size[b] / cut.count;
    }
    return candidate;
}

static double excess(const Candidate *c)
{
    return c->cut.count == 0
               ? 1
               : larger(1, c->largest / c->average / tolerated_imbalance(c->cut.count));
}

/* More blocks come first, and then fewer shared rows, with a steep penalty for imbalance. */
static bool is_better(const Candidate *a, const Candidate *b)
{
    if (a->cut.count != b->cut.count)
        return a->cut.count > b->cut.count;
    double cost_a = (a->shared + 1) * pow(excess(a), 4),
           cost_b = (b->shared + 1) * pow(excess(b), 4);
    return cost_a != cost_b ? cost_a < cost_b : a->largest < b->largest;
}

/* Takes over the cut. */
static void consider(const Pattern *pattern, Cut cut, int wanted, Candidate *best)
{
    cut_pack(pattern, &cut, wanted);
    Candidate raw = assess(pattern, cut);
    cut_refine(pattern, &cut, larger(raw.largest, raw.average * tolerated_imbalance(wanted)),
               (int)range_clamp((Range){2, MOST_PASSES}, REFINING_WORK / pattern->total));
    Candidate candidate = assess(pattern, cut);
    bool better = is_better(&candidate, best);
    cut_free(better ? &best->cut : &cut);
    if (better)
        *best = candidate;
}

static Candidate cut_into(const Pattern *pattern, const Names *row_names, int wanted)
{
    static const double caps[] = {4, 2, 1.4, 1, 0.7, 0.5, 0.25, 0.1}; /* times an even share */
    Candidate best = {0};
    int *rows = NULL;
    for (int way = 0; (rows = order_rows(pattern, row_names, way)); way++) {
        consider(pattern, cut_by_sweep(pattern, rows), wanted, &best);
        for (int c = 0; way < PLAIN_WAYS && c < LENGTH(caps); c++)
            consider(
                pattern,
                cut_by_growth(pattern, rows, pattern->row_count, caps[c] * pattern->total / wanted),
                wanted, &best);
        free(rows);
    }
    int seeds = pattern->total > METIS_ENTRIES ? 1 : METIS_SEEDS;
    bool divisible = wanted > 1 && pattern->program->column_count / wanted >= VERTICES_PER_PART;
    for (int seed = 1; divisible && seed <= seeds; seed++)
        consider(pattern, cut_by_metis(pattern, wanted, seed), wanted, &best);
    return best;
}

static Candidate cut_without_long_columns(const Pattern *pattern, const Names *row_names,
                                          int wanted, int longest)
{
    Program rest = without_long_columns(pattern, longest);
    Pattern thinner = pattern_of(&rest);
    Candidate candidate = cut_into(&thinner, row_names, wanted);
    if (candidate.cut.count > 0)
        candidate.shared = estimate_cut(pattern, &candidate.cut).shared;
    pattern_free(&thinner);
    program_free(&rest);
    return candidate;
}

/* A few linking columns can be far cheaper than the rows that they lie in. */
static void try_linking_columns(const Pattern *pattern, const Names *row_names, int wanted,
                                Candidate *best)
{
    int longest = longest_ordinary_column(pattern->program);
    if (longest == 0)
        return;
    Candidate other = cut_without_long_columns(pattern, row_names, wanted, longest);
    bool better = is_better(&other, best);
    cut_free(better ? &best->cut : &other.cut);
    *best = better ? other : *best;
}

/* Where long columns hold a model together they become linking columns, unless that takes far more
 * new rows than it had. */
Cut search_for_count(const Pattern *pattern, const Names *row_names, int wanted)
{
    Candidate best = cut_into(pattern, row_names, wanted);
    try_linking_columns(pattern, row_names, wanted, &best);
    for (int longest = pattern->row_count; best.cut.count < wanted && longest > 0;) {
        Candidate other = cut_without_long_columns(pattern, row_names, wanted, longest /= 4);
        bool better =
            other.cut.count > best.cut.count && other.shared <= 2 * pattern->row_count + FEW_LINKS;
        cut_free(better ? &best.cut : &other.cut);
        best = better ? other : best;
    }
    return best.cut;
}
