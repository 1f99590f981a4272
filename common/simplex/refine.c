#include "common/simplex/refine.h"

#include "common/base/memory.h"
#include "common/model/scale.h"
#include "common/simplex/engine.h"
#include "common/simplex/polish.h"
#include "common/simplex/tuning.h"

/* Solves with other ranges and costs, which it frees. The values stay as they were. */
static LpStatus solve_changed(Lp *lp, Range *ranges, double *costs, Tactic tactic)
{
    Lp changed = *lp;
    changed.range = ranges;
    changed.cost = costs;
    changed.size = NEW(double, lp->columns);
    changed.value = NEW(double, lp->variables);
    changed.dual = NEW(double, lp->variables);
    engine_note_ranges(lp->engine);
    LpStatus status = engine_solve(&changed, tactic);
    engine_note_ranges(lp->engine);
    lp->work = changed.work;
    if (status == LP_UNBOUNDED)
        lp->ray_variable = changed.ray_variable;
    free(changed.size);
    free(changed.value);
    free(changed.dual);
    free(ranges);
    free(costs);
    return status;
}

/* The ranges as seen from lp->value, and `zoom` times larger. The caller frees them. */
static Range *zoom_in(const Lp *lp, double zoom, const bool *faulty)
{
    Range *ranges = NEW(Range, lp->variables);
    for (int k = 0; k < lp->variables; k++) {
        Range range = {zoom * (lp->range[k].lower - lp->value[k]),
                       zoom * (lp->range[k].upper - lp->value[k])};
        if (range.lower < -OUT_OF_REACH * lp->unit[k])
            range.lower = -INFINITY;
        if (range.upper > OUT_OF_REACH * lp->unit[k])
            range.upper = INFINITY;
        ranges[k] = faulty && faulty[k] ? range : range_join(range, (Range){0, 0});
    }
    return ranges;
}

/* The rows that fail, with their columns. A miss anywhere else is rounding. */
static bool *find_faulty(const Lp *lp)
{
    Subject subject = lp_subject(lp);
    bool *faulty = NEW(bool, lp->variables);
    Total *rows = NEW(Total, lp->rows);
    proof_activities(&subject, lp->value, rows);
    for (int i = 0, k = lp->columns; i < lp->rows; i++, k++)
        faulty[k] = proof_excess((Range){range_clamp(lp->range[k], lp->value[k]),
                                         range_clamp(lp->range[k], lp->value[k])},
                                 rows[i], lp->unit[k]) > 0;
    for (int j = 0; j < lp->columns; j++)
        FOR_COLUMN (e, lp->program, j)
            faulty[j] |= e->index < lp->rows && faulty[lp->columns + e->index];
    free(rows);
    return faulty;
}

LpStatus refine_values(Lp *lp, bool optimal)
{
    bool *faulty = find_faulty(lp);
    polish_values(lp, FULL_POLISH);
    double worst = 0;
    for (int k = 0; k < lp->variables; k++)
        if (faulty[k])
            worst = larger(worst, fabs(lp->value[k] - range_clamp(lp->range[k], lp->value[k])) /
                                      lp->unit[k]);
    LpStatus status = LP_FAILED;
    if (worst > 0)
        status = solve_changed(lp, zoom_in(lp, scale_power_of_two(1 / worst), faulty),
                               optimal ? COPY(lp->cost, lp->columns) : NEW(double, lp->columns),
                               (Tactic){.slack = 1, .dual = true});
    free(faulty);
    return status;
}

static double wrong_rate(const Lp *lp, int k)
{
    double limit = lp->dual[k] > 0 ? lp->range[k].lower : lp->range[k].upper;
    return lp->value[k] == limit || lp->basis[k] == BASIC ? 0 : fabs(lp->dual[k]) * lp->unit[k];
}

/* With the safe variables held, the costs may be replaced by the rates of the others. GLPK's rows
 * have no costs, so theirs go back into the columns. */
LpStatus refine_prices(Lp *lp)
{
    double worst = 0;
    for (int k = 0; k < lp->variables; k++)
        worst = larger(worst, wrong_rate(lp, k));
    if (worst == 0)
        return LP_FAILED;
    Range *ranges = zoom_in(lp, 1, NULL);
    double *rate = COPY(lp->dual, lp->variables);
    for (int k = 0; k < lp->variables; k++) {
        if (lp->basis[k] != BASIC && fabs(rate[k]) * lp->unit[k] > SAFE_RATE * worst)
            ranges[k] = (Range){0, 0};
        if (ranges[k].lower == ranges[k].upper || lp->basis[k] == BASIC)
            rate[k] = 0;
    }
    for (int j = 0; j < lp->columns; j++)
        FOR_COLUMN (e, lp->program, j)
            rate[j] += e->index < lp->rows ? e->value * rate[lp->columns + e->index] : 0;
    return solve_changed(lp, ranges, rate, (Tactic){.slack = 1});
}
