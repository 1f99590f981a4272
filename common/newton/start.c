/* Mehrotra's first point: the least change of the plan that meets all rows, and the prices that
 * make the reduced costs least. Both are least-squares problems with the same normal equations as a
 * step. The first "step" then shifts all distances alike, and all multipliers, until they are
 * positive. */
#include "common/base/memory.h"
#include "common/newton/state.h"

/* Moves the plan by the nudge, and back onto the private rows. */
static void fit_plan(Interior *interior, const Sparse *nudge)
{
    Point step = point_create(interior);
    answer_prices(interior, nudge, &step);
    Total *excess = row_excess_at(interior, interior->point.x);
    restore_rows(interior, excess, &step);
    free(excess);
    for (int j = 0; j < interior->form.matrix.column_count; j++)
        interior->point.x[j] += step.x[j];
    point_free(&step);
}

/* Changes the shared prices, and fits the private ones to them. Returns the pull. */
static Sparse fit_prices(Interior *interior, const Sparse *dv)
{
    double *y = interior->point.y;
    FOR_ENTRIES (e, *dv)
        y[interior->form.private_rows + e->index] += e->value;
    Point step = point_create(interior);
    for (int j = 0; j < interior->form.matrix.column_count; j++)
        step.x[j] = -interior->weight[j] * reduced_cost_at(interior, j);
    restore_rows(interior, NULL, &step);
    for (int i = 0; i < interior->form.private_rows; i++)
        y[i] += step.y[i];
    Sparse pull = use_after(interior, NULL, step.x);
    point_free(&step);
    return pull;
}

void start_weigh(Interior *interior, const Move *move, Response *response)
{
    for (int j = 0; j < interior->form.matrix.column_count; j++)
        interior->point.x[j] = range_clamp(interior->form.matrix.columns[j].range, 0);
    response->failed =
        !schur_factorise(interior->schur, interior->weight, move->coarseness, &response->slopes);
    if (response->failed)
        return;
    fit_plan(interior, &move->nudge);
    Total *excess = row_excess_at(interior, interior->point.x);
    response->demand = use_after(interior, excess, NULL);
    free(excess);
    response->pull = fit_prices(interior, &move->prices);
}

void start_place(Interior *interior, const Move *move, Response *response)
{
    fit_plan(interior, &move->nudge);
    Sparse pull = fit_prices(interior, &move->prices);
    sparse_free(&pull);
    Lengths *shortfall = &response->summary.shortfall;
    for (int k = 0; k < interior->side_count; k++) {
        Side *side = &interior->sides[k];
        Range range = interior->form.matrix.columns[side->column].range;
        side->s = side->sign * (interior->point.x[side->column] - side_bound(interior, side));
        side->z = side->sign * reduced_cost_at(interior, side->column);
        if (isfinite(range.upper - range.lower))
            side->z = larger(side->z, 0);
        side->ds = side->dz = 1;
        shortfall->primal = larger(shortfall->primal, -side->s);
        shortfall->dual = larger(shortfall->dual, -side->z);
    }
    path_summarise(interior, &response->summary);
}
