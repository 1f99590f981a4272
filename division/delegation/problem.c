#include "division/delegation/problem.h"

#include "common/base/memory.h"
#include "common/simplex/face.h"

static int use_variable(const Problem *problem, int resource)
{
    return problem->lp->columns + problem->part->private_rows + resource;
}

Problem *problem_create(const Proposer *proposer, double allowance)
{
    const Lp *wide = proposer->lp;
    Narrow *narrow = proposer_face(proposer, allowance);
    Lp *lp = narrow_lp(narrow, narrow->part.model.program.row_count, wide->deadline);
    Problem *problem = NEW(Problem, 1);
    *problem = (Problem){
        proposer,       narrow, &narrow->part, lp, NEW(Sum, lp->columns), NEW(double, lp->columns),
        .untried = true};
    for (int j = 0; j < wide->columns; j++)
        if (narrow->place[j] >= 0)
            problem->cost[narrow->place[j]] = (Sum){wide->cost[j], wide->size[j]};
    narrow_pick(narrow, wide->value, 1, problem->x);
    lp_set_leeway(lp, TURN_LEEWAY, 0);
    return problem;
}

void problem_free(Problem *problem)
{
    if (!problem)
        return;
    lp_free(problem->lp);
    narrow_free(problem->narrow);
    free(problem->cost);
    free(problem->x);
    free(problem);
}

void problem_limit(Problem *problem, int resource, Range use)
{
    lp_set_range(problem->lp, use_variable(problem, resource), use);
}

/* Stretches each limit to the use of problem->x. */
static void stretch_limits(Problem *problem)
{
    Lp *lp = problem->lp;
    Sparse use = part_use(problem->part, problem->x);
    for (int i = 0; i < part_resource_count(problem->part); i++) {
        int k = use_variable(problem, i);
        double reached = sparse_at(&use, i), wanted = range_clamp(lp->range[k], reached);
        problem->give =
            larger(problem->give, fabs(reached - wanted) / (lp->unit[k] + fabs(wanted)));
        lp_set_range(lp, k, range_join(lp->range[k], (Range){reached, reached}));
    }
    sparse_free(&use);
}

/* If the division's free choice meets the limits, there is nothing to solve. */
static bool free_choice_fits(Problem *problem)
{
    Lp *lp = problem->lp;
    Total *rows = NEW(Total, lp->rows);
    program_activities(lp->program, 0, problem->x, rows);
    lp_set_plan(lp, problem->x);
    bool fits = true;

    for (int i = 0; i < lp->rows; i++) {
        double value = lp->value[lp->columns + i];
        double miss = value - range_clamp(lp->range[lp->columns + i], value);
        double allowed = TOL_ROUNDING * rows[i].size;
        if (problem->proposer->is_off_corner) /* the planned point, which the limits miss only by
                                                 their rounding */
            allowed = TURN_LEEWAY * (rows[i].size + lp->unit[lp->columns + i]);
        fits &= i < problem->part->private_rows || fabs(miss) <= allowed;
    }
    free(rows);
    return fits;
}

LpStatus problem_solve(Problem *problem)
{
    Lp *lp = problem->lp;
    problem->exact = problem->untried && free_choice_fits(problem);
    problem->untried = false;
    if (problem->exact)
        return LP_OPTIMAL;
    for (int j = 0; j < lp->columns; j++)
        lp_set_cost(lp, j, problem->cost[j]);
    LpStatus status = lp_solve(lp);
    if (status == LP_INFEASIBLE || status == LP_FAILED) {
        if ((status = lp_come_nearest(lp, problem->part->private_rows, problem->x)) != LP_OPTIMAL)
            return status;
        stretch_limits(problem);
        status = lp_solve(lp);
    }
    /* At final prices a ray pays only through rounding, so the plan at its foot is optimal. */
    problem->exact = status == LP_OPTIMAL || status == LP_UNBOUNDED;
    if (problem->exact)
        memcpy(problem->x, lp->value, (size_t)lp->columns * sizeof *problem->x);
    return status == LP_TIMEOUT ? status : LP_OPTIMAL;
}

LpStatus problem_find_ties(Problem *problem, const bool *harmless, int seed, Labels *rows)
{
    int resources = part_resource_count(problem->part);
    double *unit = NEW(double, resources);
    for (int i = 0; i < resources; i++) {
        Range limit = problem->lp->range[use_variable(problem, i)];
        if (!harmless[i] && limit.lower < limit.upper)
            unit[i] = problem->lp->unit[use_variable(problem, i)];
    }
    Span moves = {0};
    LpStatus status =
        problem->exact ? face_explore(problem->lp, problem->part, unit, seed, &moves) : LP_FAILED;
    bool *pivots = NEW(bool, resources);
    span_hold(&moves, NULL, pivots);
    for (int i = 0; i < resources; i++) /* if the test failed, any row may move */
        if (status == LP_OPTIMAL ? pivots[i] : unit[i] > 0)
            labels_add(rows, i, 1);
    span_free(&moves);
    free(pivots);
    free(unit);
    return status == LP_TIMEOUT ? status : LP_OPTIMAL;
}

double *problem_plan(const Problem *problem)
{
    const Narrow *steps[] = {problem->narrow, problem->proposer->narrow};
    double *x = COPY(problem->x, problem->lp->columns);
    for (int s = 0; s < LENGTH(steps) && steps[s]; s++) {
        double *wide = NEW(double, steps[s]->wide_columns);
        narrow_widen(steps[s], x, wide);
        free(x);
        x = wide;
    }
    return x;
}
