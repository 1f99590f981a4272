#include "common/simplex/lp.h"

#include "common/base/memory.h"
#include "common/model/scale.h"
#include "common/simplex/engine.h"
#include "common/simplex/examine.h"
#include "common/simplex/ladder.h"
#include "common/simplex/tuning.h"

Lp *lp_create(const Program *program, int rows, double deadline)
{
    return lp_create_in_units(program, rows, scale_units(program, rows), deadline);
}

Lp *lp_create_in_units(const Program *program, int rows, double *unit, double deadline)
{
    int n = program->column_count, count = n + rows;
    Lp *lp = NEW(Lp, 1);
    *lp = (Lp){.program = program, .columns = n, .rows = rows, .variables = count};
    lp->deadline = deadline;
    lp->unit = unit;
    lp->cold = true;
    lp->most_work = INFINITY;
    lp->leeway = LEAST_LEEWAY;
    lp->cost = NEW(double, n);
    lp->size = NEW(double, n);
    lp->range = NEW(Range, count);
    lp->basis = NEW(unsigned char, count);
    lp->value = NEW(double, count);
    lp->dual = NEW(double, count);
    lp->ray = NEW(double, count);
    for (int k = 0; k < count; k++) {
        lp->range[k] = program_range(program, k);
        bool upper_is_nearer = fabs(lp->range[k].upper) < fabs(lp->range[k].lower);
        lp->basis[k] = upper_is_nearer ? AT_UPPER : AT_LOWER;
    }
    memset(lp->basis + n, BASIC, (size_t)rows);
    for (int j = 0; j < n; j++)
        lp->cost[j] = program->columns[j].cost;
    lp->engine = engine_create(lp);
    return lp;
}

/* GLPK takes some 20 kB for the smallest problem. */
void lp_rest(Lp *lp)
{
    enum { FEW_VARIABLES = 8 };
    if (lp->variables <= FEW_VARIABLES)
        engine_unload(lp->engine);
}

void lp_free(Lp *lp)
{
    if (!lp)
        return;
    engine_free(lp->engine);
    free(lp->unit);
    free(lp->cost);
    free(lp->size);
    free(lp->range);
    free(lp->basis);
    free(lp->value);
    free(lp->dual);
    free(lp->ray);
    free(lp);
}

/* For a program that is known to have a plan, so that any claim to the contrary is false. */
static LpStatus climb_feasible(Lp *lp, Rung first)
{
    LpStatus status = LP_INFEASIBLE;
    for (; status == LP_INFEASIBLE && first < RUNG_COUNT; first = lp->rung + 1)
        status = ladder_climb(lp, first);
    return status == LP_INFEASIBLE ? LP_FAILED : status;
}

/* The program without costs, in which rows may be broken at a price of 1 a natural unit. */
typedef struct {
    Program program;
    Lp *lp;
} Elastic;

static void elastic_create(const Lp *lp, int first_row, Elastic *elastic)
{
    double *penalty = NEW(double, lp->rows);
    for (int i = first_row; i < lp->rows; i++)
        penalty[i] = 1 / lp->unit[lp->columns + i];
    elastic->program = program_elastic(lp->program, lp->rows, lp->range, penalty);
    free(penalty);
    Lp *wide = lp_create(&elastic->program, lp->rows, lp->deadline);
    elastic->lp = wide;
    wide->cold = false;
    wide->given = lp->given;
    wide->leeway = lp->leeway;
    wide->rigour = lp->rigour == RIGOUR_HASTE ? RIGOUR_HASTE : RIGOUR_PROOF;
    wide->most_work = lp->most_work - lp->work;
    memcpy(wide->basis, lp->basis, (size_t)lp->columns);
    memcpy(wide->basis + wide->columns, lp->basis + lp->columns, (size_t)lp->rows);
}

static void elastic_free(Elastic *elastic)
{
    lp_free(elastic->lp);
    program_free(&elastic->program);
}

LpStatus lp_come_nearest(const Lp *lp, int first_row, double *x)
{
    Elastic elastic;
    elastic_create(lp, first_row, &elastic);
    LpStatus status = climb_feasible(elastic.lp, RUNG_WARM);
    memcpy(x, elastic.lp->value, (size_t)lp->columns * sizeof *x);
    elastic_free(&elastic);
    return status;
}

/* Whether the rows hold at x, within TOL_FEASIBLE. If so they are widened to hold it exactly. */
static bool admit(Lp *lp, const double *x)
{
    Subject subject = lp_subject(lp);
    Total *rows = NEW(Total, lp->rows);
    proof_activities(&subject, x, rows);
    bool near = true;
    for (int i = 0, k = lp->columns; i < lp->rows; i++, k++)
        near &= proof_excess(lp->range[k], rows[i], lp->unit[k]) <= TOL_FEASIBLE;
    for (int i = 0, k = lp->columns; near && i < lp->rows; i++, k++) {
        double miss = proof_miss(lp->range[k], rows[i]);
        double reach = (double)rows[i].value + copysign(2 * DBL_EPSILON * rows[i].size, miss);
        if (miss != 0)
            lp_set_range(lp, k, range_join(lp->range[k], (Range){reach, reach}));
    }
    free(rows);
    return near;
}

/* A row's two elastic columns are parallel to it, so it can take their place in the basis. */
static void adopt_basis(Lp *lp, const Lp *wide)
{
    memcpy(lp->basis, wide->basis, (size_t)lp->columns);
    memcpy(lp->basis + lp->columns, wide->basis + wide->columns, (size_t)lp->rows);
    for (int j = lp->columns; j < wide->columns; j++)
        if (wide->basis[j] == BASIC)
            FOR_COLUMN (e, wide->program, j)
                lp->basis[lp->columns + e->index] = BASIC;
}

/* Whether the weights y[rows] rule out a plan even if each row may miss by TOL_CHECK. */
static bool clearly_refutes(const Lp *lp, const double *y)
{
    Sum excused = {0, 0};
    for (int i = 0; i < lp->rows; i++)
        sum_add(&excused,
                -TOL_CHECK * fabs(y[i]) * larger(range_size(lp->range[lp->columns + i]), 1));
    Subject subject = lp_subject(lp);
    return proof_refutes(&subject, y, excused);
}

/* A clear miss needs only exact prices. The last digits of the plan can take far longer, so they
 * are sought only when the miss is slight. */
static LpStatus settle_by_elastic(Lp *lp, Lp *wide)
{
    wide->leeway = INFINITY;
    if (climb_feasible(wide, RUNG_LOOSER) == LP_OPTIMAL && clearly_refutes(lp, lp_prices(wide)))
        return LP_INFEASIBLE;
    wide->leeway = lp->leeway;
    LpStatus status = climb_feasible(wide, RUNG_WARM);
    if (status != LP_OPTIMAL || admit(lp, wide->value))
        return status;
    Subject subject = lp_subject(lp);
    return proof_refutes(&subject, lp_prices(wide), (Sum){0, 0}) ? LP_INFEASIBLE : status;
}

/* The elastic program settles a claim that there is no plan. Either its solution is one, or its
 * prices are Farkas's weights. */
static LpStatus test_infeasibility(Lp *lp)
{
    Elastic elastic;
    elastic_create(lp, 0, &elastic);
    LpStatus status = settle_by_elastic(lp, elastic.lp);
    if (status == LP_OPTIMAL || status == LP_INFEASIBLE) {
        adopt_basis(lp, elastic.lp);
        memcpy(lp->dual + lp->columns, lp_prices(elastic.lp), (size_t)lp->rows * sizeof(double));
    }
    lp->work += elastic.lp->work;
    elastic_free(&elastic);
    return status;
}

static bool rests(const Lp *lp, int j)
{
    return lp->value[j] == (lp->cost[j] > 0 ? lp->range[j].lower : lp->range[j].upper);
}

/* The largest cost that is in use, or the least of all if none is. */
static double working_cost(const Lp *lp)
{
    double largest = 0, least = INFINITY;
    for (int j = 0; j < lp->columns; j++) {
        if (lp->cost[j] == 0)
            continue;
        largest = rests(lp, j) ? largest : larger(largest, lp_cost_size(lp, j));
        least = smaller(least, lp_cost_size(lp, j));
    }
    return largest > 0 ? largest : least;
}

static bool has_idle_penalty(const Lp *lp, double working)
{
    for (int j = 0; j < lp->columns; j++)
        if (lp->basis[j] == BASIC && rests(lp, j) &&
            fabs(lp->cost[j]) * lp->unit[j] > PENALTY_RATIO * working)
            return true;
    return false;
}

/* Solves with the resting columns' costs cut down to `cap`. If those columns still rest, the
 * solution and its prices hold for the true costs too. */
static bool solve_capped(Lp *lp, double cap)
{
    double *cost = COPY(lp->cost, lp->columns), *size = COPY(lp->size, lp->columns);
    Sparse capped = {0};
    for (int j = 0; j < lp->columns; j++) {
        if (rests(lp, j) && fabs(cost[j]) * lp->unit[j] > cap) {
            lp_set_cost(lp, j, (Sum){copysign(cap / lp->unit[j], cost[j]), 0});
            sparse_add(&capped, j, lp->cost[j]);
        }
    }
    bool holds = climb_feasible(lp, RUNG_WARM) == LP_OPTIMAL;
    FOR_ENTRIES (e, capped) {
        holds &= rests(lp, e->index);
        lp->dual[e->index] += cost[e->index] - e->value;
        lp->cost[e->index] = cost[e->index];
        lp->size[e->index] = size[e->index];
    }
    sparse_free(&capped);
    free(cost);
    free(size);
    return holds;
}

/* A penalty that is basic but unused makes the prices as large as itself. The costs that matter
 * then drown in their rounding, so smaller prices are looked for. */
static LpStatus tame_prices(Lp *lp)
{
    double working = working_cost(lp);
    while (has_idle_penalty(lp, working)) {
        if (solve_capped(lp, sqrt(PENALTY_RATIO) * working))
            return LP_OPTIMAL;
        LpStatus status = climb_feasible(lp, RUNG_WARM);
        if (status != LP_OPTIMAL)
            return status;
        working *= sqrt(PENALTY_RATIO);
    }
    return LP_OPTIMAL;
}

/* Without rows, each column goes to the bound that its cost pushes it to. GLPK would need a hundred
 * times the memory to see that. */
static LpStatus solve_without_rows(Lp *lp)
{
    LpStatus status = LP_OPTIMAL;
    lp->gap = 0;
    memset(lp->ray, 0, (size_t)lp->columns * sizeof *lp->ray);
    for (int j = 0; j < lp->columns; j++) {
        double cost = lp->cost[j];
        lp->dual[j] = fabs(cost) > TOL_SLOPE * lp->size[j] ? cost : 0;
        if (lp->dual[j] != 0)
            lp->basis[j] = cost > 0 ? AT_LOWER : AT_UPPER;
        lp->value[j] = nonbasic_value(lp->range[j], lp->basis[j]);
        if (status == LP_OPTIMAL && lp->dual[j] != 0 &&
            isinf(cost > 0 ? lp->range[j].lower : lp->range[j].upper)) {
            lp->ray_variable = j;
            lp->ray[j] = -copysign(lp->unit[j], cost);
            status = LP_UNBOUNDED;
        }
    }
    return status;
}

LpStatus lp_solve_from(Lp *lp, Rung first)
{
    for (int k = 0; k < lp->variables; k++) {
        if (lp->range[k].lower > lp->range[k].upper) {
            memset(lp->dual, 0, (size_t)lp->variables * sizeof *lp->dual);
            return LP_INFEASIBLE;
        }
    }
    if (lp->rows == 0)
        return solve_without_rows(lp);
    LpStatus status = ladder_climb(lp, first);
    if (status == LP_INFEASIBLE && (status = test_infeasibility(lp)) != LP_INFEASIBLE &&
        status != LP_TIMEOUT)
        status = climb_feasible(lp, first);
    return status == LP_OPTIMAL ? tame_prices(lp) : status;
}

LpStatus lp_solve(Lp *lp)
{
    return lp_solve_from(lp, RUNG_WARM);
}

bool lp_adopt(Lp *lp, const double *x, const double *y)
{
    Subject subject = lp_subject(lp);
    memcpy(lp->value, x, (size_t)lp->columns * sizeof *x);
    for (int i = 0, k = lp->columns; i < lp->rows; i++, k++)
        lp->dual[k] = proof_price(lp->range[k], y[i]);
    double gap = proof_gap(&subject, x, lp_prices(lp));
    if (gap > TOL_ADOPTED * lp_cost_terms(lp) || !proof_plan_is_feasible(&subject, x))
        return false;

    lp->gap = gap;
    examine_adopted(lp);
    return true;
}

bool lp_step(Lp *lp, int steps)
{
    return engine_solve(lp, (Tactic){.slack = 1, .most_steps = steps}) == LP_OPTIMAL;
}

/* The rows with a weight conflict. Each is then dropped if the others still do without it. */
Sparse lp_conflict(Lp *lp)
{
    Lp *trial = lp_create(lp->program, lp->rows, lp->deadline);
    lp_start_from(trial, lp, lp->range);
    memset(trial->cost, 0, (size_t)lp->columns * sizeof *trial->cost);
    double *weight = COPY(lp_prices(lp), lp->rows);
    for (int i = 0; i < lp->rows && trial->work < CONFLICT_WORK; i++) {
        if (weight[i] == 0)
            continue;
        for (int r = 0, k = lp->columns; r < lp->rows; r++, k++)
            lp_set_range(trial, k, r == i || weight[r] == 0 ? RANGE_FREE : lp->range[k]);
        if (lp_solve(trial) == LP_INFEASIBLE)
            memcpy(weight, lp_prices(trial), (size_t)lp->rows * sizeof *weight);
    }
    Sparse rows = sparse_from_dense(weight, lp->rows);
    free(weight);
    lp_free(trial);
    return rows;
}
