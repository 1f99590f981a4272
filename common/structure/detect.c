/* Finding blocks in a model that comes without any: several cuts are made, and the best is kept. */
#include "common/limits.h"
#include "common/memory.h"
#include "common/structure/cut.h"

enum {
    METIS_SEEDS = 3,
    METIS_ENTRIES = 200000,
    VERTICES_PER_PART = 12,
    MOST_GUESSED = 16,
    FEW_LINKS = 100
};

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

/* The model as if its columns with more than `longest` entries were not there. Each row gets a
 * column of its own, so that none is left empty. */
static Program without_long_columns(const Pattern *pattern, int longest)
{
    const Program *program = pattern->program;
    Program rest = {0};
    for (int i = 0; i < program->row_count; i++)
        program_add_row(&rest, program->rows[i]);
    for (int j = 0; j < program->column_count; j++) {
        if (program_column(program, j).count > longest)
            continue;
        program_add_column(&rest, 0, RANGE_FREE);
        FOR_COLUMN (e, program, j)
            program_put(&rest, e->index, e->value);
    }
    for (int k = 0; k < pattern->row_count; k++) {
        program_add_column(&rest, 0, RANGE_FREE);
        program_put(&rest, pattern->rows[k], 1);
    }
    return rest;
}

/* The rows that it takes to tie the copies of linking columns together. */
static int count_links(const Program *program, const Cut *cut)
{
    int *seen_by = NEW(int, cut->count), links = 0;
    for (int j = 0; j < program->column_count; j++) {
        int copies = 0;
        FOR_COLUMN (e, program, j) {
            int block = cut->of_row[e->index];
            if (block != SHARED && seen_by[block] != j + 1) {
                seen_by[block] = j + 1;
                links += copies++ > 0;
            }
        }
    }
    free(seen_by);
    return links;
}

/* Where long columns hold a model together they become linking columns, unless that takes far
 * more new rows than it had. */
static Cut cut_somehow(const Pattern *pattern, int wanted)
{
    Cut best = cut_into(pattern, wanted).cut;
    for (int longest = pattern->row_count; best.count < wanted && longest > 0;) {
        Program rest = without_long_columns(pattern, longest /= 4);
        Pattern thinner = pattern_of(&rest);
        Cut cut = cut_into(&thinner, wanted).cut;
        bool better = cut.count > best.count &&
                      count_links(pattern->program, &cut) <= pattern->row_count + FEW_LINKS;
        cut_free(better ? &best : &cut);
        best = better ? cut : best;
        pattern_free(&thinner);
        program_free(&rest);
    }
    return best;
}

/* Blocks are numbered by their first rows. A row without entries goes to the first block. */
void blocks_detect(const Program *program, int wanted, Blocks *blocks)
{
    Pattern pattern = pattern_of(program);
    Cut cut = wanted > 0 ? cut_somehow(&pattern, wanted) : choose_count(&pattern).cut;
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
