/* The proximal method of multipliers (Rockafellar), with Newton's method on the dual.
 *
 * Each *pass* adds (x_j - x'_j)^2 / (2 sigma_j) to the objective, and lets private row i miss by
 * delta_i (y_i - y'_i), where x' and y' are the plan and the prices of the last pass. Both terms
 * vanish at the solution. They make the plan a function of the rows' prices y:
 *
 *     x_j(y) = x'_j - sigma_j (c_j - a_j y),   cut off at its bounds.
 *
 * A shared row is then like a private one, with b + z as its limit, s as delta, and v as y'. So a
 * pass has to find the y at which
 *
 *     g(y) = b - A x(y) - delta (y - y') = 0.
 *
 * g is the gradient of a concave function that is quadratic in pieces. While the same variables
 * stay on their bounds, one Newton step finds its zero. */
#include "common/admm/quadratic.h"

#include "common/admm/line.h"
#include "common/admm/tuning.h"
#include "common/base/memory.h"
#include "common/model/tolerance.h"

/* Of the private rows, and of the reduced costs. */
typedef struct {
    double rows, costs;
} Errors;

struct Quadratic {
    const StandardForm *form;
    Program by_row;
    int columns, rows;
    double cost_factor;
    Errors firmness; /* by how much each proximal term has been shrunk */
    bool met_kink;   /* in the last Newton step */
    Kkt *kkt;
    /* By column: */
    long double *origin;
    Range *range; /* from the origin, as x is */
    double *x, *former_x, *sigma;
    double *uncut;     /* x before it is cut off at its bounds */
    double *speed;     /* of that, along a Newton step */
    double *rate;      /* the reduced costs at the origin of the prices */
    double *cost_size; /* against which a reduced cost is measured */
    bool *is_free;
    /* By row: */
    long double *price_origin;
    double *y;
    double *moved; /* y - y' */
    long double *use_origin;
    double *limit; /* b, from the origins */
    double *delta, *target;
    double *excess; /* A x - b */
    double *amount; /* against which that is measured */
    double *gradient, *dy;
    struct Kink *kinks; /* [2 * columns] */
};

Quadratic *quadratic_create(const StandardForm *form)
{
    int n = form->matrix.column_count, m = form->matrix.row_count;
    Quadratic *q = NEW(Quadratic, 1);
    *q = (Quadratic){.form = form,
                     .by_row = program_transpose(&form->matrix),
                     .columns = n,
                     .firmness = {.rows = 1, .costs = 1},
                     .rows = m,
                     .origin = NEW(long double, n),
                     .range = NEW(Range, n),
                     .use_origin = NEW(long double, m),
                     .x = NEW(double, n),
                     .former_x = NEW(double, n),
                     .sigma = NEW(double, n),
                     .uncut = NEW(double, n),
                     .speed = NEW(double, n),
                     .cost_size = NEW(double, n),
                     .is_free = NEW(bool, n),
                     .y = NEW(double, m),
                     .price_origin = NEW(long double, m),
                     .rate = NEW(double, n),
                     .moved = NEW(double, m),
                     .limit = NEW(double, m),
                     .delta = NEW(double, m),
                     .target = NEW(double, m),
                     .excess = NEW(double, m),
                     .amount = NEW(double, m),
                     .gradient = NEW(double, m),
                     .dy = NEW(double, m),
                     .kinks = NEW(Kink, 2 * n)};
    for (int j = 0; j < n; j++) {
        q->range[j] = form->matrix.columns[j].range;
        q->x[j] = range_clamp(q->range[j], 0);
        q->sigma[j] = 1;
    }
    for (int i = 0; i < m; i++)
        q->limit[i] = (double)form->b[i].value;
    q->kkt = kkt_create(&form->matrix, q->sigma, q->delta);
    return q;
}

void quadratic_start_at(Quadratic *q, const double *x, const long double *price)
{
    for (int j = 0; j < q->columns; j++)
        q->x[j] = range_clamp(q->range[j], (double)(x[j] - q->origin[j]));
    for (int i = q->form->private_rows; i < q->rows; i++) {
        q->price_origin[i] = price[i - q->form->private_rows];
        q->y[i] = 0;
    }
}

static bool is_empty(const Quadratic *q, int i)
{
    return program_column(&q->by_row, i).count == 0;
}

static Sum rate_at_origin(const Quadratic *q, int j)
{
    Total rate = {0};
    total_add(&rate, q->cost_factor, q->form->matrix.columns[j].cost);
    FOR_COLUMN (e, &q->form->matrix, j)
        total_add_fine(&rate, -e->value * q->price_origin[e->index]);
    return total_sum(rate);
}

Sum quadratic_rate(const Quadratic *q, int j)
{
    Sum rate = rate_at_origin(q, j);
    FOR_COLUMN (e, &q->form->matrix, j)
        sum_add(&rate, -e->value * q->y[e->index]);
    return rate;
}

/* A variable on a bound is exactly there. */
static long double fine_level(const Quadratic *q, int j)
{
    Range bounds = q->form->matrix.columns[j].range;
    if (q->x[j] == q->range[j].lower)
        return bounds.lower;
    return q->x[j] == q->range[j].upper ? bounds.upper : q->origin[j] + q->x[j];
}

double quadratic_level(const Quadratic *q, int j)
{
    return range_clamp(q->form->matrix.columns[j].range, (double)fine_level(q, j));
}

void quadratic_move_origin(Quadratic *q)
{
    for (int j = 0; j < q->columns; j++) {
        Range bounds = q->form->matrix.columns[j].range;
        q->origin[j] = fine_level(q, j);
        q->range[j] = (Range){smaller((double)(bounds.lower - q->origin[j]), 0),
                              larger((double)(bounds.upper - q->origin[j]), 0)};
        q->x[j] = 0;
    }
    for (int i = 0; i < q->rows; i++) {
        if (i >= q->form->private_rows)
            q->use_origin[i] += q->excess[i];
        long double limit = q->form->b[i].value + q->use_origin[i];
        FOR_COLUMN (e, &q->by_row, i)
            limit -= e->value * q->origin[e->index];
        q->limit[i] = (double)limit;
        q->excess[i] = -q->limit[i];
    }
}

double quadratic_use_origin(const Quadratic *q, int i)
{
    return (double)q->use_origin[q->form->private_rows + i];
}

void quadratic_move_price_origin(Quadratic *q, const long double *price)
{
    for (int i = 0; i < q->rows; i++) {
        long double y = q->price_origin[i] + q->y[i];
        q->price_origin[i] = i < q->form->private_rows ? y : price[i - q->form->private_rows];
        q->y[i] = (double)(y - q->price_origin[i]);
    }
}

static void weigh_columns(Quadratic *q, Typical typical)
{
    for (int j = 0; j < q->columns; j++) {
        Sum rate = rate_at_origin(q, j);
        double amount = larger(fabs(quadratic_level(q, j)), typical.amount);
        q->rate[j] = rate.value;
        q->cost_size[j] = larger(rate.size, typical.cost);
        q->sigma[j] = PROXIMAL_SIGMA * q->firmness.costs * amount / q->cost_size[j];
    }
}

/* One scale for all would fail on rows that add up costs, whose amounts are huge. */
static void weigh_rows(Quadratic *q, const double *softness, Typical typical)
{
    for (int i = 0; i < q->rows; i++) {
        double terms = q->form->b[i].size, largest = 0;
        FOR_COLUMN (e, &q->by_row, i) {
            terms += fabs(e->value * quadratic_level(q, e->index));
            largest = larger(largest, fabs(e->value));
        }
        q->amount[i] = larger(terms, typical.amount * (largest > 0 ? largest : 1));
        double price = larger(fabs((double)q->price_origin[i]), typical.cost);
        if (is_empty(q, i))
            q->delta[i] = 1;
        else if (i >= q->form->private_rows)
            q->delta[i] = softness[i - q->form->private_rows];
        else
            q->delta[i] = PROXIMAL_DELTA / q->firmness.rows * q->amount[i] / price;
    }
}

void quadratic_weigh(Quadratic *q, double cost_factor, const double *softness, Typical typical)
{
    q->cost_factor = cost_factor;
    q->firmness.rows = larger(q->firmness.rows / FIRMER, 1);
    q->firmness.costs = larger(q->firmness.costs / FIRMER, 1);
    weigh_columns(q, typical);
    weigh_rows(q, softness, typical);
    kkt_forget_factor(q->kkt);
}

static void cut_off(Quadratic *q)
{
    for (int j = 0; j < q->columns; j++) {
        q->x[j] = range_clamp(q->range[j], q->uncut[j]);
        q->is_free[j] = q->x[j] == q->uncut[j];
    }
}

static void begin_pass(Quadratic *q)
{
    memcpy(q->former_x, q->x, (size_t)q->columns * sizeof *q->x);
    memset(q->moved, 0, (size_t)q->form->private_rows * sizeof *q->moved);
    for (int j = 0; j < q->columns; j++) {
        double rate = q->rate[j];
        FOR_COLUMN (e, &q->form->matrix, j)
            rate -= e->value * q->y[e->index];
        q->uncut[j] = q->x[j] - q->sigma[j] * rate;
    }
    cut_off(q);
}

/* Returns its largest entry, beside the rows' amounts. A row without entries cannot be moved. */
static double find_gradient(Quadratic *q)
{
    double largest = 0;
    for (int i = 0; i < q->rows; i++) {
        double excess = -q->limit[i];
        FOR_COLUMN (e, &q->by_row, i)
            excess += e->value * q->x[e->index];
        q->excess[i] = excess;
        q->gradient[i] = 0;
        if (!is_empty(q, i))
            q->gradient[i] = q->target[i] - excess - q->delta[i] * q->moved[i];
        largest = larger(largest, fabs(q->gradient[i]) / q->amount[i]);
    }
    return largest;
}

/* Along dy the dual function rises at the slope g dy. That falls by the *bend* for each unit of the
 * step, to which each variable adds while it is off its bounds. */
static Line lay_out_line(Quadratic *q)
{
    Line line = {.kinks = q->kinks};
    for (int i = 0; i < q->rows; i++) {
        line.slope += q->gradient[i] * q->dy[i];
        line.least_bend += q->delta[i] * q->dy[i] * q->dy[i];
    }
    for (int j = 0; j < q->columns; j++) {
        double gain = 0;
        FOR_COLUMN (e, &q->form->matrix, j)
            gain += e->value * q->dy[e->index];
        q->speed[j] = q->sigma[j] * gain;
        line_add(&line, q->range[j], q->uncut[j], q->speed[j], gain * q->speed[j]);
    }
    return line;
}

/* False if rounding has left no way up. */
static bool take_newton_step(Quadratic *q)
{
    memcpy(q->dy, q->gradient, (size_t)q->rows * sizeof *q->dy);
    if (!kkt_solve(q->kkt, q->is_free, q->dy))
        return false;
    Line line = lay_out_line(q);
    double length = line_search(&line);
    if (!(length > 0 && isfinite(length)))
        return false;
    for (int i = 0; i < q->rows; i++) {
        q->y[i] += length * q->dy[i];
        q->moved[i] += length * q->dy[i];
    }
    for (int j = 0; j < q->columns; j++)
        q->uncut[j] += length * q->speed[j];
    cut_off(q);
    /* Within one piece Newton's step has the length 1. Any other shows a spoilt factor. */
    q->met_kink = line.count > 0;
    if (!q->met_kink && fabs(length - 1) > 0.1)
        kkt_forget_factor(q->kkt);
    return true;
}

/* Returns the error of g. */
static double take_pass(Quadratic *q, double tolerance)
{
    begin_pass(q);
    double error = find_gradient(q);
    int failures = 0;
    for (int step = 0; step < MOST_STEPS && error > 0 && failures < 2; step++) {
        if (!take_newton_step(q)) {
            kkt_forget_factor(q->kkt);
            failures++;
        }
        double before = error;
        error = find_gradient(q);
        failures += !q->met_kink && error > before / 2; /* only rounding is left */
        if (error <= tolerance)
            break;
    }
    return error;
}

double quadratic_miss(const Quadratic *q)
{
    double miss = 0;
    for (int i = 0; i < q->form->private_rows; i++)
        miss = larger(miss, fabs(q->excess[i]) / q->amount[i]);
    return miss;
}

/* What the proximal term has added to a reduced cost. */
static double cost_error(const Quadratic *q)
{
    double error = 0;
    for (int j = 0; j < q->columns; j++)
        error = larger(error, fabs(q->x[j] - q->former_x[j]) / (q->sigma[j] * q->cost_size[j]));
    return error;
}

static bool lags(double error, double before, double tolerance)
{
    return error > larger(tolerance, DBL_EPSILON / 2) && error > before / 3;
}

/* Passes that gain little are held back by their proximal terms, so those are made smaller. That
 * makes Newton's steps harder, and so each restart takes some of it back. */
static void firm_up(Quadratic *q, Errors left, Errors before, double tolerance)
{
    if (lags(left.rows, before.rows, tolerance) && q->firmness.rows < FIRMEST) {
        q->firmness.rows *= FIRMER;
        for (int i = 0; i < q->form->private_rows; i++)
            q->delta[i] /= FIRMER;
        kkt_forget_factor(q->kkt);
    }
    if (lags(left.costs, before.costs, tolerance) && q->firmness.costs * FIRMER < FIRMEST) {
        q->firmness.costs *= FIRMER;
        for (int j = 0; j < q->columns; j++)
            q->sigma[j] *= FIRMER;
        kkt_forget_factor(q->kkt);
    }
}

double quadratic_solve(Quadratic *q, Pull pull)
{
    for (int i = q->form->private_rows; i < q->rows; i++) {
        q->moved[i] = q->y[i] - pull.price[i - q->form->private_rows];
        q->target[i] = pull.target[i - q->form->private_rows];
    }
    double error = INFINITY;
    Errors left = {.rows = INFINITY, .costs = INFINITY}, before = left;
    for (int pass = 0; pass < MOST_PASSES && error > pull.tolerance; pass++) {
        error = take_pass(q, pull.tolerance);
        before = left;
        left = (Errors){.rows = quadratic_miss(q), .costs = cost_error(q)};
        error = larger(error, larger(left.rows, left.costs));
    }
    firm_up(q, left, before, pull.tolerance);
    double sum = 0;
    for (int i = 0; i < q->rows; i++)
        sum += q->excess[i];
    return isfinite(sum) ? error : INFINITY;
}

double quadratic_use(const Quadratic *q, int i)
{
    return q->excess[q->form->private_rows + i];
}

Effort quadratic_effort(const Quadratic *q)
{
    return kkt_effort(q->kkt);
}

void quadratic_free(Quadratic *q)
{
    if (!q)
        return;
    void *arrays[] = {q->x,       q->former_x,   q->sigma,        q->uncut, q->speed,  q->cost_size,
                      q->is_free, q->y,          q->moved,        q->delta, q->target, q->excess,
                      q->amount,  q->gradient,   q->dy,           q->kinks, q->limit,  q->origin,
                      q->range,   q->use_origin, q->price_origin, q->rate};
    kkt_free(q->kkt);
    for (int k = 0; k < LENGTH(arrays); k++)
        free(arrays[k]);
    program_free(&q->by_row);
    free(q);
}
