/* Finding a given number of blocks: several cuts are made, and the best is kept. */
#include "common/base/memory.h"
#include "common/input/cuts/estimate.h"
#include "common/input/cuts/search.h"

/* Below METIS_ENTRIES, METIS gets several tries, which share 6% fewer rows on real models. Local
 * search on each cut may read about REFINING_WORK entries. */
enum { METIS_SEEDS = 3, METIS_ENTRIES = 200000 };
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

/* By what factor the largest block is too large, or 1. */
static double excess(const Candidate *c)
{
    if (c->cut.count == 0)
        return 1;
    return larger(1, c->largest / c->average / tolerated_imbalance(c->cut.count));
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

/* Frees the cut that is not kept. */
static void keep_one(Candidate *best, Candidate other, bool other_is_better)
{
    if (other_is_better) {
        cut_free(&best->cut);
        *best = other;
    } else {
        cut_free(&other.cut);
    }
}

/* Takes over the cut. */
static void consider(const Pattern *pattern, Cut cut, int wanted, Candidate *best)
{
    cut_pack(pattern, &cut, wanted);
    Candidate raw = assess(pattern, cut);
    double cap = larger(raw.largest, raw.average * tolerated_imbalance(wanted));
    cut_refine(pattern, &cut, cap, 2 + (int)(REFINING_WORK / larger(pattern->total, 1)));
    Candidate refined = assess(pattern, cut);
    keep_one(best, refined, is_better(&refined, best));
}

static Candidate cut_into(const Pattern *pattern, const Names *row_names, int wanted)
{
    Candidate best = {0};
    for (int way = 0;; way++) {
        int *rows = order_rows(pattern, row_names, way);
        if (!rows)
            break;
        consider(pattern, cut_by_sweep(pattern, rows), wanted, &best);
        /* Blocks may grow to four times an even share, to twice that share, and so on down to an
         * eighth. */
        for (int power = 2; way < PLAIN_WAYS && power >= -3; power--) {
            double cap = ldexp(pattern->total / wanted, power);
            consider(pattern, cut_by_growth(pattern, rows, pattern->row_count, cap), wanted, &best);
        }
        free(rows);
    }
    int seeds = pattern->total > METIS_ENTRIES ? 1 : METIS_SEEDS;
    for (int seed = 1; wanted > 1 && seed <= seeds; seed++)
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
    keep_one(best, other, is_better(&other, best));
}

/* Where long columns hold a model together they become linking columns, unless that takes far more
 * new rows than it had. */
Cut search_for_count(const Pattern *pattern, const Names *row_names, int wanted)
{
    enum { FEW_LINKS = 100 };
    Candidate best = cut_into(pattern, row_names, wanted);
    try_linking_columns(pattern, row_names, wanted, &best);
    for (int longest = pattern->row_count; best.cut.count < wanted && longest > 0;) {
        longest /= 4;
        Candidate other = cut_without_long_columns(pattern, row_names, wanted, longest);
        bool has_few_links = other.shared <= 2 * pattern->row_count + FEW_LINKS;
        keep_one(&best, other, other.cut.count > best.cut.count && has_few_links);
    }
    return best.cut;
}
