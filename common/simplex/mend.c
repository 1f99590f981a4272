#include "common/simplex/mend.h"
#include "common/base/memory.h"
#include "common/model/proof.h"
#include "common/simplex/lp.h"

#include <string.h>

/* Each broken row gets a column from 0 to 1: the share of its miss that stays. */
static Program with_misses(const Mender *mender, const double *x)
{
    Program program = program_copy(mender->program);
    int first = mender->private_rows, shared = program.row_count - first;
    Total *use = NEW(Total, shared);
    program_activities(&program, first, x, use);
    for (int i = 0; i < shared; i++) {
        Range room = mender->room[i];
        double now = total_clean(use[i]), wanted = range_clamp(room, 0);
        program.rows[first + i] = (Range){now + room.lower, now + room.upper};
        if (wanted != 0) {
            program_add_column(&program, 0, (Range){0, 1});
            program_put(&program, first + i, wanted);
        }
    }
    free(use);
    return program;
}

/* Leaves each share at most what the best mend needs. Returns how much of the misses has gone, or
 * -1 after a failure. */
static double shrink_misses(Lp *lp, int own_columns, double *best)
{
    for (int j = 0; j < lp->columns; j++)
        lp_set_cost(lp, j, j < own_columns ? (Sum){0, 0} : (Sum){1, 1});
    if (lp_solve(lp) != LP_OPTIMAL)
        return -1;
    memcpy(best, lp->value, (size_t)own_columns * sizeof *best);
    double gone = 0;
    for (int j = own_columns; j < lp->columns; j++) {
        double share = range_clamp((Range){0, 1}, lp->value[j]);
        gone += 1 - share;
        lp_set_range(lp, j, (Range){0, share});
    }
    return gone;
}

static void lower_cost(const Mender *mender, Lp *lp, double *best)
{
    int n = mender->program->column_count;
    for (int j = 0; j < lp->columns; j++)
        lp_set_cost(lp, j, j < n ? (Sum){mender->cost[j], fabs(mender->cost[j])} : (Sum){0, 0});
    if (lp_solve(lp) == LP_OPTIMAL)
        memcpy(best, lp->value, (size_t)n * sizeof *best);
}

static bool is_cheaper(const Mender *mender, const double *next, const double *now)
{
    Sum change = {0, 0};
    for (int j = 0; j < mender->program->column_count; j++) {
        sum_add(&change, mender->cost[j] * next[j]);
        sum_add(&change, -mender->cost[j] * now[j]);
    }
    return change.value < -TOL_CLOSED * change.size;
}

bool mend_plan(const Mender *mender, bool saves, double *x)
{
    int n = mender->program->column_count;
    if (n == 0)
        return false;
    Program program = with_misses(mender, x);
    Lp *lp = lp_create(&program, program.row_count, mender->deadline);
    double *best = COPY(x, n);
    double gone = program.column_count > n ? shrink_misses(lp, n, best) : 0;
    bool shrinks = gone > TOL_CHECK;
    if (shrinks || (saves && gone >= 0))
        lower_cost(mender, lp, best);
    bool changes = shrinks || (saves && is_cheaper(mender, best, x));
    if (changes)
        memcpy(x, best, (size_t)n * sizeof *x);
    free(best);
    lp_free(lp);
    program_free(&program);
    return changes;
}
