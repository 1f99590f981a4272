#include "central/anchor.h"

#include "common/memory.h"
#include "tune.h"

/* A first guess at prices: what the proposals cost for what they use. */
static double cost_per_size(const Master *master)
{
    double cost = 0, use = 0;
    for (int d = 0; d < master->count; d++) {
        for (int k = 0; k < master->pools[d].count; k++) {
            const Proposal *proposal = &master->pools[d].offers[k].proposal;
            cost += fabs(proposal->cost);
            FOR_ENTRIES (e, proposal->use)
                use += fabs(e->value) / master->size[e->index];
        }
    }
    for (int j = 0; j < master->firm.column_count && (cost == 0 || use == 0); j++) {
        cost += fabs(master->firm.columns[j].cost);
        FOR_COLUMN (e, &master->firm, j)
            use += fabs(e->value) / master->size[e->index];
    }
    return cost > 0 ? cost / larger(use, 1) : 1;
}

Anchor anchor_create(Master *master)
{
    int m = master->firm.row_count;
    Anchor anchor = {m, NEW(double, m), NEW(double, m), NEW(double, m), -INFINITY, TUNE("ALPHA", 0.5), 1};
    master_measure(master);
    double scale = master->weight == 0 ? 1 : TUNE("W0", 0.3) * cost_per_size(master);
    for (int i = 0; i < m; i++)
        anchor.width[i] = scale / master->size[i];
    anchor.first_width = COPY(anchor.width, m);
    return anchor;
}

void anchor_free(Anchor *anchor)
{
    free(anchor->centre);
    free(anchor->width);
    free(anchor->push);
    free(anchor->first_width);
}

/* In phase 1 the box is the objective itself, and stays where it is. */
void anchor_confine(const Anchor *anchor, Master *master)
{
    for (int i = 0; i < anchor->rows; i++) {
        double middle = master->weight * anchor->centre[i];
        double width = master->weight == 0 ? anchor->first_width[i] : anchor->width[i];
        master->box[i] = (Range){middle - width, middle + width};
    }
}

static void resize(Anchor *anchor, int i, double factor)
{
    double least = TUNE("LEAST", 1e-3) * fabs(anchor->centre[i]) + TUNE("LEAST0", 1e-3) * anchor->first_width[i];
    anchor->width[i] = larger(anchor->width[i] * factor, least);
    anchor->reach = larger(anchor->reach, anchor->width[i] / anchor->first_width[i]);
}

void anchor_widen(Anchor *anchor, const Master *master, double factor)
{
    for (int i = 0; i < anchor->rows; i++)
        if (master->trade[i] != 0)
            resize(anchor, i, factor);
}

bool anchor_query(const Anchor *anchor, const Master *master, bool exact, double *query)
{
    double share = exact || isinf(anchor->bound) ? 0 : anchor->smoothing;
    for (int i = 0; i < anchor->rows; i++)
        query[i] = share == 0 ? master->v[i] : master->v[i] + share * (anchor->centre[i] - master->v[i]);
    return share == 0;
}

/* Whether the bound still rises from the query toward the master's prices. */
static bool rises_beyond(const Anchor *anchor, const Master *master, const double *query, double bound)
{
    double *further = NEW(double, anchor->rows);
    for (int i = 0; i < anchor->rows; i++)
        further[i] = query[i] + 1e-3 * (master->v[i] - anchor->centre[i]);
    bool finite = true;
    bool rises = isfinite(bound) && master_bound(master, further, &finite).value > bound;
    free(further);
    return rises;
}

void anchor_learn(Anchor *anchor, const Master *master, const double *query, double bound)
{
    if (isfinite(anchor->bound) && (isfinite(bound) || TUNE("RAYALPHA", 1) > 0.5)) {
        if (rises_beyond(anchor, master, query, bound))
            anchor->smoothing = larger(0, anchor->smoothing - TUNE("ADOWN", 0.1));
        else
            anchor->smoothing = smaller(TUNE("AMAX", 0.9), anchor->smoothing + TUNE("AUP", 0.1) * (1 - anchor->smoothing));
    }
    if (bound < anchor->bound) {
        for (int i = 0; i < anchor->rows; i++)
            resize(anchor, i, isinf(bound) ? TUNE("NULLRAY", 1) : master->trade[i] != 0 ? TUNE("NULLT", 1) : master->v[i] != anchor->centre[i] ? TUNE("NULLSTEP", 1) : TUNE("NULLSTILL", 1));
        return;
    }
    anchor->bound = bound;
    for (int i = 0; i < anchor->rows; i++) {
        double agreement = master->trade[i] * anchor->push[i];
        resize(anchor, i, agreement > 0 ? TUNE("GROW", 2) : agreement < 0 ? TUNE("FLIP", 0.5) : master->trade[i] != 0 ? TUNE("FIRST", 1) : master->v[i] != anchor->centre[i] ? TUNE("CALM", 1) : TUNE("STILL", 1));
        anchor->centre[i] = query[i];
        anchor->push[i] = master->trade[i];
    }
}
