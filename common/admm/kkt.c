/* CHOLMOD factorises, as L D L' and without pivoting, the quasi-definite matrix
 *
 *     K = | -1 / sigma   A_F'  |
 *         |  A_F         delta |.
 *
 * Eliminating the columns would give the equations of kkt.h. But a column with many entries, such
 * as a capacity that serves every hour, would make those dense, and in K it simply comes last.
 * A column outside F stands in K as a row of the identity, so a change of F adds or deletes a row.
 */
#include "common/admm/kkt.h"

#include "common/admm/tuning.h"
#include "common/base/inventory.h"
#include "common/base/memory.h"
#include "common/newton/cholesky.h"

/* The *nodes* are the columns and then the rows. K has them in the order of elimination. */
struct Kkt {
    const Program *matrix;
    const double *sigma, *delta;
    int size;
    int *node;     /* by place in K */
    int *place;    /* by node */
    Program links; /* K without its diagonal, with every column in F */
    bool *holds;   /* [columns] the set F of the factor */
    bool is_factorised;
    int updates;       /* since then */
    int cheap_updates; /* so many cost no more than a new factor */
    double *vector;    /* by place: scratch */
    cholmod_sparse *upper, *row;
    Cholesky cholesky;
    Effort effort;
};

static void free_cholmods_part(void *block)
{
    Kkt *kkt = block;
    cholmod_free_sparse(&kkt->upper, &kkt->cholesky.common);
    cholmod_free_sparse(&kkt->row, &kkt->cholesky.common);
    cholesky_finish(&kkt->cholesky);
}

static cholmod_sparse *allocate(Kkt *kkt, int columns, int entries, int symmetry)
{
    cholmod_sparse *matrix =
        cholmod_allocate_sparse((size_t)kkt->size, (size_t)columns, (size_t)entries, false, true,
                                symmetry, CHOLMOD_REAL, &kkt->cholesky.common);
    if (!matrix)
        memory_run_out();
    return matrix;
}

/* For the present order. */
static void link_nodes(Kkt *kkt, const Program *by_row)
{
    int n = kkt->matrix->column_count;
    program_free(&kkt->links);
    for (int k = 0; k < kkt->size; k++)
        kkt->place[kkt->node[k]] = k;
    Sparse entries = {0};
    for (int k = 0; k < kkt->size; k++) {
        int node = kkt->node[k];
        entries.count = 0;
        if (node < n)
            FOR_COLUMN (e, kkt->matrix, node)
                sparse_add(&entries, kkt->place[n + e->index], e->value);
        else
            FOR_COLUMN (e, by_row, node - n)
                sparse_add(&entries, kkt->place[e->index], e->value);
        sparse_sort(&entries);
        program_add_column(&kkt->links, 0, RANGE_FREE);
        FOR_ENTRIES (e, entries)
            program_put(&kkt->links, e->index, e->value);
    }
    sparse_free(&entries);
}

static bool is_in(const Kkt *kkt, int k)
{
    return kkt->node[k] >= kkt->matrix->column_count || kkt->holds[kkt->node[k]];
}

static double diagonal(const Kkt *kkt, int k)
{
    int node = kkt->node[k], n = kkt->matrix->column_count;
    if (node >= n)
        return kkt->delta[node - n];
    return kkt->holds[node] ? -1 / kkt->sigma[node] : 1;
}

/* Writes column k of K, as far as row `last`, as the given column of `out`. */
static void write_column(const Kkt *kkt, int k, int last, cholmod_sparse *out, int column)
{
    int *start = out->p, *row = out->i, count = start[column];
    double *value = out->x;
    row[count] = k;
    value[count++] = diagonal(kkt, k);
    if (is_in(kkt, k)) {
        FOR_COLUMN (e, &kkt->links, k) {
            if (e->index > last)
                break;
            row[count] = e->index;
            value[count] = e->value;
            count += is_in(kkt, e->index);
        }
    }
    start[column + 1] = count;
}

static void analyse(Kkt *kkt, int ordering)
{
    cholmod_common *common = &kkt->cholesky.common;
    for (int k = 0; k < kkt->size; k++)
        write_column(kkt, k, k, kkt->upper, k);
    common->method[0].ordering = ordering;
    common->postorder = ordering != CHOLMOD_NATURAL;
    cholmod_free_factor(&kkt->cholesky.factor, common);
    kkt->cholesky.factor = cholmod_analyze(kkt->upper, common);
    if (!kkt->cholesky.factor)
        memory_run_out();
}

/* CHOLMOD's updates take no notice of an ordering, so K is laid out in AMD's from the start. */
static void choose_order(Kkt *kkt)
{
    Program by_row = program_transpose(kkt->matrix);
    for (int k = 0; k < kkt->size; k++)
        kkt->node[k] = k;
    link_nodes(kkt, &by_row);
    analyse(kkt, CHOLMOD_AMD);
    memcpy(kkt->node, kkt->cholesky.factor->Perm, (size_t)kkt->size * sizeof(int));
    link_nodes(kkt, &by_row);
    analyse(kkt, CHOLMOD_NATURAL);
    program_free(&by_row);
}

Kkt *kkt_create(const Program *matrix, const double *sigma, const double *delta)
{
    int size = matrix->column_count + matrix->row_count;
    Kkt *kkt = NEW(Kkt, 1);
    *kkt = (Kkt){.matrix = matrix,
                 .sigma = sigma,
                 .delta = delta,
                 .size = size,
                 .node = NEW(int, size),
                 .place = NEW(int, size),
                 .holds = NEW(bool, matrix->column_count),
                 .vector = NEW(double, size)};
    cholesky_start(&kkt->cholesky);
    inventory_set_finish(kkt, free_cholmods_part);
    cholmod_common *common = &kkt->cholesky.common;
    common->supernodal = CHOLMOD_SIMPLICIAL;
    common->final_pack = false; /* it keeps the room that updates need */
    kkt->upper = allocate(kkt, size, size + matrix->entry_count + 1, 1);
    kkt->row = allocate(kkt, 1, size + 1, 0);
    for (int j = 0; j < matrix->column_count; j++)
        kkt->holds[j] = true;
    choose_order(kkt);
    kkt->cheap_updates = UPDATES_A_FACTOR + (int)(common->fl / larger(common->lnz, 1));
    return kkt;
}

void kkt_forget_factor(Kkt *kkt)
{
    kkt->is_factorised = false;
}

static bool has_succeeded(const Kkt *kkt)
{
    if (kkt->cholesky.common.status == CHOLMOD_OUT_OF_MEMORY)
        memory_run_out();
    return kkt->cholesky.common.status == CHOLMOD_OK;
}

static bool factorise(Kkt *kkt, const bool *is_free)
{
    memcpy(kkt->holds, is_free, (size_t)kkt->matrix->column_count * sizeof *is_free);
    for (int k = 0; k < kkt->size; k++)
        write_column(kkt, k, k, kkt->upper, k);
    cholmod_factorize(kkt->upper, kkt->cholesky.factor, &kkt->cholesky.common);
    kkt->updates = 0;
    kkt->effort.factorisations++;
    kkt->effort.work += kkt->cheap_updates * kkt->cholesky.common.lnz;
    return has_succeeded(kkt);
}

static bool change_column(Kkt *kkt, int j)
{
    cholmod_common *common = &kkt->cholesky.common;
    int k = kkt->place[j];
    kkt->holds[j] = !kkt->holds[j];
    if (kkt->holds[j]) {
        write_column(kkt, k, kkt->size, kkt->row, 0);
        cholmod_rowadd((size_t)k, kkt->row, kkt->cholesky.factor, common);
    } else {
        cholmod_rowdel((size_t)k, NULL, kkt->cholesky.factor, common);
    }
    kkt->updates++;
    kkt->effort.updates++;
    kkt->effort.work += common->lnz;
    return has_succeeded(kkt);
}

/* Additions go first, since a deletion from a fuller matrix loses fewer digits. */
static bool update(Kkt *kkt, const bool *is_free)
{
    int n = kkt->matrix->column_count, changes = 0;
    for (int j = 0; j < n; j++)
        changes += is_free[j] != kkt->holds[j];
    if (changes > kkt->cheap_updates || kkt->updates + changes > MOST_UPDATES)
        return false;
    for (int adds = 1; changes > 0 && adds >= 0; adds--)
        for (int j = 0; j < n; j++)
            if (is_free[j] == adds && kkt->holds[j] != adds && !change_column(kkt, j))
                return false;
    return true;
}

bool kkt_solve(Kkt *kkt, const bool *is_free, double *g)
{
    int n = kkt->matrix->column_count, m = kkt->matrix->row_count;
    if (!kkt->is_factorised || !update(kkt, is_free))
        kkt->is_factorised = factorise(kkt, is_free);
    if (!kkt->is_factorised)
        return false;
    memset(kkt->vector, 0, (size_t)kkt->size * sizeof(double));
    for (int i = 0; i < m; i++)
        kkt->vector[kkt->place[n + i]] = g[i];
    cholesky_solve(&kkt->cholesky, CHOLMOD_LDLt, kkt->vector);
    for (int i = 0; i < m; i++)
        g[i] = kkt->vector[kkt->place[n + i]];
    kkt->effort.solves++;
    kkt->effort.work += 2 * kkt->cholesky.common.lnz + 4.0 * kkt->matrix->entry_count;
    return true;
}

Effort kkt_effort(const Kkt *kkt)
{
    return kkt->effort;
}

void kkt_free(Kkt *kkt)
{
    if (!kkt)
        return;
    free_cholmods_part(kkt);
    program_free(&kkt->links);
    free(kkt->node);
    free(kkt->place);
    free(kkt->holds);
    free(kkt->vector);
    free(kkt);
}
