#include "common/cuts/cut.h"

#include "common/memory.h"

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
    while (sets[j].parent != j)
        j = sets[j].parent = sets[sets[j].parent].parent;
    return j;
}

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
        root->block = root->block == SHARED ? cut.count++ : root->block;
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

/* Gives each shared row to the one block in which all its columns that have a block lie. */
static void absorb_rows(const Pattern *pattern, Cut *cut)
{
    int *owner = NEW(int, pattern->program->column_count); /* a block, plus one */
    for (int pass = 0; pass < 2; pass++) {
        for (int k = 0; k < pattern->row_count; k++) {
            int i = pattern->rows[k], block = cut->of_row[i] + 1;
            if ((block == 0) != (pass == 1))
                continue;
            FOR_COLUMN (e, &pattern->by_row, i)
                if (pass == 1 && owner[e->index] != 0 && block >= 0)
                    block = block == 0 || block == owner[e->index] ? owner[e->index] : -1;
            if (block <= 0)
                continue;
            FOR_COLUMN (e, &pattern->by_row, i)
                owner[e->index] = block;
            cut->size[block - 1] += pass * pattern_length(pattern, i);
            cut->of_row[i] = block - 1;
        }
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
    for (int at = 0, child; (child = 2 * at + 1) < count; at = child) {
        child += child + 1 < count && heap[child + 1].value < heap[child].value;
        if (heap[at].value <= heap[child].value)
            return;
        Entry heavier = heap[at];
        heap[at] = heap[child];
        heap[child] = heavier;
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
        cut->size[bins->index] = bins->value += e->value;
        sink(bins, cut->count);
    }
    for (int i = 0; i < pattern->program->row_count; i++)
        cut->of_row[i] = cut->of_row[i] == SHARED ? SHARED : bin_of[cut->of_row[i]];
    free(bins);
    free(bin_of);
    sparse_free(&blocks);
}
