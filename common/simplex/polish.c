#include "common/simplex/polish.h"

#include "common/base/memory.h"
#include "common/simplex/engine.h"
#include "common/simplex/tuning.h"

/* Fills residual[variables] at the rows, and returns whether any is worth mending. */
static bool measure_rows(const Lp *lp, const long double *x, Total *rows, double *residual)
{
    for (int i = 0; i < lp->rows; i++)
        rows[i] = (Total){-x[lp->columns + i], 0};
    for (int j = 0; j < lp->columns; j++) {
        if (x[j] == 0)
            continue;
        FOR_COLUMN (e, lp->program, j) {
            if (e->index >= lp->rows)
                break;
            rows[e->index].value += e->value * x[j];
            rows[e->index].size += fabs(e->value * (double)x[j]);
        }
    }
    bool open = false;
    for (int i = 0; i < lp->rows; i++) {
        residual[lp->columns + i] = (double)rows[i].value;
        open |= fabs((double)rows[i].value) > TOL_POLISHED * rows[i].size;
    }
    return open;
}

static void solve_for_basics(const Lp *lp, double *values, int steps)
{
    long double *x = NEW(long double, lp->variables);
    double *change = NEW(double, lp->variables);
    Total *rows = NEW(Total, lp->rows);
    for (int k = 0; k < lp->variables; k++)
        x[k] = values[k];
    while (steps-- > 0 && measure_rows(lp, x, rows, change) && engine_ftran(lp, change))
        for (int k = 0; k < lp->variables; k++) {
            x[k] += change[k];
            values[k] = (double)x[k];
        }
    free(x);
    free(change);
    free(rows);
}

void polish_values(Lp *lp, int steps)
{
    for (int k = 0; k < lp->variables; k++)
        if (lp->basis[k] != BASIC)
            lp->value[k] = nonbasic_value(lp->range[k], lp->basis[k]);
    solve_for_basics(lp, lp->value, steps);
}

void polish_ray(Lp *lp, int steps)
{
    solve_for_basics(lp, lp->ray, steps + 1);
}

static bool measure_columns(const Lp *lp, const long double *y, double *residual)
{
    bool open = false;
    for (int j = 0; j < lp->columns; j++) {
        if (lp->basis[j] != BASIC)
            continue;
        Total rate = {lp->cost[j], fabs(lp->cost[j])};
        FOR_COLUMN (e, lp->program, j) {
            if (e->index >= lp->rows)
                break;
            rate.value -= e->value * y[e->index];
            rate.size += fabs(e->value * (double)y[e->index]);
        }
        residual[j] = (double)rate.value;
        open |= fabs(residual[j]) > TOL_POLISHED * rate.size;
    }
    return open;
}

void polish_prices(Lp *lp, int steps)
{
    long double *y = NEW(long double, lp->rows);
    double *change = NEW(double, lp->variables), *prices = lp->dual + lp->columns;
    for (int i = 0; i < lp->rows; i++) {
        if (lp->basis[lp->columns + i] == BASIC)
            prices[i] = 0;
        y[i] = prices[i];
    }
    while (steps-- > 0 && measure_columns(lp, y, change) && engine_btran(lp, change))
        for (int i = 0; i < lp->rows; i++) {
            y[i] += change[lp->columns + i];
            prices[i] = (double)y[i];
        }
    free(y);
    free(change);
}
