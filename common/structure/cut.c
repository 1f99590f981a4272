#include "common/structure/cut.h"

#include "common/memory.h"

#include <metis.h>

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

static Cut cut_create(const Pattern *pattern, int count)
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

static int root_of(Set *sets, int j)
{
    while (sets[j].parent != j)
        j = sets[j].parent = sets[sets[j].parent].parent;
    return j;
}

/* Of a row that counts. */
static int first_column(const Pattern *pattern, int row)
{
    return pattern->by_row.entries[pattern->by_row.columns[row].start].index;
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
    int first = root_of(sets, first_column(pattern, row));
    FOR_ENTRIES (e, columns)
        sets[root_of(sets, e->index)].parent = first;
    sets[first].size = size;
    return true;
}

Cut cut_by_growth(const Pattern *pattern, const int *rows, int row_count, double cap)
{
    Set *sets = NEW(Set, pattern->program->column_count);
    for (int j = 0; j < pattern->program->column_count; j++)
        sets[j] = (Set){j, -1, SHARED, 0};
    Cut cut = cut_create(pattern, row_count);
    for (int k = 0; k < row_count; k++)
        if (join(sets, pattern, rows[k], cap))
            cut.of_row[rows[k]] = 0;
    cut.count = 0;
    for (int i = 0; i < pattern->program->row_count; i++) {
        if (cut.of_row[i] == SHARED)
            continue;
        Set *root = &sets[root_of(sets, first_column(pattern, i))];
        root->block = root->block == SHARED ? cut.count++ : root->block;
        cut.of_row[i] = root->block;
        cut.size[root->block] = root->size;
    }
    free(sets);
    return cut;
}

/* The columns come first, and then the rows. To cut a row costs the same however long it is, so its
 * edges weigh less the more there are. */
typedef struct {
    idx_t count, *starts, *neighbours, *edge_weights, *weights;
} Graph;

static void add_edges(Graph *graph, const Pattern *pattern, Sparse entries, int row)
{
    idx_t end = graph->starts[graph->count];
    FOR_ENTRIES (e, entries) {
        int i = row >= 0 ? row : e->index;
        if (range_is_free(pattern->program->rows[i]))
            continue;
        graph->neighbours[end] = row >= 0 ? e->index : pattern->program->column_count + i;
        graph->edge_weights[end++] = 1 + 60 / pattern_length(pattern, i);
    }
    graph->weights[graph->count] = 1 + (row >= 0 ? 0 : entries.count);
    graph->starts[++graph->count] = end;
}

Cut cut_by_metis(const Pattern *pattern, int count, int seed)
{
    const Program *program = pattern->program;
    int vertices = program->column_count + program->row_count;
    size_t edges = 2 * (size_t)program->entry_count;
    Graph graph = {0, NEW(idx_t, vertices + 1), NEW(idx_t, edges), NEW(idx_t, edges),
                   NEW(idx_t, vertices)};
    for (int j = 0; j < program->column_count; j++)
        add_edges(&graph, pattern, program_column(program, j), -1);
    for (int i = 0; i < program->row_count; i++)
        add_edges(&graph, pattern, program_column(&pattern->by_row, i), i);
    idx_t options[METIS_NOPTIONS], constraints = 1, parts = count, cut_edges = 0,
                                   *part = NEW(idx_t, vertices);
    METIS_SetDefaultOptions(options);
    options[METIS_OPTION_SEED] = seed;
    options[METIS_OPTION_UFACTOR] = 200;
    Cut cut = cut_create(pattern, count);
    bool ok = METIS_PartGraphKway(&graph.count, &constraints, graph.starts, graph.neighbours,
                                  graph.weights, NULL, graph.edge_weights, &parts, NULL, NULL,
                                  options, &cut_edges, part) == METIS_OK;
    for (int k = 0; ok && k < pattern->row_count; k++) {
        int i = pattern->rows[k], block = (int)part[first_column(pattern, i)];
        FOR_COLUMN (e, &pattern->by_row, i)
            block = part[e->index] == block ? block : SHARED;
        cut.of_row[i] = block;
        if (block != SHARED)
            cut.size[block] += pattern_length(pattern, i);
    }
    free(part);
    free(graph.starts);
    free(graph.neighbours);
    free(graph.edge_weights);
    free(graph.weights);
    return cut;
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
