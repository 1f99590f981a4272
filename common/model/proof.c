#include "common/model/proof.h"

#include "common/base/memory.h"

static Range range_of(const Subject *subject, int k)
{
    return subject->range ? subject->range[k] : program_range(subject->program, k);
}

static double unit_of(const Subject *subject, int k)
{
    return subject->unit ? subject->unit[k] : 1;
}

static Range row_range(const Subject *subject, int i)
{
    return range_of(subject, subject->program->column_count + i);
}

void proof_activities(const Subject *subject, const double *x, Total *activity)
{
    for (int i = 0; i < subject->rows; i++)
        activity[i] = subject->given ? subject->given[i] : (Total){0, 0};
    for (int j = 0; j < subject->program->column_count; j++) {
        if (x[j] == 0)
            continue;
        FOR_COLUMN (e, subject->program, j) {
            if (e->index >= subject->rows)
                break;
            total_add(&activity[e->index], e->value, x[j]);
        }
    }
}

double proof_miss(Range range, Total activity)
{
    if (!isfinite(activity.size))
        return INFINITY;
    if (activity.value < range.lower)
        return (double)(activity.value - range.lower);
    return activity.value > range.upper ? (double)(activity.value - range.upper) : 0;
}

static double row_scale(double miss, Range range, Total activity, double unit)
{
    double limit = fabs(miss < 0 ? range.lower : range.upper);
    return larger(limit, smaller(1, larger(activity.size, unit)));
}

double proof_excess(Range range, Total activity, double unit)
{
    double miss = proof_miss(range, activity);
    if (miss == 0 || isinf(miss))
        return fabs(miss);
    return larger(fabs(miss) - TOL_ROUNDING * activity.size, 0) /
           row_scale(miss, range, activity, unit);
}

double proof_residual(Range range, Total activity, double unit)
{
    double miss = proof_miss(range, activity);
    if (miss == 0 || isinf(miss))
        return fabs(miss);
    return fabs(miss) /
           (row_scale(miss, range, activity, unit) + TOL_ROUNDING / TOL_CHECK * activity.size);
}

double proof_plan(const Subject *subject, const double *x)
{
    int n = subject->program->column_count;
    double worst = 0;
    for (int j = 0; j < n; j++)
        worst = larger(worst, proof_residual(range_of(subject, j), (Total){x[j], fabs(x[j])}, 0));
    Total *activity = NEW(Total, subject->rows);
    proof_activities(subject, x, activity);
    for (int i = 0; i < subject->rows; i++)
        worst = larger(worst,
                       proof_residual(row_range(subject, i), activity[i], unit_of(subject, n + i)));
    free(activity);
    return worst;
}

static bool is_feasible(Range range, Total activity, double unit)
{
    double miss = proof_miss(range, activity);
    if (miss == 0 || isinf(miss))
        return miss == 0;
    return fabs(miss) <=
           TOL_FEASIBLE * row_scale(miss, range, activity, unit) + DBL_EPSILON * activity.size;
}

bool proof_plan_is_feasible(const Subject *subject, const double *x)
{
    int n = subject->program->column_count;
    bool holds = true;
    for (int j = 0; j < n; j++)
        holds &= is_feasible(range_of(subject, j), (Total){x[j], fabs(x[j])}, 0);
    Total *activity = NEW(Total, subject->rows);
    proof_activities(subject, x, activity);
    for (int i = 0; i < subject->rows; i++)
        holds &= is_feasible(row_range(subject, i), activity[i], unit_of(subject, n + i));
    free(activity);
    return holds;
}

double proof_bare_miss(const Subject *subject, const double *x)
{
    Total *activity = NEW(Total, subject->rows);
    proof_activities(subject, x, activity);
    double worst = 0;
    for (int i = 0; i < subject->rows; i++) {
        Range range = row_range(subject, i);
        double miss =
            fabs(proof_miss(range, activity[i])) + (double)LDBL_EPSILON * activity[i].size;
        worst = larger(worst, miss / larger(range_size(range), 1));
    }
    free(activity);
    return worst;
}

/* In natural units. What others contribute to a row is a limit too. */
static double largest_limit(const Subject *subject)
{
    int n = subject->program->column_count;
    double largest = 0;
    for (int k = 0; k < n + subject->rows; k++) {
        Range range = range_of(subject, k);
        double size = k >= n && subject->given ? subject->given[k - n].size : 0;
        if (isfinite(range.lower))
            size = larger(size, fabs(range.lower));
        if (isfinite(range.upper))
            size = larger(size, fabs(range.upper));
        largest = larger(largest, size / unit_of(subject, k));
    }
    return largest;
}

bool proof_drowns_limits(const Subject *subject, const double *x)
{
    double largest = 0;
    for (int j = 0; j < subject->program->column_count; j++)
        largest = larger(largest, fabs(x[j]) / unit_of(subject, j));
    return DBL_EPSILON * largest > TOL_CHECK * largest_limit(subject) + TOL_TOTAL;
}

static Total cost_of(const Subject *subject, int j)
{
    double cost = subject->cost ? subject->cost[j] : 0;
    return (Total){cost, larger(fabs(cost), subject->cost_size ? subject->cost_size[j] : 0)};
}

/* The caller frees the result. */
static double *usable_prices(const Subject *subject, const double *y)
{
    double *usable = NEW(double, subject->rows);
    for (int i = 0; i < subject->rows; i++)
        usable[i] = proof_price(row_range(subject, i), y[i]);
    return usable;
}

/* The cost is added last, so that huge prices which cancel cannot swallow it. */
static Sum reduced_cost(const Subject *subject, int j, const double *y)
{
    Total rate = {0, 0}, cost = cost_of(subject, j);
    FOR_COLUMN (e, subject->program, j) {
        if (e->index >= subject->rows)
            break;
        total_add(&rate, -y[e->index], e->value);
    }
    return total_sum((Total){rate.value + cost.value, rate.size + cost.size});
}

static double pushed_limit(Range range, double rate)
{
    return rate > 0 ? range.lower : range.upper;
}

double proof_gap(const Subject *subject, const double *x, const double *y)
{
    double *usable = usable_prices(subject, y), gap = 0;
    Total *activity = NEW(Total, subject->rows);
    proof_activities(subject, x, activity);
    for (int i = 0; i < subject->rows; i++) {
        if (usable[i] == 0)
            continue;
        double limit = pushed_limit(row_range(subject, i), usable[i]);
        double distance = fabs((double)(activity[i].value - limit));
        gap += fabs(usable[i]) * larger(distance - TOL_ROUNDING * activity[i].size, 0);
    }
    for (int j = 0; j < subject->program->column_count; j++) {
        Sum rate = reduced_cost(subject, j, usable);
        double distance = fabs(x[j] - pushed_limit(range_of(subject, j), rate.value));
        double slope = fabs(rate.value);
        if (slope <= TOL_LEVEL * rate.size) {
            /* The prices' last digit is excused only while it is a trifle beside the cost. */
            double excused = smaller(DBL_EPSILON * rate.size, TOL_TIE * cost_of(subject, j).size);
            slope = larger(slope - excused, 0);
            distance = smaller(distance, smaller(unit_of(subject, j), LONGEST_STEP));
        }
        gap += slope * distance;
    }
    free(activity);
    free(usable);
    return isnan(gap) ? INFINITY : gap;
}

static void drop_slack_prices(const Subject *subject, const double *x, double *y, int own_rows)
{
    Total *activity = NEW(Total, subject->rows);
    proof_activities(subject, x, activity);
    for (int i = 0; i < own_rows; i++) {
        double limit = pushed_limit(row_range(subject, i), y[i]);
        if (fabs((double)activity[i].value - limit) > TOL_TIE * activity[i].size)
            y[i] = 0;
    }
    free(activity);
}

/* Moves the price of the column's heaviest own row, so that its reduced cost vanishes. */
static void level_column(const Subject *subject, int j, double rate, double *y, int own_rows)
{
    Entry heaviest = {-1, 0};
    FOR_COLUMN (e, subject->program, j)
        if (e->index < own_rows && fabs(e->value) > fabs(heaviest.value))
            heaviest = *e;
    if (heaviest.index >= 0)
        y[heaviest.index] += rate / heaviest.value;
}

/* A big-M row multiplies the rounding in its price by M. Prices that fit the plan leave that
 * rounding in the row's other columns, where it is level. */
double proof_gap_fitted(const Subject *subject, const double *x, double *y, int own_rows)
{
    double gap = proof_gap(subject, x, y);
    if (gap <= TOL_CLOSED)
        return gap;
    drop_slack_prices(subject, x, y, own_rows);
    gap = smaller(gap, proof_gap(subject, x, y));
    for (int j = 0; j < subject->program->column_count; j++) {
        Sum rate = reduced_cost(subject, j, y);
        if (fabs(rate.value) > TOL_LEVEL * rate.size &&
            x[j] != pushed_limit(range_of(subject, j), rate.value))
            level_column(subject, j, rate.value, y, own_rows);
    }
    return smaller(gap, proof_gap(subject, x, y));
}

static bool leaves(Range range, Total step)
{
    return proof_excess(range_cone(range), step, 0) > 0;
}

bool proof_ray_is_open(const Subject *subject, const double *ray)
{
    bool open = true;
    for (int j = 0; j < subject->program->column_count; j++)
        open &= !leaves(range_of(subject, j), (Total){ray[j], fabs(ray[j])});
    Total *step = NEW(Total, subject->rows);
    proof_activities(subject, ray, step);
    for (int i = 0; i < subject->rows; i++)
        open &= !leaves(row_range(subject, i), step[i]);
    free(step);
    return open;
}

Sum proof_slope(const Subject *subject, const double *ray)
{
    Total slope = {0, 0};
    for (int j = 0; j < subject->program->column_count; j++) {
        Total cost = cost_of(subject, j);
        slope = (Total){slope.value + cost.value * ray[j], slope.size + cost.size * fabs(ray[j])};
    }
    return total_sum(slope);
}

Sum proof_bound(const Subject *subject, const double *y, double level)
{
    double *usable = usable_prices(subject, y);
    Total bound = {0, 0};
    for (int i = 0; i < subject->rows; i++) {
        if (usable[i] != 0)
            total_add(&bound, usable[i], pushed_limit(row_range(subject, i), usable[i]));
        if (subject->given)
            bound = (Total){bound.value - usable[i] * subject->given[i].value,
                            bound.size + fabs(usable[i]) * subject->given[i].size};
    }
    bool finite = true;
    for (int j = 0; j < subject->program->column_count; j++) {
        Sum rate = reduced_cost(subject, j, usable);
        Range range = range_of(subject, j);
        double x = pushed_limit(range, rate.value), near = range_clamp(range, 0);
        if (fabs(rate.value) <= level * rate.size)
            x = range_clamp((Range){near - unit_of(subject, j), near + unit_of(subject, j)}, x);
        finite &= isfinite(x);
        if (finite)
            bound = (Total){bound.value + (long double)rate.value * x,
                            bound.size + rate.size * fabs(x)};
    }
    free(usable);
    return finite && isfinite(bound.size) ? total_sum(bound) : (Sum){-INFINITY, 0};
}

bool proof_refutes(const Subject *subject, const double *y, Sum others)
{
    Subject costless = *subject;
    costless.cost = costless.cost_size = NULL;
    Sum bound = proof_bound(&costless, y, TOL_NOISE);
    return bound.value + others.value > TOL_NOISE * (bound.size + others.size);
}
