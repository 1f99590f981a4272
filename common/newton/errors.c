/* How far a party's point is from an optimum, besides its products s z. With the residuals
 *
 *     r = A x - b   of the private rows,        e = c - A'y - C'v - sum g z   of the columns,
 *
 * its cost exceeds what its prices prove by those products, and by at most
 *
 *     sum |y r|  +  sum |e| s  +  room sum z.
 *
 * The residuals are computed from the point. On paper a step of the length alpha would leave
 * 1 - alpha of each, but coarse slopes, bumps and regularisation all leave more. */
#include "common/base/memory.h"
#include "common/newton/state.h"
#include <stdlib.h>

static void measure_rows(const Interior *interior, Summary *summary)
{
    double worst = 0;
    for (int i = 0; i < interior->form.private_rows; i++) {
        double miss = fabs(total_clean(interior->excess[i]));
        summary->error += miss * fabs(interior->point.y[i]);
        worst = larger(worst, miss);
    }
    summary->shortfall.primal = worst + (interior->side_count > 0 ? interior->room : 0);
}

/* The sides are listed by column. A free column's distance is taken from zero. */
static void measure_columns(const Interior *interior, Summary *summary)
{
    int k = 0;
    for (int j = 0; j < interior->form.matrix.column_count; j++) {
        double residual = reduced_cost_at(interior, j);
        double distance = INFINITY;
        for (; k < interior->side_count && interior->sides[k].column == j; k++) {
            const Side *side = &interior->sides[k];
            residual -= side->sign * side->z;
            distance = smaller(distance, side->s);
            summary->error += interior->room * side->z;
        }
        if (isinf(distance))
            distance = fabs(interior->point.x[j]);
        summary->error += fabs(residual) * distance;
        summary->shortfall.dual = larger(summary->shortfall.dual, fabs(residual));
    }
}

void errors_measure(const Interior *interior, Summary *summary)
{
    measure_rows(interior, summary);
    measure_columns(interior, summary);
}
