#include "common/solver/lp.h"

#include "common/memory.h"
#include "common/solver/engine.h"
#include "common/solver/scale.h"

#include <float.h>

enum { MOST_LEVELLED_RAYS = 40 };

/* When one tactic ends in doubt, the next is tried. */
static const Tactic tactics[] = {
    {.slack = 1},
    {.slack = 100},
    {.slack = 100, .fresh = true, .dual = true},
    {.slack = 100, .fresh = true, .textbook = true},
    {.slack = 1e3, .fresh = true},
    {.slack = 1e5},
};

Lp *lp_create(const Program *program, int rows, double deadline)
{
    int n = program->column_count, count = n + rows;
    Lp *lp = NEW(Lp, 1);
    *lp = (Lp){.program = program, .columns = n, .rows = rows, .variables = count};
    lp->deadline = deadline;
    lp->unit = scale_units(program, rows);
    lp->cost = NEW(double, n);
    lp->size = NEW(double, n);
    lp->range = NEW(Range, count);
    lp->standing = NEW(unsigned char, count);
    lp->value = NEW(double, count);
    lp->dual = NEW(double, count);
    lp->ray = NEW(double, count);
    for (int k = 0; k < count; k++) {
        lp->range[k] = program_range(program, k);
        bool upper_is_nearer = fabs(lp->range[k].upper) < fabs(lp->range[k].lower);
        lp->standing[k] = k >= n ? BASIC : upper_is_nearer ? AT_UPPER : AT_LOWER;
    }
    for (int j = 0; j < n; j++)
        lp->cost[j] = program->columns[j].cost;
    lp->engine = engine_create(lp);
    return lp;
}

void lp_set_range(Lp *lp, int k, Range range)
{
    lp->range[k] = range;
    engine_note_ranges(lp->engine);
}

void lp_start_from(Lp *lp, const Lp *other, const Range *ranges)
{
    for (int k = 0; k < other->variables; k++) {
        lp->standing[k] = other->standing[k];
        lp_set_range(lp, k, ranges[k]);
    }
}

double lp_cost_size(const Lp *lp, int k)
{
    return k < lp->columns ? larger(fabs(lp->cost[k]), lp->size[k]) * lp->unit[k] : 0;
}

void lp_free(Lp *lp)
{
    if (!lp)
        return;
    engine_free(lp->engine);
    free(lp->unit);
    free(lp->cost);
    free(lp->size);
    free(lp->range);
    free(lp->standing);
    free(lp->value);
    free(lp->dual);
    free(lp->ray);
    free(lp);
}

/* Rounding alone can break the tightest tolerance, and a looser one too if the values are huge. */
static bool infeasibility_is_real(const Lp *lp, const Tactic *tactic)
{
    return tactic->slack > 1 &&
           TOL_SIMPLEX_PRIMAL * tactic->slack > 100 * DBL_EPSILON * engine_largest_value(lp);
}

static LpStatus try_tactics(Lp *lp, int first, double least_gain)
{
    LpStatus verdict = LP_FAILED;
    for (int t = first; t < LENGTH(tactics); t++) {
        LpStatus status = engine_solve(lp, &tactics[t], least_gain);
        if (status == LP_INFEASIBLE ? infeasibility_is_real(lp, &tactics[t]) : status != LP_FAILED)
            return status;
        verdict = status == LP_INFEASIBLE ? status : verdict;
    }
    return verdict;
}

static bool level_ray(Lp *lp)
{
    Sum slope = {0, 0};
    int heaviest = -1;
    double weight = 0;
    for (int j = 0; j < lp->columns; j++) {
        double size = lp_cost_size(lp, j) * fabs(lp->ray[j]) / lp->unit[j];
        slope = (Sum){slope.value + lp->cost[j] * lp->ray[j], slope.size + size};
        heaviest = size > weight ? j : heaviest;
        weight = larger(weight, size);
    }
    if (slope.value < -TOL_RAY * slope.size)
        return false;
    if (heaviest >= 0)
        lp->cost[heaviest] -= slope.value / lp->ray[heaviest];
    return true;
}

static LpStatus solve(Lp *lp, double least_gain)
{
    for (int k = 0; k < lp->variables; k++)
        if (lp->range[k].lower > lp->range[k].upper)
            return LP_INFEASIBLE;
    for (int levelled = 0; levelled < MOST_LEVELLED_RAYS; levelled++) {
        LpStatus status = try_tactics(lp, levelled < MOST_LEVELLED_RAYS / 4 ? 0 : 1, least_gain);
        if (status != LP_UNBOUNDED || !level_ray(lp))
            return status;
    }
    return LP_FAILED;
}

LpStatus lp_solve(Lp *lp)
{
    return solve(lp, INFINITY);
}

bool lp_step(Lp *lp, int steps)
{
    return engine_solve(lp, &(Tactic){.slack = 1, .most_steps = steps}, INFINITY) == LP_OPTIMAL;
}

/* Takes over the units, and returns the old ones. */
static double *change_units(Lp *lp, double *unit)
{
    double *old = lp->unit;
    engine_unload(lp->engine);
    lp->unit = unit;
    return old;
}

static LpStatus refine_units(Lp *lp, const double *hidden)
{
    LpStatus status = LP_OPTIMAL;
    Sum *terms = NEW(Sum, lp->program->row_count);
    double *size = NEW(double, lp->rows), *unit = COPY(lp->unit, lp->variables);
    program_activities(lp->program, 0, lp->value, terms);
    for (int i = 0; i < lp->rows; i++)
        size[i] = terms[i].size + range_size(lp->range[lp->columns + i]) + (hidden ? hidden[i] : 0);
    if (scale_to_fit(lp->program, lp->rows, size, unit)) {
        unit = change_units(lp, unit);
        status = lp_solve(lp);
    }
    if (status == LP_INFEASIBLE || status == LP_FAILED) {
        unit = change_units(lp, unit);
        status = lp_solve(lp);
    }
    free(terms);
    free(size);
    free(unit);
    return status;
}

/* A column in a tiny unit can hide a gain that is large beside its own terms. */
static LpStatus refine_prices(Lp *lp)
{
    double least = INFINITY;
    for (int j = 0; j < lp->columns; j++) {
        double gain = engine_gain(lp, j), terms = lp_cost_size(lp, j);
        if (gain <= engine_gain_noise(lp->engine))
            continue;
        FOR_COLUMN (e, lp->program, j)
            terms += e->index < lp->rows
                         ? fabs(e->value * lp->dual[lp->columns + e->index]) * lp->unit[j]
                         : 0;
        least = gain > TOL_TIE * terms ? smaller(least, gain) : least;
    }
    if (isinf(least))
        return LP_OPTIMAL;
    LpStatus status = solve(lp, least);
    return status == LP_OPTIMAL ? status : lp_solve(lp);
}

LpStatus lp_solve_finely(Lp *lp, const double *hidden)
{
    LpStatus status = lp_solve(lp);
    if (status == LP_FAILED) {
        free(change_units(lp, scale_units_plainly(lp->program, lp->rows)));
        status = lp_solve(lp);
    }
    if (status == LP_OPTIMAL)
        status = refine_units(lp, hidden);
    return status == LP_OPTIMAL ? refine_prices(lp) : status;
}

void lp_read_prices(const Lp *lp, int first_row, int count, double *v)
{
    double largest = 0;
    for (int j = 0; j < lp->columns; j++)
        if (lp->standing[j] == BASIC)
            largest = larger(largest, lp_cost_size(lp, j));
    for (int i = 0; i < count; i++) {
        int k = lp->columns + first_row + i;
        double price = lp->dual[k], limit = price > 0 ? lp->range[k].lower : lp->range[k].upper;
        v[i] = isfinite(limit) && fabs(price) * lp->unit[k] > TOL_PRICE * largest ? price : 0;
    }
}
