/* Mehrotra's predictor and corrector, which follow the central path.
 *
 * A bound has the distance s, the multiplier z, the sign g and the error r. With the reduced cost
 * d, the Newton direction toward s z = t is
 *
 *     dx = D (A'dy + C'dv - h),     1 / D = sum z / s,     h = d - sum g (t - z r) / s,
 *     ds = g dx + r,                dz = (t - z ds) / s - z,
 *
 * where dy makes the private rows hold, and dv the shared ones. The predictor has t = 0. The
 * corrector adds -ds dz and a target to t. Since the direction is linear in t and dv, it is built
 * up by additions, and each new dv also mends the rounding in the last. */
#include "common/base/memory.h"
#include "common/newton/state.h"

/* Every column acts as if it also had a bound this many times its own size away. That keeps the
 * plan from drifting along a ray that costs nothing. */
#define DISTANT 10.0

/* Rows often force a variable onto its bound. Its distance would then sink into the rounding, and
 * its multiplier grow without limit. So all bounds are eased by a *room*, which shrinks with the
 * target, and keeps the multipliers within about 1 / ROOM_SHARE times their first size. */
#define ROOM_SHARE 0.01

static double room_per_target(const Interior *interior)
{
    return ROOM_SHARE / interior->dual_size;
}

static double bound_of(const Interior *interior, const Side *side)
{
    Range range = interior->matrix.columns[side->column].range;
    return side->sign > 0 ? range.lower : range.upper;
}

static void summarise(const Interior *interior, Summary *summary)
{
    summary->bounds = interior->side_count;
    for (int k = 0; k < interior->side_count; k++) {
        const Side *side = &interior->sides[k];
        summary->gap += side->distance * side->z;
        summary->by_primal += side->ds * side->z;
        summary->by_dual += side->distance * side->dz;
        summary->by_both += side->ds * side->dz;
    }
    for (int j = 0; j < interior->matrix.column_count; j++)
        summary->cost += interior->matrix.columns[j].cost * interior->point.x[j];
}

/* Mehrotra's start. The first "step" shifts all distances alike, and all multipliers, until they
 * are positive. */
void path_place_sides(Interior *interior, Response *response)
{
    Summary *summary = &response->summary;
    for (int k = 0; k < interior->side_count; k++) {
        Side *side = &interior->sides[k];
        Range range = interior->matrix.columns[side->column].range;
        double rate = (double)reduced_cost_at(interior, interior->point.y, side->column).value;
        side->distance = side->sign * (interior->point.x[side->column] - bound_of(interior, side));
        side->z = side->sign * rate;
        if (isfinite(range.upper - range.lower))
            side->z = larger(side->z, 0);
        side->ds = side->dz = 1;
        summary->primal = larger(summary->primal, -side->distance);
        summary->dual = larger(summary->dual, -side->z);
    }
    summarise(interior, summary);
}

static void take_step(Interior *interior, const Move *move)
{
    bool is_shift = interior->last == MOVE_START;
    if (is_shift) {
        interior->room = move->primal;
        interior->dual_size = move->dual;
    } else {
        interior->room += move->primal * (interior->room_goal - interior->room);
    }
    interior->room_goal = 0;
    for (int j = 0; j < interior->matrix.column_count; j++)
        interior->point.x[j] += move->primal * interior->step.x[j];
    for (int i = 0; i < interior->matrix.row_count; i++)
        interior->point.y[i] += move->dual * interior->step.y[i];
    for (int k = 0; k < interior->side_count; k++) {
        Side *side = &interior->sides[k];
        side->distance += move->primal * side->ds;
        side->z += move->dual * side->dz;
        side->target = 0;
    }
}

/* The imagined bound has the firm's mean product s z, which is the move's target. */
static void weigh_columns(Interior *interior, const Move *move)
{
    double *weight = interior->path.weight;
    for (int j = 0; j < interior->matrix.column_count; j++) {
        double reach = DISTANT * (1 + interior->room + fabs(interior->point.x[j]));
        bool is_free = range_is_free(interior->matrix.columns[j].range);
        weight[j] = (is_free ? move->damping : move->target) / (reach * reach);
    }
    for (int k = 0; k < interior->side_count; k++)
        weight[interior->sides[k].column] += interior->sides[k].z / interior->sides[k].distance;
    for (int j = 0; j < interior->matrix.column_count; j++)
        weight[j] = 1 / weight[j];
}

/* Lets a direction answer a rise in one bound's t. */
static void raise_target(const Interior *interior, const Side *side, double rise, Point *step)
{
    step->x[side->column] +=
        interior->path.weight[side->column] * side->sign * rise / side->distance;
}

/* Makes a whole step mend the private rows, and returns the demand at the step's end. */
static Sparse complete_step(Interior *interior)
{
    restore_rows(interior, &interior->path, interior->excess, &interior->step);
    return use_after(interior, interior->excess, interior->step.x);
}

void path_advance(Interior *interior, const Move *move, Response *response)
{
    take_step(interior, move);
    weigh_columns(interior, move);
    if (!schur_factorise(interior->path.schur, interior->path.weight, move->coarseness,
                         &response->slopes)) {
        response->failed = true;
        return;
    }
    free(interior->excess);
    interior->excess = row_excess_at(interior, interior->point.x);
    point_clear(interior, &interior->step);
    for (int j = 0; j < interior->matrix.column_count; j++)
        interior->step.x[j] = -interior->path.weight[j] *
                              (double)reduced_cost_at(interior, interior->point.y, j).value;
    for (int k = 0; k < interior->side_count; k++) {
        const Side *side = &interior->sides[k];
        raise_target(interior, side, side->z * (interior->room - interior->room_goal),
                     &interior->step);
    }
    response->demand = complete_step(interior);
}

/* Adds the change of prices to the direction, and sees how far that can go. */
static void follow_prices(Interior *interior, const Sparse *dv, Summary *summary)
{
    answer_prices(interior, &interior->path, dv, &interior->step);
    double easing = interior->room_goal - interior->room;
    for (int k = 0; k < interior->side_count; k++) {
        Side *side = &interior->sides[k];
        side->ds = side->sign * interior->step.x[side->column] + easing;
        side->dz = (side->target - side->z * side->ds) / side->distance - side->z;
        summary->primal = larger(summary->primal, -side->ds / side->distance);
        summary->dual = larger(summary->dual, -side->dz / side->z);
    }
    summarise(interior, summary);
}

/* The target depends on all parties' predictors. Giving the demand for each unit of it saves the
 * round in which it would be told. */
void path_predict(Interior *interior, const Move *move, Response *response)
{
    follow_prices(interior, &move->prices, &response->summary);
    point_clear(interior, &interior->centring);
    double room = room_per_target(interior);
    for (int k = 0; k < interior->side_count; k++) {
        Side *side = &interior->sides[k];
        side->target = -side->ds * side->dz;
        raise_target(interior, side, side->target, &interior->step);
        raise_target(interior, side, 1 - side->z * room, &interior->centring);
    }
    response->demand = complete_step(interior);
    restore_rows(interior, &interior->path, NULL, &interior->centring);
    response->pull = use_after(interior, NULL, interior->centring.x);
}

void path_correct(Interior *interior, const Move *move, Response *response)
{
    point_add(interior, &interior->step, move->target, &interior->centring);
    for (int k = 0; k < interior->side_count; k++)
        interior->sides[k].target += move->target;
    interior->room_goal += move->target * room_per_target(interior);
    follow_prices(interior, &move->prices, &response->summary);
}
