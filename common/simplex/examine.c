#include "common/simplex/examine.h"

#include "common/base/memory.h"

/* Giving a speck back can show that another is needed, but seldom more than twice over. */
enum { MOST_PASSES = 4 };

static Range range_for(const Lp *lp, int k, bool ray)
{
    return ray ? range_cone(lp->range[k]) : lp->range[k];
}

static double snapped(Range range, double value, double speck)
{
    if (fabs(value - range.lower) <= speck)
        return range.lower;
    if (fabs(value - range.upper) <= speck)
        return range.upper;
    return fabs(value) <= speck ? range_clamp(range, 0) : value;
}

/* Lists what the specks were. */
static Sparse snap_columns(const Lp *lp, double *values, bool ray)
{
    Sparse specks = {0};
    double noise = TOL_NOISE * lp_largest(lp, values);
    for (int j = 0; j < lp->columns; j++) {
        if (lp->basis[j] != BASIC)
            continue;
        double within = range_clamp(range_for(lp, j, ray), values[j]);
        values[j] = snapped(range_for(lp, j, ray), within, noise * lp->unit[j]);
        if (values[j] != within)
            sparse_add(&specks, j, within);
    }
    return specks;
}

static double row_excess(const Lp *lp, int i, const Total *rows, bool ray)
{
    int k = lp->columns + i;
    Range range = range_for(lp, k, ray);
    if (!ray && lp->basis[k] != BASIC && !range_is_free(range))
        range.lower = range.upper = nonbasic_value(range, lp->basis[k]);
    return proof_excess(range, rows[i], lp->unit[k]);
}

static bool restore_columns(const Lp *lp, const Sparse *specks, const Total *rows, double *values,
                            bool ray)
{
    bool restored = false;
    FOR_ENTRIES (speck, *specks) {
        FOR_COLUMN (e, lp->program, speck->index) {
            if (e->index >= lp->rows || values[speck->index] == speck->value)
                break;
            if (row_excess(lp, e->index, rows, ray) > 0) {
                values[speck->index] = speck->value;
                restored = true;
            }
        }
    }
    return restored;
}

double examine_values(const Lp *lp, double *values, bool ray)
{
    Subject subject = lp_subject(lp);
    if (ray)
        subject.given = NULL;
    Sparse specks = snap_columns(lp, values, ray);
    Total *rows = NEW(Total, lp->rows);
    proof_activities(&subject, values, rows);
    for (int pass = 1; restore_columns(lp, &specks, rows, values, ray); pass++) {
        if (pass == MOST_PASSES)
            sparse_scatter(&specks, values);
        proof_activities(&subject, values, rows);
    }
    double worst = 0;
    for (int i = 0, k = lp->columns; i < lp->rows; i++, k++) {
        Range range = range_for(lp, k, ray);
        worst = larger(worst, row_excess(lp, i, rows, ray));
        values[k] = snapped(range, (double)rows[i].value, TOL_ROUNDING * rows[i].size);
        if (!ray && lp->basis[k] != BASIC)
            values[k] = nonbasic_value(range, lp->basis[k]);
    }
    free(rows);
    sparse_free(&specks);
    return worst;
}

static Sum rate_of(const Lp *lp, int j)
{
    const double *y = lp_prices(lp);
    Sum rate = {lp->cost[j], larger(fabs(lp->cost[j]), lp->size[j])};
    FOR_COLUMN (e, lp->program, j) {
        if (e->index >= lp->rows)
            break;
        sum_add(&rate, -e->value * y[e->index]);
    }
    return rate;
}

static bool is_noise(Sum rate)
{
    return fabs(rate.value) <= TOL_SLOPE * rate.size;
}

/* Fills speck[rows] with the prices that it has set to zero. Returns whether there are any. */
static bool snap_prices(Lp *lp, double *speck)
{
    double largest = 0;
    bool any = false;
    for (int j = 0; j < lp->columns; j++)
        if (lp->basis[j] == BASIC)
            largest = larger(largest, lp_cost_size(lp, j));
    for (int k = lp->columns; k < lp->variables; k++)
        largest = larger(largest, fabs(lp->dual[k]) * lp->unit[k]);
    for (int i = 0, k = lp->columns; i < lp->rows; i++, k++) {
        if (lp->dual[k] == 0 || fabs(lp->dual[k]) * lp->unit[k] > TOL_NOISE * largest)
            continue;
        speck[i] = lp->dual[k];
        lp->dual[k] = 0;
        any = true;
    }
    return any;
}

static bool restore_prices(Lp *lp, double *speck)
{
    bool restored = false;
    for (int j = 0; j < lp->columns; j++) {
        if (lp->basis[j] != BASIC || is_noise(rate_of(lp, j)))
            continue;
        FOR_COLUMN (e, lp->program, j) {
            if (e->index < lp->rows && speck[e->index] != 0) {
                lp->dual[lp->columns + e->index] = speck[e->index];
                speck[e->index] = 0;
                restored = true;
            }
        }
    }
    return restored;
}

/* What variable k would gain by going as far as its rate pushes it. */
static double loss(const Lp *lp, int k)
{
    double rate = lp->dual[k];
    if (rate == 0)
        return 0;
    double limit = rate > 0 ? lp->range[k].lower : lp->range[k].upper;
    return fabs(rate * (lp->value[k] - limit));
}

double examine_prices(Lp *lp)
{
    double *speck = NEW(double, lp->rows), gap = 0;
    for (bool open = snap_prices(lp, speck); open;)
        open = restore_prices(lp, speck);
    free(speck);
    for (int j = 0; j < lp->columns; j++) {
        Sum rate = rate_of(lp, j);
        lp->dual[j] = is_noise(rate) ? 0 : rate.value;
    }
    for (int k = 0; k < lp->variables; k++)
        gap += loss(lp, k);
    return isnan(gap) ? INFINITY : gap;
}

void examine_adopted(Lp *lp)
{
    Subject subject = lp_subject(lp);
    Total *rows = NEW(Total, lp->rows);
    proof_activities(&subject, lp->value, rows);
    for (int i = 0, k = lp->columns; i < lp->rows; i++, k++) {
        double within = range_clamp(lp->range[k], (double)rows[i].value);
        lp->value[k] = snapped(lp->range[k], within, TOL_CLOSED * rows[i].size);
    }
    free(rows);
    for (int j = 0; j < lp->columns; j++) {
        Sum rate = rate_of(lp, j);
        lp->dual[j] = is_noise(rate) ? 0 : rate.value;
    }
}
