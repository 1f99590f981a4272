#include "common/input/cuts/cut.h"

#include "common/base/memory.h"

Pattern pattern_of(const Program *program)
{
    Pattern pattern = {program, program_transpose(program), NEW(int, program->row_count)};
    Sparse lengths = {0};
    for (int i = 0; i < program->row_count; i++)
        if (!range_is_free(program->rows[i]) && pattern_length(&pattern, i) > 0)
            sparse_add(&lengths, i, -pattern_length(&pattern, i));
    sparse_rank(&lengths);
    FOR_ENTRIES (e, lengths) {
        pattern.rows[pattern.row_count++] = e->index;
        pattern.total -= e->value;
    }
    sparse_free(&lengths);
    return pattern;
}

void pattern_free(Pattern *pattern)
{
    program_free(&pattern->by_row);
    free(pattern->rows);
}

Cut cut_create(const Pattern *pattern, int count)
{
    Cut cut = {count, NEW(int, pattern->program->row_count), NEW(double, count)};
    for (int i = 0; i < pattern->program->row_count; i++)
        cut.of_row[i] = SHARED;
    return cut;
}

void cut_free(Cut *cut)
{
    free(cut->of_row);
    free(cut->size);
    *cut = (Cut){0};
}

/* A set of columns, in a forest for union and find. */
typedef struct {
    int parent, seen_by, block;
    double size;
} Set;

static Set *sets_create(const Pattern *pattern)
{
    Set *sets = NEW(Set, pattern->program->column_count);
    for (int j = 0; j < pattern->program->column_count; j++)
        sets[j] = (Set){j, -1, SHARED, 0};
    return sets;
}

static int root_of(Set *sets, int j)
{
    while (sets[j].parent != j) {
        sets[j].parent = sets[sets[j].parent].parent; /* which halves the path */
        j = sets[j].parent;
    }
    return j;
}

/* Joins the sets of the row's columns, unless that passes the cap. A row that starts a block of its
 * own may be twice as large. */
static bool join(Set *sets, const Pattern *pattern, int row, double cap)
{
    Sparse columns = program_column(&pattern->by_row, row);
    double size = columns.count;
    bool alone = true;
    FOR_ENTRIES (e, columns) {
        Set *root = &sets[root_of(sets, e->index)];
        size += root->seen_by == row ? 0 : root->size;
        alone &= root->size == 0;
        root->seen_by = row;
    }
    if (size > cap && !(alone && columns.count <= 2 * cap))
        return false;
    int first = root_of(sets, pattern_first_column(pattern, row));
    FOR_ENTRIES (e, columns)
        sets[root_of(sets, e->index)].parent = first;
    sets[first].size = size;
    return true;
}

Cut cut_by_growth(const Pattern *pattern, const int *rows, int row_count, double cap)
{
    Set *sets = sets_create(pattern);
    Cut cut = cut_create(pattern, row_count);
    for (int k = 0; k < row_count; k++)
        if (join(sets, pattern, rows[k], cap))
            cut.of_row[rows[k]] = 0;
    cut.count = 0;
    for (int i = 0; i < pattern->program->row_count; i++) {
        if (cut.of_row[i] == SHARED)
            continue;
        Set *root = &sets[root_of(sets, pattern_first_column(pattern, i))];
        if (root->block == SHARED)
            root->block = cut.count++;
        cut.of_row[i] = root->block;
        cut.size[root->block] = root->size;
    }
    free(sets);
    return cut;
}

/* How many of the rows to take. */
static int best_stop(const Pattern *pattern, const int *rows)
{
    Set *sets = sets_create(pattern);
    double largest = 0, taken = 0;
    Entry best = {0, INFINITY};
    for (int k = 0; k < pattern->row_count; k++) {
        join(sets, pattern, rows[k], INFINITY);
        taken += pattern_length(pattern, rows[k]);
        largest = larger(largest, sets[root_of(sets, pattern_first_column(pattern, rows[k]))].size);
        double burden = cut_burden(pattern, pattern->row_count - k - 1, largest / taken);
        if (largest < taken && burden <= best.value)
            best = (Entry){k + 1, burden};
    }
    free(sets);
    return best.index;
}

/* owner[columns] holds a block, or SHARED for none. */
static void own_columns(const Pattern *pattern, int row, int block, int *owner)
{
    FOR_COLUMN (e, &pattern->by_row, row)
        owner[e->index] = block;
}

/* The block of those of the row's columns that have one, or SHARED if there are none or several. */
static int sole_owner(const Pattern *pattern, int row, const int *owner)
{
    int block = SHARED;
    FOR_COLUMN (e, &pattern->by_row, row) {
        if (owner[e->index] == SHARED)
            continue;
        if (block != SHARED && block != owner[e->index])
            return SHARED;
        block = owner[e->index];
    }
    return block;
}

/* A shared row that touches only one block joins it. */
static void absorb_rows(const Pattern *pattern, Cut *cut)
{
    int *owner = NEW(int, pattern->program->column_count);
    for (int j = 0; j < pattern->program->column_count; j++)
        owner[j] = SHARED;
    for (int i = 0; i < pattern->program->row_count; i++)
        if (cut->of_row[i] != SHARED)
            own_columns(pattern, i, cut->of_row[i], owner);
    for (int k = 0; k < pattern->row_count; k++) {
        int row = pattern->rows[k];
        if (cut->of_row[row] != SHARED)
            continue;
        int block = sole_owner(pattern, row, owner);
        if (block == SHARED)
            continue;
        own_columns(pattern, row, block, owner);
        cut->size[block] += pattern_length(pattern, row);
        cut->of_row[row] = block;
    }
    free(owner);
}

Cut cut_by_sweep(const Pattern *pattern, const int *rows)
{
    Cut cut = cut_by_growth(pattern, rows, best_stop(pattern, rows), INFINITY);
    absorb_rows(pattern, &cut);
    return cut;
}

Cut cut_into_components(const Pattern *pattern, const Cut *cut)
{
    int *rows = NEW(int, pattern->row_count), count = 0;
    for (int k = 0; k < pattern->row_count; k++)
        if (cut->of_row[pattern->rows[k]] != SHARED)
            rows[count++] = pattern->rows[k];
    Cut components = cut_by_growth(pattern, rows, count, INFINITY);
    free(rows);
    return components;
}

/* Restores a heap of bins, the lightest first, after its top has grown. */
static void sink(Entry *heap, int count)
{
    for (int at = 0; 2 * at + 1 < count;) {
        int child = 2 * at + 1;
        if (child + 1 < count && heap[child + 1].value < heap[child].value)
            child++;
        if (heap[at].value <= heap[child].value)
            return;
        Entry heavier = heap[at];
        heap[at] = heap[child];
        heap[child] = heavier;
        at = child;
    }
}

void cut_pack(const Pattern *pattern, Cut *cut, int count)
{
    Sparse blocks = sparse_from_dense(cut->size, cut->count);
    sparse_rank(&blocks);
    int *bin_of = NEW(int, cut->count);
    cut->count = count < blocks.count ? count : blocks.count;
    Entry *bins = NEW(Entry, cut->count);
    for (int b = 0; b < cut->count; b++)
        bins[b].index = b;
    FOR_ENTRIES (e, blocks) {
        bin_of[e->index] = bins->index;
        bins->value += e->value;
        cut->size[bins->index] = bins->value;
        sink(bins, cut->count);
    }
    for (int i = 0; i < pattern->program->row_count; i++)
        if (cut->of_row[i] != SHARED)
            cut->of_row[i] = bin_of[cut->of_row[i]];
    free(bins);
    free(bin_of);
    sparse_free(&blocks);
}
