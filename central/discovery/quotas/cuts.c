#include "central/discovery/quotas/cuts.h"
#include "common/base/memory.h"

#include <string.h>

CutMaster cuts_create(const Central *central, const double *unit)
{
    CutMaster master = {central, unit, NEW(int, central->count + 1),
                        NEW(Proposals, central->count)};
    for (int d = 0; d < central->count; d++)
        master.first[d + 1] = master.first[d] + central->members[d].row_count;
    int quotas = master.first[central->count];
    master.limits = NEW(Range, quotas);
    for (int k = 0; k < quotas; k++)
        master.limits[k] = RANGE_FREE;
    master.own = NEW(double, central->program.column_count);
    master.quotas = NEW(double, quotas);
    master.v = NEW(double, central->program.row_count);
    return master;
}

void cuts_free(CutMaster *master)
{
    for (int d = 0; d < master->central->count; d++)
        proposals_free(&master->cuts[d]);
    for (int b = 0; b < LENGTH(master->bases); b++)
        free(master->bases[b].status);
    free(master->cuts);
    free(master->first);
    free(master->owners);
    free(master->limits);
    free(master->own);
    free(master->quotas);
    free(master->v);
}

static bool is_known(const Proposals *cuts, const Proposal *cut)
{
    for (const Proposal *old = cuts->items; old && old < cuts->items + cuts->count; old++) {
        bool same = old->ray == cut->ray && old->use.count == cut->use.count &&
                    fabs(old->cost - cut->cost) <= TOL_CLOSED * fabs(cut->cost);
        for (int k = 0; same && k < cut->use.count; k++) {
            Entry a = old->use.entries[k], b = cut->use.entries[k];
            same = a.index == b.index && fabs(a.value - b.value) <= TOL_CLOSED * fabs(b.value);
        }
        if (same)
            return true;
    }
    return false;
}

void cuts_add(CutMaster *master, int d, Proposal cut)
{
    if (cut.ray && cut.use.count == 1) {
        Entry slope = cut.use.entries[0];
        Range *limit = &master->limits[master->first[d] + slope.index];
        double end = range_clamp(*limit, -cut.cost / slope.value);
        *(slope.value > 0 ? &limit->upper : &limit->lower) = end;
    } else if (!is_known(&master->cuts[d], &cut)) {
        APPEND(master->cuts[d].items, master->cuts[d].count, cut);
        APPEND(master->owners, master->count, d);
        return;
    }
    proposal_free(&cut);
}

/* The columns are x_0, each quota's rise and fall from the centre, and the z_j. The rows are the
 * shared ones, the cost, and the cuts. */
typedef struct {
    const CutMaster *master;
    const double *centre; /* NULL for the quotas themselves, which then have no falls */
    Program program;
    int cost_row;
    int **rows_of; /* [divisions][their cuts] */
} Layout;

static void shift(Range *range, double by)
{
    *range = (Range){range->lower - by, range->upper - by};
}

static void add_rows(Layout *layout, double level)
{
    const CutMaster *master = layout->master;
    const Program *firm = &master->central->program;
    for (int i = 0; i < firm->row_count; i++)
        program_add_row(&layout->program, firm->rows[i]);
    layout->cost_row = program_add_row(&layout->program, (Range){-INFINITY, level});
    int *counts = NEW(int, master->central->count);
    for (int c = 0; c < master->count; c++) {
        int d = master->owners[c];
        Range range = {-INFINITY, -master->cuts[d].items[counts[d]].cost};
        APPEND(layout->rows_of[d], counts[d], program_add_row(&layout->program, range));
    }
    free(counts);
}

static void add_quota(Layout *layout, int d, int i)
{
    const CutMaster *master = layout->master;
    Program *program = &layout->program;
    int row = master->central->members[d].rows[i], k = master->first[d] + i;
    Sparse column = {0};
    sparse_add(&column, row, 1);
    for (int c = 0; c < master->cuts[d].count; c++) {
        double slope = sparse_at(&master->cuts[d].items[c].use, i);
        if (slope != 0)
            sparse_add(&column, layout->rows_of[d][c], slope);
    }
    Range limit = master->limits[k];
    double centre = layout->centre ? range_clamp(limit, layout->centre[k]) : 0;
    for (int sign = 1; sign >= (layout->centre ? -1 : 1); sign -= 2) {
        Range step = {0, sign > 0 ? limit.upper - centre : centre - limit.lower};
        program_add_column(program, layout->centre ? 1 / master->unit[row] : 0,
                           layout->centre ? step : limit);
        FOR_ENTRIES (e, column)
            program_put(program, e->index, sign * e->value);
    }
    FOR_ENTRIES (e, column)
        shift(&program->rows[e->index], e->value * centre);
    sparse_free(&column);
}

static void add_columns(Layout *layout)
{
    const Central *central = layout->master->central;
    Program *program = &layout->program;
    double weight = layout->centre ? 0 : 1;
    for (int j = 0; j < central->program.column_count; j++) {
        Column own = central->program.columns[j];
        program_add_column(program, weight * own.cost, own.range);
        FOR_COLUMN (e, &central->program, j)
            program_put(program, e->index, e->value);
        program_put(program, layout->cost_row, own.cost);
    }
    for (int d = 0; d < central->count; d++)
        for (int i = 0; i < central->members[d].row_count; i++)
            add_quota(layout, d, i);
    for (int d = 0; d < central->count; d++) {
        const Proposals *cuts = &layout->master->cuts[d];
        program_add_column(program, weight, RANGE_FREE);
        program_put(program, layout->cost_row, 1);
        for (int c = 0; c < cuts->count; c++)
            program_put(program, layout->rows_of[d][c], cuts->items[c].ray ? 0 : -1);
    }
}

static void read_solution(CutMaster *master, const Lp *lp, const double *centre)
{
    int own = master->central->program.column_count;
    memcpy(master->own, lp->value, (size_t)own * sizeof *master->own);
    const double *value = lp->value + own;
    for (int k = 0; k < master->first[master->central->count]; k++) {
        master->quotas[k] = *value++;
        if (centre)
            master->quotas[k] += range_clamp(master->limits[k], centre[k]) - *value++;
    }
    master->cost = (Sum){0, 0};
    for (int j = 0; j < lp->columns; j++)
        sum_add(&master->cost, lp->cost[j] * lp->value[j]);
}

/* New cuts come last, and start slack, so the last basis is still one. */
static LpStatus solve(CutMaster *master, const double *centre, double level)
{
    const Central *central = master->central;
    Layout layout = {master, centre, .rows_of = NEW(int *, central->count)};
    add_rows(&layout, level);
    add_columns(&layout);
    Lp *lp = lp_create(&layout.program, layout.program.row_count, central->deadline);
    lp_set_rigour(lp, RIGOUR_HASTE);
    lp_limit_work(lp, larger(master->most_work - master->work, 0));
    for (int j = 0; j < lp->columns; j++)
        lp_set_cost(lp, j,
                    (Sum){layout.program.columns[j].cost, fabs(layout.program.columns[j].cost)});
    struct Basis *basis = &master->bases[centre != NULL];
    if (basis->status)
        lp_set_basis(lp, basis->status, basis->count);
    LpStatus status = lp_solve(lp);
    free(basis->status);
    *basis = (struct Basis){COPY(lp->basis, lp->variables), lp->variables};
    if (status == LP_OPTIMAL)
        read_solution(master, lp, centre);
    if (!centre)
        memcpy(master->v, lp_prices(lp), (size_t)central->program.row_count * sizeof *master->v);
    master->work += lp->work;
    lp_free(lp);
    program_free(&layout.program);
    for (int d = 0; d < central->count; d++)
        free(layout.rows_of[d]);
    free((void *)layout.rows_of);
    return status;
}

LpStatus cuts_minimise(CutMaster *master)
{
    return solve(master, NULL, INFINITY);
}

LpStatus cuts_project(CutMaster *master, const double *centre, double level)
{
    return solve(master, centre, level);
}
