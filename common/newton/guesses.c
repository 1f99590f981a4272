/* Which bounds hold at the optimum. Along the central path s z = mu, so a column's weight s / z
 * grows as 1 / mu if it ends inside its bounds, and shrinks as mu if it ends on one. The *trend*
 *
 *     log(weight now / weight earlier) / log(mu earlier / mu now)
 *
 * is therefore near 1 or near -1, in whatever units the column is measured. */
#include "common/base/memory.h"
#include "common/newton/state.h"

static Stance stance_of(const Snapshot *earlier, const Snapshot *now, int j)
{
    if (now->pressure[j] == 0)
        return STANCE_INSIDE;
    double trend = log(earlier->pressure[j] / now->pressure[j]) / log(earlier->mu / now->mu);
    if (trend > 0.5)
        return STANCE_INSIDE;
    return trend < -0.5 ? STANCE_ON_BOUND : STANCE_UNCLEAR;
}

static double mean_product(const Interior *interior)
{
    Summary summary = {0};
    path_summarise(interior, &summary);
    return summary.complementarity / larger(summary.bounds, 1);
}

/* Of a dense column's copies the last is read, and their reduced costs add up. */
Guess *interior_guess(const Interior *interior, Stake stake)
{
    int n = stake.program->column_count, count = n + stake.program->row_count;
    Guess *guesses = NEW(Guess, count);
    for (int k = 0; k < count; k++)
        guesses[k] = (Guess){.stance = STANCE_ON_BOUND, .value = range_clamp(stake.ranges[k], 0)};
    Snapshot now = path_snapshot(interior, mean_product(interior));
    const Snapshot *earlier = interior->earlier.pressure ? &interior->earlier : &interior->recent;
    for (int j = 0; j < interior->form.matrix.column_count; j++) {
        int k = interior->form.variable[j];
        Guess *guess = &guesses[k];
        guess->stance = stance_of(earlier, &now, j);
        guess->value = range_clamp(stake.ranges[k], interior->point.x[j] * stake.unit[k]);
        if (guess->stance == STANCE_ON_BOUND)
            guess->value = range_nearer_end(stake.ranges[k], guess->value);
        guess->rate += reduced_cost_at(interior, j) / stake.unit[k];
        guess->weight = 1 / now.pressure[j];
    }
    for (int i = 0; i < stake.private_rows; i++)
        if (interior->form.row_of[i] >= 0)
            guesses[n + i].rate = interior->point.y[interior->form.row_of[i]] / stake.unit[n + i];
    free(now.pressure);
    return guesses;
}
