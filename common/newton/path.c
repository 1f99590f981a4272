/* Mehrotra's predictor and corrector, which follow the central path.
 *
 * A bound has the distance s, the multiplier z, the sign g and the error r. With the reduced cost
 * d, the Newton direction toward s z = t is
 *
 *     dx = D (A'dy + C'dv - h),     1 / D = sum z / s,     h = d - sum g (t - z r) / s,
 *     ds = g dx + r,                dz = (t - z ds) / s - z,
 *
 * where dy makes the private rows hold, and dv the shared ones. The predictor has t = 0. The
 * corrector adds -ds dz and sigma mu to t. Since the direction is linear in t and dv, it is built
 * up by additions, and each new dv also mends the rounding in the last. */
#include "common/base/memory.h"
#include "common/newton/state.h"
#include "common/newton/tuning.h"

/* Rows often force a variable onto its bound. Its distance would then sink into the rounding, and
 * its multiplier grow without limit. So all bounds are eased by a *room*, which shrinks with mu,
 * and keeps such multipliers at about their first size. */
static double room_per_mu(const Interior *interior)
{
    return 1 / interior->dual_size;
}

/* The same holds the other way round. Along a ray that costs nothing the multipliers are forced to
 * zero, and the plan would grow until it has lost its digits. So each distance bears a *toll*,
 * which shrinks with mu, and keeps it at about its first size. */
static double toll_per_mu(const Interior *interior)
{
    return 1 / interior->primal_size;
}

void path_summarise(const Interior *interior, Summary *summary)
{
    summary->bounds = interior->side_count;
    for (int k = 0; k < interior->side_count; k++) {
        const Side *side = &interior->sides[k];
        summary->complementarity += side->s * side->z;
        summary->by_primal += side->ds * side->z;
        summary->by_dual += side->s * side->dz;
        summary->by_both += side->ds * side->dz;
    }
    for (int j = 0; j < interior->form.matrix.column_count; j++)
        summary->cost += interior->form.matrix.columns[j].cost * interior->point.x[j];
}

static void withdraw_correction(Interior *interior)
{
    point_clear(interior, &interior->step);
    point_add(interior, &interior->step, 1, &interior->former_step);
    for (int k = 0; k < interior->side_count; k++) {
        interior->sides[k].ds = interior->sides[k].former_ds;
        interior->sides[k].dz = interior->sides[k].former_dz;
    }
}

static void take_step(Interior *interior, const Move *advance)
{
    if (advance->withdraws)
        withdraw_correction(interior);
    Lengths alpha = advance->alpha;
    bool is_shift = interior->last == MOVE_START;
    if (is_shift) {
        interior->room = alpha.primal;
        interior->primal_size = alpha.primal;
        interior->dual_size = alpha.dual;
    } else {
        interior->room += alpha.primal * (interior->room_goal - interior->room);
    }
    interior->room_goal = 0;
    for (int j = 0; j < interior->form.matrix.column_count; j++)
        interior->point.x[j] += alpha.primal * interior->step.x[j];
    for (int i = 0; i < interior->form.matrix.row_count; i++)
        interior->point.y[i] += alpha.dual * interior->step.y[i];
    for (int k = 0; k < interior->side_count; k++) {
        Side *side = &interior->sides[k];
        side->s += alpha.primal * side->ds;
        side->z += alpha.dual * side->dz;
        side->target = 0;
    }
}

/* The geometric mean of 1 + |x|. */
static double typical_size(const Interior *interior)
{
    int count = interior->form.matrix.column_count;
    double mean = 0;
    for (int j = 0; j < count; j++)
        mean += log1p(fabs(interior->point.x[j])) / count;
    return exp(mean);
}

/* The imagined bound has the firm's mean product, mu. A column that is near zero now, such as a
 * flow that turns round, may soon be as large as the others. So its size counts theirs too. */
static void weigh_columns(Interior *interior, const Move *move)
{
    double *weight = interior->weight;

    double least_size = typical_size(interior) + interior->room;
    for (int j = 0; j < interior->form.matrix.column_count; j++) {
        double reach = DISTANT * (least_size + fabs(interior->point.x[j]));
        bool is_free = range_is_free(interior->form.matrix.columns[j].range);
        weight[j] = (is_free ? move->regularisation : move->mu) / (reach * reach);
    }
    for (int k = 0; k < interior->side_count; k++)
        weight[interior->sides[k].column] += interior->sides[k].z / interior->sides[k].s;
    for (int j = 0; j < interior->form.matrix.column_count; j++)
        weight[j] = 1 / weight[j];
}

/* Lets a direction answer a rise in one bound's t. */
static void raise_target(const Interior *interior, const Side *side, double rise, Point *step)
{
    step->x[side->column] += interior->weight[side->column] * side->sign * rise / side->s;
}

/* Makes a whole step mend the private rows, and returns the demand at the step's end. */
static Sparse complete_step(Interior *interior)
{

    restore_rows(interior, interior->excess, &interior->step);
    return use_after(interior, interior->excess, interior->step.x);
}

Snapshot path_snapshot(const Interior *interior, double mu)
{
    Snapshot snapshot = {.mu = mu, .pressure = NEW(double, interior->form.matrix.column_count)};
    for (int k = 0; k < interior->side_count; k++)
        snapshot.pressure[interior->sides[k].column] += interior->sides[k].z / interior->sides[k].s;
    return snapshot;
}

static void remember_point(Interior *interior, double mu)
{
    if (interior->recent.pressure && mu * TREND_SPAN > interior->recent.mu)
        return;
    free(interior->earlier.pressure);
    interior->earlier = interior->recent;
    interior->recent = path_snapshot(interior, mu);
}

void path_arrive(Interior *interior, const Move *move, Response *response)
{
    take_step(interior, move);
    free(interior->excess);
    interior->excess = row_excess_at(interior, interior->point.x);
    response->pull = use_after(interior, interior->excess, NULL);
    path_summarise(interior, &response->summary);
    errors_measure(interior, &response->summary);
}

void path_advance(Interior *interior, const Move *move, Response *response)
{
    path_arrive(interior, move, response);
    remember_point(interior, move->mu);
    weigh_columns(interior, move);
    if (!schur_factorise(interior->schur, interior->weight, move->coarseness, &response->slopes)) {
        response->failed = true;
        return;
    }
    point_clear(interior, &interior->step);
    for (int j = 0; j < interior->form.matrix.column_count; j++)
        interior->step.x[j] = -interior->weight[j] * reduced_cost_at(interior, j);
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
    answer_prices(interior, dv, &interior->step);
    double easing = interior->room_goal - interior->room;
    for (int k = 0; k < interior->side_count; k++) {
        Side *side = &interior->sides[k];
        side->ds = side->sign * interior->step.x[side->column] + easing;
        side->dz = (side->target - side->z * side->ds) / side->s - side->z;
        summary->blocking.primal = larger(summary->blocking.primal, -side->ds / side->s);
        summary->blocking.dual = larger(summary->blocking.dual, -side->dz / side->z);
    }
    path_summarise(interior, summary);
}

/* Sigma depends on all parties' predictors. Giving the demand for each unit of sigma mu saves the
 * round in which it would be told. */
void path_predict(Interior *interior, const Move *move, Response *response)
{
    follow_prices(interior, &move->prices, &response->summary);
    point_clear(interior, &interior->centring);
    double room = room_per_mu(interior), toll = toll_per_mu(interior);
    for (int k = 0; k < interior->side_count; k++) {
        Side *side = &interior->sides[k];
        side->target = -side->ds * side->dz;
        raise_target(interior, side, side->target, &interior->step);
        raise_target(interior, side, 1 - side->z * room - side->s * toll, &interior->centring);
    }
    response->demand = complete_step(interior);
    restore_rows(interior, NULL, &interior->centring);
    response->pull = use_after(interior, NULL, interior->centring.x);
}

/* Gondzio's centring correction. A longer step, of the move's lengths, would leave some products
 * far from sigma mu, and those are what blocks it. The correction moves them back into a band
 * around that. Returns its demand. */
static Sparse aim_at_centre(Interior *interior, const Move *move)
{
    Range band = {move->mu / CENTRAL_BAND, move->mu * CENTRAL_BAND};
    point_clear(interior, &interior->centring);
    for (int k = 0; k < interior->side_count; k++) {
        Side *side = &interior->sides[k];
        double product =
            (side->s + move->alpha.primal * side->ds) * (side->z + move->alpha.dual * side->dz);
        side->correction = larger(range_clamp(band, product) - product, -band.upper);
        raise_target(interior, side, side->correction, &interior->centring);
    }
    restore_rows(interior, NULL, &interior->centring);
    return use_after(interior, NULL, interior->centring.x);
}

void path_correct(Interior *interior, const Move *move, Response *response)
{
    point_add(interior, &interior->step, move->mu, &interior->centring);
    for (int k = 0; k < interior->side_count; k++)
        interior->sides[k].target += move->mu;
    interior->room_goal += move->mu * room_per_mu(interior);
    follow_prices(interior, &move->prices, &response->summary);
    response->demand = aim_at_centre(interior, move);
}

void path_centre(Interior *interior, const Move *move, Response *response)
{
    point_clear(interior, &interior->former_step);
    point_add(interior, &interior->former_step, 1, &interior->step);
    point_add(interior, &interior->step, 1, &interior->centring);
    for (int k = 0; k < interior->side_count; k++) {
        Side *side = &interior->sides[k];
        side->former_ds = side->ds;
        side->former_dz = side->dz;
        side->target += side->correction;
    }
    follow_prices(interior, &move->prices, &response->summary);
    response->demand = aim_at_centre(interior, move);
}
