/* What the last point and prices of a crossover say of the division's optimal face. */
#include "common/base/memory.h"
#include "common/model/scale.h"
#include "division/discovery/partition_state.h"

/* The point, with the folded rows' activities too. The caller frees it. */
static double *whole_point(const Partition *partition, const Lp *lp)
{
    double *x = COPY(partition->x, partition->variables);
    Total *rows = NEW(Total, lp->rows);
    Subject subject = lp_subject(lp);
    proof_activities(&subject, x, rows);
    for (int i = 0; i < lp->rows; i++)
        x[lp->columns + i] = total_clean(rows[i]);
    free(rows);
    return x;
}

/* A basis of variables without a reduced cost is optimal but for the bounds that it breaks. */
void partition_start_simplex(const Partition *partition, Lp *lp)
{
    double *x = whole_point(partition, lp), *rate = COPY(partition->rate, lp->variables);
    fold_return_rates(partition->holding.fold, lp->columns, rate);
    Preference *preferences = NULL;
    int count = 0;
    for (int k = 0; k < lp->variables; k++) {
        Range range = lp->range[k];
        lp->basis[k] = range_nearer_end(range, x[k]) == range.lower ? AT_LOWER : AT_UPPER;
        if (range_is_point(range) || (k >= lp->columns && range_is_free(range)))
            continue;
        Guess guess = guess_from_value(range, x[k], partition->holding.unit[k]);
        Preference preference = {
            .variable = k, .tier = (int)guess.stance, .rank = partition_length(partition, k)};
        if (guess.stance != STANCE_INSIDE)
            preference.rank = fabs(rate[k]) * partition->holding.unit[k];
        APPEND(preferences, count, preference);
    }
    Basis *basis = basis_choose(partition_crash(partition, lp->range), preferences, count);
    for (int k = 0; k < lp->variables; k++)
        if (basis_holds(basis, k))
            lp->basis[k] = BASIC;
    lp->cold = false;
    basis_free(basis);
    free(preferences);
    free(rate);
    free(x);
}

static bool is_on_face(const Partition *partition, int k)
{
    Range range = partition->holding.fold->range[k];
    if (range_is_point(range) || (k >= partition->columns && range_is_free(range)))
        return false;
    return partition->rate[k] == 0;
}

/* The largest use of each resource by one natural unit of a column. */
static void measure_resources(const Holding *holding, double *unit)
{
    int first = holding->private_rows, count = holding->program->row_count - first;
    memset(unit, 0, (size_t)count * sizeof *unit);
    for (int j = 0; j < holding->program->column_count; j++)
        FOR_COLUMN (e, holding->program, j)
            if (e->index >= first && !range_is_point(holding->fold->range[j]))
                unit[e->index - first] =
                    larger(unit[e->index - first], fabs(e->value) * holding->unit[j]);
    for (int i = 0; i < count; i++)
        unit[i] = unit[i] > 0 ? scale_power_of_two(unit[i]) : 1;
}

static void add_move(const Partition *partition, Terms edge, double scale, const double *unit,
                     Span *moves)
{
    Proposal step = partition_appraise(partition, edge, scale);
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
Span partition_moves(const Partition *partition, double *unit)
{
    const Holding *holding = &partition->holding;
    Preference *preferences = NULL;
    int count = 0;
    for (int k = 0; k < partition->variables; k++)
        if (is_on_face(partition, k))
            APPEND(preferences, count,
                   (Preference){.variable = k, .rank = partition_length(partition, k)});
    Crash crash = partition_crash(partition, holding->fold->range);
    crash.independence = TOL_RANK;
    Basis *basis = basis_choose(crash, preferences, count);
    measure_resources(holding, unit);
    Span moves = {.length = holding->program->row_count - holding->private_rows};
    for (int at = 0; at < count && moves.rank < moves.length; at++) {
        int k = preferences[at].variable;
        if (basis_holds(basis, k))
            continue;
        Terms edge = basis_edge(basis, k);
        add_move(partition, edge, holding->unit[k], unit, &moves);
        free(edge.items);
    }
    basis_free(basis);
    free(preferences);
    return moves;
}
