/* Cutting by METIS, one bisection at a time. METIS prints, resets rand(), and has signal handlers
 * that lose a SIGTERM, so it works in a process of its own. */
#include "common/base/apart.h"
#include "common/base/memory.h"
#include "common/input/cuts/cut.h"

#include <metis.h>

/* Halves may differ by a fifth. A row's edges weigh 1 + ROW_WEIGHT / its length: to cut a row costs
 * the same however long it is. */
enum { IMBALANCE_PER_MILLE = 100, ROW_WEIGHT = 60, FEWEST_VERTICES = 4 };

typedef struct {
    idx_t count, *starts, *neighbours, *edge_weights, *weights;
} Graph;

/* The vertices are the columns, and then the rows. */
typedef struct {
    const Pattern *pattern;
    int blocks;
    int *part;  /* by vertex: the first block of those that it may still go to */
    int *local; /* scratch by vertex: its number in the graph at hand */
} Splitter;

static Sparse edges_of(const Pattern *pattern, int vertex)
{
    int n = pattern->program->column_count;
    return vertex < n ? program_column(pattern->program, vertex)
                      : program_column(&pattern->by_row, vertex - n);
}

static Graph graph_of(const Splitter *s, const int *vertices, int count)
{
    int n = s->pattern->program->column_count, edges = 0;
    for (int k = 0; k < count; k++) {
        s->local[vertices[k]] = k;
        edges += edges_of(s->pattern, vertices[k]).count;
    }
    Graph graph = {count, NEW(idx_t, count + 1), NEW(idx_t, edges), NEW(idx_t, edges),
                   NEW(idx_t, count)};
    for (int k = 0, end = 0; k < count; graph.starts[++k] = end) {
        int vertex = vertices[k];
        graph.weights[k] = 1 + (vertex < n ? edges_of(s->pattern, vertex).count : 0);
        FOR_ENTRIES (e, edges_of(s->pattern, vertex)) {
            int other = vertex < n ? n + e->index : e->index,
                row = (vertex < n ? other : vertex) - n;
            if (s->part[other] != s->part[vertex] || range_is_free(s->pattern->program->rows[row]))
                continue;
            graph.neighbours[end] = s->local[other];
            graph.edge_weights[end++] = 1 + ROW_WEIGHT / pattern_length(s->pattern, row);
        }
    }
    return graph;
}

/* Fills side[graph's vertices]. */
static void bisect(Graph graph, double first_share, idx_t *side)
{
    idx_t options[METIS_NOPTIONS], constraints = 1, halves = 2, cut_edges = 0;
    real_t shares[] = {(real_t)first_share, (real_t)(1 - first_share)};
    METIS_SetDefaultOptions(options);
    options[METIS_OPTION_SEED] = 1;
    options[METIS_OPTION_UFACTOR] = IMBALANCE_PER_MILLE;
    METIS_PartGraphRecursive(&graph.count, &constraints, graph.starts, graph.neighbours,
                             graph.weights, NULL, graph.edge_weights, &halves, shares, NULL,
                             options, &cut_edges, side);
    free(graph.starts);
    free(graph.neighbours);
    free(graph.edge_weights);
    free(graph.weights);
}

/* Shares the vertices, which it reorders, among so many blocks. */
static void split(Splitter *s, int *vertices, int count, int blocks)
{
    if (blocks < 2 || count < FEWEST_VERTICES)
        return;
    int first_blocks = blocks / 2, first_count = 0;
    idx_t *side = NEW(idx_t, count);
    bisect(graph_of(s, vertices, count), (double)first_blocks / blocks, side);
    for (int k = 0; k < count; k++) {
        int vertex = vertices[k];
        if (side[k] != 0) {
            s->part[vertex] += first_blocks;
        } else {
            vertices[k] = vertices[first_count];
            vertices[first_count++] = vertex;
        }
    }
    free(side);
    split(s, vertices, first_count, first_blocks);
    split(s, vertices + first_count, count - first_count, blocks - first_blocks);
}

static int count_vertices(const Pattern *pattern)
{
    return pattern->program->column_count + pattern->program->row_count;
}

static void split_all(void *context)
{
    Splitter *s = context;
    int all = count_vertices(s->pattern);
    int *vertices = NEW(int, all);
    for (int k = 0; k < all; k++)
        vertices[k] = k;
    split(s, vertices, all, s->blocks);
    free(vertices);
}

Cut cut_by_metis(const Pattern *pattern, int count)
{
    int all = count_vertices(pattern);
    Splitter s = {
        .pattern = pattern, .blocks = count, .part = NEW(int, all), .local = NEW(int, all)};
    bool finished = run_apart(split_all, &s, s.part, (size_t)all * sizeof *s.part);
    Cut cut = cut_create(pattern, finished ? count : 0);
    for (int k = 0; finished && k < pattern->row_count; k++) {
        int i = pattern->rows[k], block = s.part[pattern_first_column(pattern, i)];
        FOR_COLUMN (e, &pattern->by_row, i)
            block = s.part[e->index] == block ? block : SHARED;
        cut.of_row[i] = block;
        if (block != SHARED)
            cut.size[block] += pattern_length(pattern, i);
    }
    free(s.part);
    free(s.local);
    return cut;
}
