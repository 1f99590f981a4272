/* Projections: the least change of the plan that meets all rows, and the prices that make the
 * reduced costs least. Both are least-squares problems with the same normal equations as a step.
 *
 * Over all columns they give the first point. Over the optimal face, with the other columns on
 * their bounds, they give an exact optimum (Mehrotra and Ye's finite termination). Fitting again
 * is iterative refinement, which supplies the last digits. */
#include "common/base/memory.h"
#include "common/newton/state.h"

/* A column on the face that lies near a bound weighs as the square of its distance. So a fit does
 * not push it over, and it does little harm if it was misread. Nearer than this, its weight would
 * drown in the bump on the diagonal. */
#define NEAREST 1e-6

/* The largest relative miss of a bound or a private row. */
static double plan_error(const Interior *interior, const double *x, const Total *excess)
{
    double error = 0;
    for (int j = 0; j < interior->matrix.column_count; j++) {
        double within = range_clamp(interior->matrix.columns[j].range, x[j]);
        error = larger(error, fabs(x[j] - within) / (1 + fabs(within)));
    }
    for (int i = 0; i < interior->private_rows; i++)
        error = larger(error, fabs((double)excess[i].value) / (1 + excess[i].size));
    return error;
}

/* Moves the plan by the nudge and, unless it is to stay balanced, back onto the private rows.
 * Responds with its demand and its error. */
static void fit_plan(const Interior *interior, const Metric *metric, const Move *move, double *x,
                     Response *response)
{
    Point step = point_create(interior);
    answer_prices(interior, metric, &move->nudge, &step);
    if (move->kind != MOVE_BALANCE) {
        Total *before = row_excess_at(interior, x);
        restore_rows(interior, metric, before, &step);
        free(before);
    }
    for (int j = 0; j < interior->matrix.column_count; j++)
        x[j] += step.x[j];
    point_free(&step);
    Total *excess = row_excess_at(interior, x);
    response->summary.primal = plan_error(interior, x, excess);
    response->demand = use_after(interior, excess, NULL);
    free(excess);
}

/* Changes the shared prices, and fits the private ones to them. Returns the pull. */
static Sparse fit_prices(const Interior *interior, const Metric *metric, const Sparse *dv,
                         double *y)
{
    FOR_ENTRIES (e, *dv)
        y[interior->private_rows + e->index] += e->value;
    Point step = point_create(interior);
    for (int j = 0; j < interior->matrix.column_count; j++)
        if (metric->weight[j] != 0)
            step.x[j] = -metric->weight[j] * (double)reduced_cost_at(interior, y, j).value;
    restore_rows(interior, metric, NULL, &step);
    for (int i = 0; i < interior->private_rows; i++)
        y[i] += step.y[i];
    Sparse pull = use_after(interior, NULL, step.x);
    point_free(&step);
    return pull;
}

double interior_price_size(const Interior *interior)
{
    double size = 1e-3 * interior->dual_size;
    const double *v = latest_point(interior)->y + interior->private_rows;
    for (int i = 0; i < interior->matrix.row_count - interior->private_rows; i++)
        size =
            larger(size, fabs(v[i]) *
                             interior->unit[interior->given_columns + interior->private_rows + i]);
    return size;
}

/* On the face a reduced cost must vanish, as far as the column's weight makes it matter. Off the
 * face it must push against the column's bound. */
static double price_error(const Interior *interior)
{
    double error = 0, typical = interior_price_size(interior);
    for (int j = 0; j < interior->matrix.column_count; j++) {
        Sum rate = total_sum(reduced_cost_at(interior, interior->fitted.y, j));
        Range range = interior->matrix.columns[j].range;
        double share = fabs(rate.value) / (rate.size + typical);
        if (interior->face.weight[j] > 0)
            error = larger(error, interior->face.weight[j] * share);
        else if (interior->fitted.x[j] != (rate.value > 0 ? range.lower : range.upper))
            error = larger(error, share);
    }
    return error;
}

static void fit(const Interior *interior, const Metric *metric, const Move *move, Point *point,
                Response *response)
{
    fit_plan(interior, metric, move, point->x, response);
    response->pull = fit_prices(interior, metric, &move->prices, point->y);
}

void projection_weigh(Interior *interior, const Move *move, Response *response)
{
    for (int j = 0; j < interior->matrix.column_count; j++)
        interior->point.x[j] = range_clamp(interior->matrix.columns[j].range, 0);
    response->failed = !schur_factorise(interior->path.schur, interior->path.weight,
                                        move->coarseness, &response->slopes);
    if (!response->failed)
        fit(interior, &interior->path, move, &interior->point, response);
}

void projection_start(Interior *interior, const Move *move, Response *response)
{
    Response unused = {0};
    fit(interior, &interior->path, move, &interior->point, &unused);
    response_free(&unused);
    path_place_sides(interior, response);
}

/* Near the optimum each product s z vanishes through one of its factors. A bound holds if the step
 * shrinks its distance by more than its multiplier (Tapia's indicators), in whatever units. */
static void read_face(Interior *interior, const Move *move)
{
    const Program *matrix = &interior->matrix;
    for (int j = 0; j < matrix->column_count; j++) {
        interior->fitted.x[j] = interior->point.x[j] + move->primal * interior->step.x[j];
        interior->face.weight[j] = 1;
    }
    for (int i = 0; i < matrix->row_count; i++)
        interior->fitted.y[i] = interior->point.y[i] + move->dual * interior->step.y[i];
    for (int k = 0; k < interior->side_count; k++) {
        const Side *side = &interior->sides[k];
        Range range = matrix->columns[side->column].range;
        if (side->ds / side->distance >= side->dz / side->z) {
            double distance = larger(side->distance + move->primal * side->ds, NEAREST);
            double *weight = &interior->face.weight[side->column];
            *weight = smaller(*weight, distance * distance);
            continue;
        }
        /* Of two bounds that lie within the room of each other, the stronger holds. */
        bool twin_holds = interior->face.weight[side->column] == 0;
        if (twin_holds && side[-1].z + side[-1].dz > side->z + side->dz)
            continue;
        interior->fitted.x[side->column] = side->sign > 0 ? range.lower : range.upper;
        interior->face.weight[side->column] = 0;
    }
}

/* The interior point stays as it is, so that the steps can go on if the face was misread. */
void projection_settle(Interior *interior, const Move *move, Response *response)
{
    metric_free(&interior->face);
    point_free(&interior->fitted);
    interior->fitted = point_create(interior);
    interior->face.weight = NEW(double, interior->matrix.column_count);
    read_face(interior, move);
    interior->face.schur =
        schur_create(&interior->matrix, interior->private_rows, interior->face.weight);
    response->failed = !schur_factorise(interior->face.schur, interior->face.weight,
                                        move->coarseness, &response->slopes);
    if (!response->failed)
        projection_fit(interior, move, response);
}

void projection_fit(Interior *interior, const Move *move, Response *response)
{
    fit(interior, &interior->face, move, &interior->fitted, response);
    response->summary.dual = price_error(interior);
}

/* Where rows are nearly dependent, a fit can trade an error in the private rows for a far larger
 * one in the shared rows. */
void projection_balance(Interior *interior, const Move *move, Response *response)
{
    fit_plan(interior, &interior->face, move, interior->fitted.x, response);
}
