/* Finding blocks in a model that comes without any: several cuts are made, and the best is kept. */
#include "common/limits.h"
#include "common/memory.h"
#include "common/structure/cut.h"

enum { METIS_SEEDS = 3, METIS_ENTRIES = 200000, VERTICES_PER_PART = 12, MOST_GUESSED = 16 };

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
    cut_refine(pattern, &cut, larger(raw.largest, raw.average * tolerated_imbalance(wanted)));
    Candidate candidate = assess(pattern, cut);
    bool better = is_better(&candidate, best);
    cut_free(better ? &best->cut : &cut);
    if (better)
        *best = candidate;
}

/* Shared rows are mostly the long ones, or those that a modeller wrote first or last. */
static int *order_rows(const Pattern *pattern, int way)
{
    Sparse places = {0};
    for (int k = 0; k < pattern->row_count; k++)
        sparse_add(&places, pattern->rows[k],
                   way == 0   ? -k
                   : way == 1 ? -pattern->rows[k]
                              : pattern->rows[k]);
    sparse_rank(&places);
    int *rows = NEW(int, places.count);
    for (int k = 0; k < places.count; k++)
        rows[k] = places.entries[k].index;
    sparse_free(&places);
    return rows;
}

static Candidate cut_into(const Pattern *pattern, int wanted)
{
    static const double caps[] = {4, 2, 1.4, 1, 0.7, 0.5, 0.25, 0.1}; /* times an even share */
    Candidate best = {0};
    for (int way = 0; way < 3; way++) {
        int *rows = order_rows(pattern, way);
        for (int c = 0; c < LENGTH(caps); c++)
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

/* The same shared rows, with each connected component as a block. */
static Candidate split_further(const Pattern *pattern, const Cut *cut)
{
    int *rows = NEW(int, pattern->row_count), count = 0;
    for (int k = 0; k < pattern->row_count; k++)
        if (cut->of_row[pattern->rows[k]] != SHARED)
            rows[count++] = pattern->rows[k];
    Cut components = cut_by_growth(pattern, rows, count, INFINITY);
    free(rows);
    return assess(pattern, components);
}

/* What is left to the central unit, and to the largest division. */
static double burden(const Pattern *pattern, const Candidate *c)
{
    return c->cut.count < 2
               ? INFINITY
               : 2.0 * c->shared / pattern->row_count + c->largest / (c->average * c->cut.count);
}

static Candidate choose_count(const Pattern *pattern)
{
    Candidate best = cut_into(pattern, 1);
    for (int wanted = 2; wanted <= MOST_GUESSED; wanted *= 2) {
        Candidate found[2] = {cut_into(pattern, wanted)};
        if (found[0].cut.count > 0)
            found[1] = split_further(pattern, &found[0].cut);
        for (int f = 0; f < LENGTH(found); f++) {
            bool fit = f == 0 || (excess(&found[f]) == 1 && found[f].cut.count <= MAX_DIVISIONS);
            bool better = fit && burden(pattern, &found[f]) < burden(pattern, &best);
            cut_free(better ? &best.cut : &found[f].cut);
            if (better)
                best = found[f];
        }
    }
    return best;
}

/* Blocks are numbered by their first rows. A row without entries goes to the first block. */
void blocks_detect(const Program *program, int wanted, Blocks *blocks)
{
    Pattern pattern = pattern_of(program);
    Cut cut = (wanted > 0 ? cut_into(&pattern, wanted) : choose_count(&pattern)).cut;
    int *number = NEW(int, cut.count);
    blocks->of_row = NEW(int, program->row_count);
    for (int i = 0; cut.count > 0 && i < program->row_count; i++) {
        int block = cut.of_row[i];
        if (block != SHARED && number[block] == 0)
            number[block] = 1 + blocks_add(blocks);
        blocks->of_row[i] = block != SHARED                    ? number[block] - 1
                            : pattern_length(&pattern, i) == 0 ? 0
                                                               : SHARED;
    }
    if (cut.count == 0)
        blocks_add(blocks);
    free(number);
    cut_free(&cut);
    pattern_free(&pattern);
}
