/* Finding blocks in a model that comes without any. Several cuts are made, and the best is kept.
 * The natural ones come first, since they cost one pass each. No clock enters.
 *
 * For a wanted number of blocks, the best has few shared rows and no block far above the average.
 * Otherwise a cut must *pay*: it should take no more than half the whole model's work, and a second
 * besides. Of those the best has the least burden, and dearer cuts are tried only while no good one
 * is known, within a tenth of that allowance. */
#include "common/base/limits.h"
#include "common/base/memory.h"
#include "common/input/cuts/estimate.h"
#include "common/input/cuts/row_orders.h"

/* One division with more than this share is the whole model in disguise. */
#define LARGEST_SHARE 0.9
/* A cut with less burden than this is good enough to stop for. */
#define GOOD_BURDEN (1.0 / 3)
enum {
    /* Without a name or a natural cut to go by, at most so many divisions are tried. */
    MOST_GUESSED = 16,
    /* A block this many times smaller than the typical one is a crumb, and is swept into another.
     */
    CRUMB = 20,
    /* About so many passes over the model go into a sweep or a growth, and into one level of METIS.
     */
    PASSES_TO_GROW = 10,
    PASSES_TO_BISECT = 40,
    /* A cut that the user asked for is given up only when it has taken so many seconds, and so many
     * times what the whole model would. */
    FORCED_PATIENCE = 10,
};

typedef struct {
    const Pattern *whole;
    const Names *row_names;
    int wanted; /* or 0 */
    double allowance, effort;
    bool metis_failed;
    Cut best;
    double score; /* of the best; less is better */
} Search;

/* Whether the search may make so many more passes over the model. If so they are charged. */
static bool spend(Search *search, int passes)
{
    double cost = passes * (search->whole->total + search->whole->program->column_count);
    if (search->wanted == 0 && (cost > search->effort || search->score < GOOD_BURDEN))
        return false;
    search->effort -= cost;
    return true;
}

/* How many times the average a block may be, and still count as balanced. */
static double tolerated_imbalance(int count)
{
    return 1 + 0.3 * log2(count);
}

/* More blocks come first, and then fewer shared rows, with a steep penalty for imbalance. Copies of
 * linking columns must not add far more rows than the model had. */
static double score_for_count(const Search *search, const Cut *cut, Estimate estimate)
{
    enum { FEW_LINKS = 100 };
    if (estimate.shared > 2 * search->whole->row_count + FEW_LINKS)
        return INFINITY;
    double excess = estimate.largest_share * cut->count / tolerated_imbalance(cut->count);
    double cost = (estimate.shared + 1 + estimate.largest_share / 2) * pow(larger(excess, 1), 4);
    return search->wanted - cut->count + cost / (cost + search->whole->row_count);
}

static double score_for_gain(const Search *search, Estimate estimate)
{
    if (estimate.divisions < 2 || estimate.largest_share > LARGEST_SHARE ||
        estimate.work > search->allowance)
        return INFINITY;
    return cut_burden(search->whole, estimate.shared, estimate.largest_share) +
           0.5 * estimate.work / search->allowance;
}

/* Keeps a copy of the cut if it is the best so far. */
static void judge(Search *search, const Cut *cut)
{
    if (cut->count == 0)
        return;
    Estimate estimate = estimate_cut(search->whole, cut);
    double score = search->wanted > 0 ? score_for_count(search, cut, estimate)
                                      : score_for_gain(search, estimate);
    if (score >= search->score)
        return;
    cut_free(&search->best);
    search->best = (Cut){.count = cut->count,
                         .of_row = COPY(cut->of_row, search->whole->program->row_count),
                         .size = COPY(cut->size, cut->count)};
    search->score = score;
}

static int count_substantial(const Cut *cut)
{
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

/* Judges a cut in its own blocks, and frees it. Fewer blocks need fewer copies of linking columns.
 */
static void consider_natural(Search *search, const Pattern *pattern, Cut cut)
{
    cut_pack(pattern, &cut, count_substantial(&cut));
    judge(search, &cut);
    for (int count = 4 * MOST_GUESSED; pattern != search->whole && count >= 2; count /= 2) {
        if (count < cut.count) {
            cut_pack(pattern, &cut, count);
            judge(search, &cut);
        }
    }
    cut_free(&cut);
}

/* Judges a cut in so many blocks, after a local search, and frees it. */
static void consider_packed(Search *search, const Pattern *pattern, Cut cut, int count)
{
    cut_pack(pattern, &cut, count);
    double largest = 0, total = 0;
    for (int b = 0; b < cut.count; b++) {
        largest = larger(largest, cut.size[b]);
        total += cut.size[b];
    }
    double cap = larger(largest, total / count * tolerated_imbalance(count));
    cut_refine(pattern, &cut, search->wanted > 0 ? cap : 1.2 * largest);
    judge(search, &cut);
    if (search->wanted == 0)
        consider_natural(search, pattern, cut_into_components(pattern, &cut));
    cut_free(&cut);
}

static void try_sweeps(Search *search, const Pattern *pattern)
{
    for (int way = 0; way < PLAIN_WAYS || spend(search, PASSES_TO_GROW / 2); way++) {
        int *rows = order_rows(pattern, search->row_names, way);
        if (!rows)
            return;
        if (search->wanted > 0)
            consider_packed(search, pattern, cut_by_sweep(pattern, rows), search->wanted);
        else
            consider_natural(search, pattern, cut_by_sweep(pattern, rows));
        free(rows);
    }
}

/* Blocks grow to about an even share. For a wanted count they also stop at half of that, and so on.
 */
static void try_count(Search *search, const Pattern *pattern, int count)
{
    int caps = search->wanted > 0 ? 4 : 1;
    for (int way = 0; way < PLAIN_WAYS && spend(search, PASSES_TO_GROW); way++) {
        int *rows = order_rows(pattern, search->row_names, way);
        for (int halved = 0; halved < caps; halved++) {
            double cap = ldexp(M_SQRT2 * pattern->total / count, -halved);
            consider_packed(search, pattern, cut_by_growth(pattern, rows, pattern->row_count, cap),
                            count);
        }
        free(rows);
    }
    if (spend(search, PASSES_TO_BISECT * ilogb(count))) {
        Cut cut = cut_by_metis(pattern, count);
        search->metis_failed |= cut.count == 0;
        consider_packed(search, pattern, cut, count);
    }
}

/* A few linking columns can be far cheaper than the rows that they lie in. */
static void try_without_columns(Search *search, int longest)
{
    Program rest = without_long_columns(search->whole, longest);
    Pattern thinner = pattern_of(&rest);
    try_sweeps(search, &thinner);
    if (search->wanted > 0)
        try_count(search, &thinner, search->wanted);
    pattern_free(&thinner);
    program_free(&rest);
}

static void try_all(Search *search)
{
    const Pattern *whole = search->whole;
    try_sweeps(search, whole);
    int longest = longest_ordinary_column(whole->program);
    if (longest > 0 && spend(search, PASSES_TO_GROW))
        try_without_columns(search, longest);
    for (int count = 2; search->wanted == 0 && count <= MOST_GUESSED; count *= 2)
        try_count(search, whole, count);
    if (search->wanted > 0)
        try_count(search, whole, search->wanted);
    for (longest = whole->row_count; search->best.count < search->wanted && longest > 0;)
        try_without_columns(search, longest /= 4);
}

/* Blocks are numbered by their first rows. A row without entries goes to the first block. */
static void number_blocks(const Pattern *pattern, const Cut *cut, Blocks *blocks)
{
    int *number = NEW(int, cut->count);
    for (int i = 0; i < pattern->program->row_count; i++) {
        int block = cut->of_row[i];
        if (block != SHARED && number[block] == 0)
            number[block] = 1 + blocks_add(blocks);
        if (block != SHARED)
            blocks->of_row[i] = number[block] - 1;
        else if (pattern_length(pattern, i) > 0)
            blocks->of_row[i] = SHARED;
    }
    free(number);
}

bool blocks_detect(const Model *model, int wanted, Blocks *blocks)
{
    blocks->of_row = NEW(int, model->program.row_count);
    Pattern pattern = pattern_of(&model->program);
    /* The estimate of the whole can be twice too high, and a cut that is given up has spent this.
     */
    double whole = estimate_whole(&pattern), allowance = whole / 2 + WORK_PER_SECOND;
    Search search = {.whole = &pattern,
                     .row_names = &model->rows,
                     .wanted = wanted,
                     .allowance = allowance,
                     .effort = allowance / 10,
                     .score = INFINITY};
    if (wanted != 1 && pattern.row_count > 1)
        try_all(&search);
    if (search.best.count > 0)
        number_blocks(&pattern, &search.best, blocks);
    if (search.best.count > 1)
        blocks->budget =
            (Budget){.work = wanted > 0 ? FORCED_PATIENCE * (WORK_PER_SECOND + whole) : allowance,
                     .of_cut = wanted == 0};
    cut_free(&search.best);
    pattern_free(&pattern);
    if (blocks->names.count == 0)
        blocks_add(blocks);
    return !search.metis_failed;
}
