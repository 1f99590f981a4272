#include "division/discovery/standpoint.h"

#include "common/base/memory.h"
#include "common/model/guess.h"
#include "common/model/scale.h"
#include "common/newton/price_fit.h"
#include <string.h>

/* The point, with the folded rows' activities too. The caller frees it. */
static double *whole_point(const Standpoint *point, const Lp *lp)
{
    double *x = COPY(point->x, lp->variables);
    Total *rows = NEW(Total, lp->rows);
    Subject subject = lp_subject(lp);
    proof_activities(&subject, x, rows);
    for (int i = 0; i < lp->rows; i++)
        x[lp->columns + i] = total_clean(rows[i]);
    free(rows);
    return x;
}

/* A basis of variables without a reduced cost is optimal but for the bounds that it breaks. */
void standpoint_start_simplex(const Standpoint *point, const Holding *holding, Lp *lp)
{
    double *x = whole_point(point, lp), *rate = COPY(point->rate, lp->variables);
    fold_return_rates(&holding->fold, lp->columns, rate);
    Preference *preferences = NULL;
    int count = 0;
    for (int k = 0; k < lp->variables; k++) {
        Range range = lp->range[k];
        lp_set_status(lp, k, range_nearer_end(range, x[k]) == range.lower ? AT_LOWER : AT_UPPER);
        if (range_is_point(range) || (k >= lp->columns && range_is_free(range)))
            continue;
        Guess guess = guess_from_value(range, x[k], holding->unit[k]);
        Preference preference = {
            .variable = k, .tier = (int)guess.stance, .rank = holding_length(holding, k)};
        if (guess.stance != STANCE_INSIDE)
            preference.rank = fabs(rate[k]) * holding->unit[k];
        APPEND(preferences, count, preference);
    }
    Basis *basis = basis_choose(holding_crash(holding, lp->range), preferences, count);
    for (int k = 0; k < lp->variables; k++)
        if (basis_holds(basis, k))
            lp_set_status(lp, k, BASIC);

    basis_free(basis);
    free(preferences);
    free(rate);
    free(x);
}

/* A folded row gets its price from its column's reduced cost, however small that is. The column
 * itself is often free, and a proof allows it none. */
static bool adopt_at_prices(const Subject *folded, const Holding *holding, const double *x,
                            const double *y, Lp *lp)
{
    double *rate = NEW(double, lp->variables);
    for (int j = 0; j < lp->columns; j++)
        rate[j] = sum_clean(price_fit_rate(folded, j, y));
    memcpy(rate + lp->columns, y, (size_t)lp->rows * sizeof *y);
    fold_return_rates(&holding->fold, lp->columns, rate);
    bool is_adopted = lp_adopt(lp, x, rate + lp->columns);
    free(rate);
    return is_adopted;
}

/* A fit may turn a tiny price round, and the next does without that. */
bool standpoint_solves(const Standpoint *point, const Holding *holding, Lp *lp)
{
    enum { MOST_FITS = 3 };
    Subject folded = lp_subject(lp);
    folded.range = holding->fold.range;
    double *y = COPY(point->rate + lp->columns, lp->rows);
    bool solves = adopt_at_prices(&folded, holding, point->x, y, lp);
    for (int fits = 0; !solves && fits < MOST_FITS; fits++) {
        for (int i = 0; i < lp->rows; i++)
            y[i] = proof_price(folded.range[lp->columns + i], y[i]);
        if (!price_fit(&folded, point->x, lp_work_from_scratch(lp) / MOST_FITS, y))
            break;
        solves = adopt_at_prices(&folded, holding, point->x, y, lp);
    }
    free(y);
    return solves;
}

static bool is_on_face(const Standpoint *point, const Holding *holding, int k)
{
    Range range = holding->fold.range[k];
    if (range_is_point(range) || (k >= holding->program->column_count && range_is_free(range)))
        return false;
    return point->rate[k] == 0;
}

/* The largest use of each resource by one natural unit of a column. */
static void measure_resources(const Holding *holding, double *unit)
{
    int first = holding->private_rows, count = holding->program->row_count - first;
    memset(unit, 0, (size_t)count * sizeof *unit);
    for (int j = 0; j < holding->program->column_count; j++)
        FOR_COLUMN (e, holding->program, j)
            if (e->index >= first && !range_is_point(holding->fold.range[j]))
                unit[e->index - first] =
                    larger(unit[e->index - first], fabs(e->value) * holding->unit[j]);
    for (int i = 0; i < count; i++)
        unit[i] = unit[i] > 0 ? scale_power_of_two(unit[i]) : 1;
}

static void add_move(const Holding *holding, Terms edge, double scale, const double *unit,
                     Span *moves)
{
    Proposal step = holding_appraise(holding, edge, scale);
    if (step.use.count == 0)
        return;
    double *direction = NEW(double, moves->length);
    FOR_ENTRIES (e, step.use)
        direction[e->index] = e->value / unit[e->index];
    span_add(moves, direction, TOL_MOVE);
    free(direction);
    sparse_free(&step.use);
}

/* In a basis chosen from the face's variables, the edges of the others on it span the face. */
Span standpoint_moves(const Standpoint *point, const Holding *holding, double *unit)
{
    Preference *preferences = NULL;
    int count = 0;
    for (int k = 0; k < holding->program->column_count + holding->private_rows; k++)
        if (is_on_face(point, holding, k))
            APPEND(preferences, count,
                   (Preference){.variable = k, .rank = holding_length(holding, k)});
    Crash crash = holding_crash(holding, holding->fold.range);
    crash.independence = TOL_RANK;
    Basis *basis = basis_choose(crash, preferences, count);
    measure_resources(holding, unit);
    Span moves = {.length = holding->program->row_count - holding->private_rows};
    for (int at = 0; at < count && moves.rank < moves.length; at++) {
        int k = preferences[at].variable;
        if (basis_holds(basis, k))
            continue;
        Terms edge = basis_edge(basis, k);
        add_move(holding, edge, holding->unit[k], unit, &moves);
        free(edge.items);
    }
    basis_free(basis);
    free(preferences);
    return moves;
}

void standpoint_free(Standpoint *point)
{
    free(point->x);
    free(point->rate);
    *point = (Standpoint){0};
}
