#include "central/discovery/columns/anchor.h"

#include "central/discovery/columns/tuning.h"
#include "common/base/memory.h"

/* On the core models, keeping the smoothing fixed costs a fifth more rounds, and so does ignoring
 * the master's promise. Ignoring the direction of a push costs a tenth. */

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
    Anchor anchor = {.rows = m,
                     .centre = NEW(double, m),
                     .width = NEW(double, m),
                     .push = NEW(double, m),
                     .bound = -INFINITY,
                     .smoothing = MOST_SMOOTHING,
                     .reach = 1};
    master_measure(master);
    double scale = master->cost_factor == 0 ? 1 : cost_per_size(master) / 2;
    for (int i = 0; i < m; i++)
        anchor.width[i] = scale / master->size[i];
    anchor.first_width = COPY(anchor.width, m);
    return anchor;
}

void anchor_start_at(Anchor *anchor, const double *prices)
{
    bool warm = false;
    for (int i = 0; i < anchor->rows; i++)
        warm |= prices[i] != 0;
    memcpy(anchor->centre, prices, (size_t)anchor->rows * sizeof *prices);
    for (int i = 0; warm && i < anchor->rows; i++)
        anchor->width[i] *= WARM_WIDTH;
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
        double middle = master->cost_factor * anchor->centre[i];
        double width = master->cost_factor == 0 ? anchor->first_width[i] : anchor->width[i];
        master->box[i] = (Range){middle - width, middle + width};
    }
}

static void resize(Anchor *anchor, int i, double factor)
{
    anchor->width[i] *= factor;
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
        query[i] =
            share == 0 ? master->v[i] : master->v[i] + share * (anchor->centre[i] - master->v[i]);
    return share == 0;
}

/* Whether the bound still rises from the query toward the master's prices. */
static bool rises_beyond(const Anchor *anchor, const Master *master, const double *query,
                         double bound)
{
    double *further = NEW(double, anchor->rows);
    for (int i = 0; i < anchor->rows; i++)
        further[i] = query[i] + 1e-3 * (master->v[i] - anchor->centre[i]);
    bool rises = isfinite(bound) && master_bound(master, further, INFINITY).value > bound;
    free(further);
    return rises;
}

static double growth(double push, double push_before)
{
    if (push * push_before > 0)
        return 2;
    return push * push_before < 0 ? 0.5 : EASED;
}

/* The smoothing also falls when the bound has gained over half of what the master promised. */
static void adjust_smoothing(Anchor *anchor, const Master *master, const double *query,
                             double bound)
{
    double promised = (1 - anchor->smoothing) * (master->objective - anchor->bound);
    if (bound - anchor->bound > promised / 2 || rises_beyond(anchor, master, query, bound))
        anchor->smoothing -= SMOOTHING_STEP;
    else
        anchor->smoothing += SMOOTHING_STEP * (1 - anchor->smoothing);
    anchor->smoothing = range_clamp((Range){0, MOST_SMOOTHING}, anchor->smoothing);
}

/* A ray that pays says nothing about the width of the box. */
void anchor_learn(Anchor *anchor, const Master *master, const double *query, double bound)
{
    if (isfinite(anchor->bound))
        adjust_smoothing(anchor, master, query, bound);
    if (bound < anchor->bound) {
        for (int i = 0; isfinite(bound) && i < anchor->rows; i++)
            resize(anchor, i, OVERSHOT);
        return;
    }
    anchor->bound = bound;
    for (int i = 0; i < anchor->rows; i++) {
        resize(anchor, i, growth(master->trade[i], anchor->push[i]));
        anchor->centre[i] = query[i];
        anchor->push[i] = master->trade[i];
    }
}
