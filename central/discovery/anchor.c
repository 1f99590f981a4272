#include "central/discovery/anchor.h"

#include "common/memory.h"

/* These were tuned for the fewest rounds on the corpus's core models. */

/* The first box, beside a guess at the prices. Too narrow costs fewer rounds than too wide. */
#define FIRST_WIDTH 0.64
/* Beside that, the first box around prices that have been optimal before. */
#define WARM_WIDTH 0.03
/* A side that is pushed twice running is in the way, and grows fast. */
#define PUSHED_AGAIN 2.0
/* A push that turns round has passed the optimum, so the side about halves, as in a bisection. */
#define PUSHED_BACK 0.6
/* After any other gain the box was not too wide. */
#define EASED 1.4
/* A worse bound says so, but not of which side, so all shrink a little. */
#define OVERSHOT 0.9
/* The bound fell by more than it was to rise. */
#define FAR_OVERSHOT 0.72
/* Beside the price: a narrower side would take too many rounds to grow back. */
#define NARROWEST 0.01
/* Beside the first width: a side that nothing pushes has no reason to grow further. */
#define WIDEST_IDLE 4.0
/* Where many prices are optimal they can drift far, and lose digits. So an idle side is narrower
 * away from zero. */
#define OUTWARD 0.5

/* The smoothing falls while the bound rises toward the master's prices, and else climbs (the rule
 * of Pessoa, Sadykov, Uchoa and Vanderbeck). Near 1 the prices would hardly move. */
#define FIRST_SMOOTHING 0.75
#define MOST_SMOOTHING 0.84
#define SMOOTHING_STEP 0.125
#define SMOOTHING_CLIMB 0.085
/* It falls too when the bound gains this share of what the master promised. */
#define PROMISE_KEPT 0.64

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
                     .smoothing = FIRST_SMOOTHING,
                     .reach = 1};
    master_measure(master);
    double scale = master->cost_factor == 0 ? 1 : FIRST_WIDTH * cost_per_size(master);
    for (int i = 0; i < m; i++)
        anchor.width[i] = scale / master->size[i];
    anchor.first_width = COPY(anchor.width, m);
    return anchor;
}

void anchor_start_at(Anchor *anchor, const double *prices)
{
    bool warm = false;
    for (int i = 0; i < anchor->rows; i++)
        warm |= (anchor->centre[i] = prices[i]) != 0;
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
        double outward = anchor->push[i] == 0 && master->trade[i] == 0 ? OUTWARD * width : width;
        Range box = {middle - (middle < 0 ? outward : width),
                     middle + (middle > 0 ? outward : width)};
        master->added += box.lower != master->box[i].lower;
        master->box[i] = box;
    }
}

static void resize(Anchor *anchor, int i, double factor)
{
    double least = NARROWEST * (fabs(anchor->centre[i]) + anchor->first_width[i]);
    anchor->width[i] = larger(anchor->width[i] * factor, least);
    anchor->reach = larger(anchor->reach, anchor->width[i] / anchor->first_width[i]);
}

void anchor_widen(Anchor *anchor, const Master *master, double factor)
{
    for (int i = 0; i < anchor->rows; i++)
        if (master->trade[i] != 0)
            resize(anchor, i, factor);
}

void anchor_widen_all(Anchor *anchor, double factor)
{
    for (int i = 0; i < anchor->rows; i++)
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

static double growth(const Anchor *anchor, int i, double push)
{
    if (push * anchor->push[i] != 0)
        return push * anchor->push[i] > 0 ? PUSHED_AGAIN : PUSHED_BACK;
    return push != 0 || anchor->width[i] < WIDEST_IDLE * anchor->first_width[i] ? EASED : 1;
}

/* A ray that pays says nothing about the width of the box. */
void anchor_learn(Anchor *anchor, const Master *master, const double *query, double bound)
{
    double smoothing = anchor->smoothing;
    double promised = (1 - smoothing) * (master->objective - anchor->bound),
           gain = bound - anchor->bound;
    if (isfinite(anchor->bound))
        smoothing += gain > PROMISE_KEPT * promised || rises_beyond(anchor, master, query, bound)
                         ? -SMOOTHING_STEP
                         : SMOOTHING_CLIMB * (1 - smoothing);
    anchor->smoothing = range_clamp((Range){0, MOST_SMOOTHING}, smoothing);
    if (bound < anchor->bound) {
        for (int i = 0; isfinite(bound) && i < anchor->rows; i++)
            resize(anchor, i, gain < -promised ? FAR_OVERSHOT : OVERSHOT);
        return;
    }
    anchor->bound = bound;
    for (int i = 0; i < anchor->rows; i++) {
        resize(anchor, i, growth(anchor, i, master->trade[i]));
        anchor->centre[i] = query[i];
        anchor->push[i] = master->trade[i];
    }
}
