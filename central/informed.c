/* The informed central unit of the paper's section 2 holds every model, and solves (M) directly. */
#include "central/planner.h"
#include "common/memory.h"
#include "common/solver/face.h"

/* (M) has the divisions' rows and columns, in order, and then the central unit's. */
typedef struct {
    Central *central;
    Program whole;
    int *first_row, *first_column; /* by division, and then for the central unit */
    Lp *lp;
    Range *face; /* of the last solve */
} Informed;

static void add_part_columns(Informed *informed, int d)
{
    const Member *member = &informed->central->members[d];
    const Program *program = &member->part.model.program;
    int private_rows = member->part.private_rows;
    int first_shared = informed->first_row[informed->central->count];
    Sparse entries = {0};
    for (int j = 0; j < program->column_count; j++) {
        entries.count = 0;
        FOR_COLUMN (e, program, j)
            sparse_add(&entries,
                       e->index < private_rows
                           ? informed->first_row[d] + e->index
                           : first_shared + member->rows[e->index - private_rows],
                       e->value);
        sparse_sort(&entries);
        program_add_column(&informed->whole, program->columns[j].cost, program->columns[j].range);
        FOR_ENTRIES (e, entries)
            program_put(&informed->whole, e->index, e->value);
    }
    sparse_free(&entries);
}

static void *create(Central *central)
{
    Informed *informed = NEW(Informed, 1);
    *informed =
        (Informed){central, {0}, NEW(int, central->count + 1), NEW(int, central->count + 1)};
    Program *whole = &informed->whole;
    for (int d = 0; d < central->count; d++) {
        const Part *part = &central->members[d].part;
        for (int i = 0; i < part->private_rows; i++)
            program_add_row(whole, part->model.program.rows[i]);
        informed->first_row[d + 1] = whole->row_count;
    }
    const Program *own = &central->program;
    for (int i = 0; i < own->row_count; i++)
        program_add_row(whole, own->rows[i]);
    for (int d = 0; d < central->count; d++) {
        add_part_columns(informed, d);
        informed->first_column[d + 1] = whole->column_count;
    }
    for (int j = 0; j < own->column_count; j++) {
        program_add_column(whole, own->columns[j].cost, own->columns[j].range);
        FOR_COLUMN (e, own, j)
            program_put(whole, informed->first_row[central->count] + e->index, e->value);
    }
    informed->lp = lp_create(whole, whole->row_count, central->deadline);
    return informed;
}

static void destroy(void *self)
{
    Informed *informed = self;
    lp_free(informed->lp);
    program_free(&informed->whole);
    free(informed->first_row);
    free(informed->first_column);
    free(informed->face);
    free(informed);
}

static bool check(Central *central, LpStatus status)
{
    if (status == LP_TIMEOUT)
        return conclude_out_of_time(central);
    return status == LP_OPTIMAL ||
           conclude(central, STATUS_INTERNAL, "the central unit's solver failed");
}

/* The rows that have a price when the shared rows are elastic prove that there is no plan. */
static bool blame_rows(Informed *informed)
{
    Central *central = informed->central;
    int first = informed->first_row[central->count], m = central->program.row_count;
    double *penalty = NEW(double, m);
    for (int i = 0; i < m; i++)
        penalty[i] = 1 / informed->lp->unit[informed->lp->columns + first + i];
    Program elastic = program_elastic(&informed->whole, first, penalty);
    Lp *lp = lp_create(&elastic, elastic.row_count, central->deadline);
    if (check(central, lp_solve(lp))) {
        Sparse rows = {0};
        for (int i = 0; i < m; i++)
            if (fabs(lp->dual[lp->columns + first + i]) > TOL_TIE * penalty[i])
                sparse_add(&rows, i, 1);
        conclude_infeasible_rows(central, rows);
    }
    lp_free(lp);
    program_free(&elastic);
    free(penalty);
    return false;
}

static bool explain_infeasible(Informed *informed)
{
    Central *central = informed->central;
    Sparse divisions = {0};
    for (int d = 0; d < central->count; d++) {
        const Part *part = &central->members[d].part;
        Lp *lp = lp_create(&part->model.program, part->private_rows, central->deadline);
        memset(lp->cost, 0, (size_t)lp->columns * sizeof *lp->cost);
        if (lp_solve(lp) == LP_INFEASIBLE)
            sparse_add(&divisions, d, 1);
        lp_free(lp);
    }
    return divisions.count > 0 ? conclude_infeasible_divisions(central, divisions)
                               : blame_rows(informed);
}

static bool explain_ray(const Informed *informed)
{
    Central *central = informed->central;
    const double *ray = informed->lp->ray;
    Sparse divisions = {0};
    for (int d = 0; d < central->count; d++) {
        bool moves = false;
        for (int j = informed->first_column[d]; j < informed->first_column[d + 1]; j++)
            moves |= ray[j] != 0;
        if (moves)
            sparse_add(&divisions, d, 1);
    }
    return conclude_unbounded(central, divisions,
                              sparse_from_dense(ray + informed->first_column[central->count],
                                                central->program.column_count));
}

/* The dual objective: each variable's reduced cost times the bound at which it stands. */
static Sum dual_bound(const Informed *informed)
{
    Sum bound = {0, 0};
    for (int k = 0; k < informed->lp->variables; k++)
        sum_add(&bound, informed->lp->dual[k] * informed->lp->value[k]);
    for (int d = 0; d < informed->central->count; d++)
        sum_add(&bound, informed->central->members[d].part.model.constant);
    return bound;
}

static void read_plan(Informed *informed, Plan *plan)
{
    const Central *central = informed->central;
    const Lp *lp = informed->lp;
    int first = informed->first_row[central->count];
    lp_read_prices(lp, first, central->program.row_count, plan->v);
    memcpy(plan->unit, lp->unit + lp->columns + first,
           (size_t)central->program.row_count * sizeof(double));
    memcpy(plan->own, lp->value + informed->first_column[central->count],
           (size_t)central->program.column_count * sizeof(double));
    for (int d = 0; d < central->count; d++) {
        Sparse use = part_use(&central->members[d].part, lp->value + informed->first_column[d]);
        plan->shares[d].use = member_to_shared(&central->members[d], &use);
        sparse_free(&use);
    }
    Sum bound = dual_bound(informed);
    plan->bound = bound.value;
    plan->cost_size = bound.size;
    for (int j = 0; j < lp->columns; j++)
        plan->cost_size = larger(plan->cost_size, lp_cost_size(lp, j));
    free(informed->face);
    informed->face = face_of(lp);
}

static bool solve(void *self, Plan *plan)
{
    Informed *informed = self;
    LpStatus status = lp_solve_finely(informed->lp, NULL);
    if (status == LP_INFEASIBLE)
        return explain_infeasible(informed);
    if (status == LP_UNBOUNDED)
        return explain_ray(informed);
    if (!check(informed->central, status))
        return false;
    read_plan(informed, plan);
    informed->central->result.bounds = (Range){plan->bound, plan->bound};
    return true;
}

/* L_j is what the division's use can do on its part of the optimal face. */
static LpStatus explore(const Informed *informed, int d, Plan *plan)
{
    const Member *member = &informed->central->members[d];
    const Program *program = &member->part.model.program;
    Lp *lp = lp_create(program, program->row_count, informed->central->deadline);
    for (int j = 0; j < lp->columns; j++) {
        lp->cost[j] = 0;
        lp_set_range(lp, j, informed->face[informed->first_column[d] + j]);
    }
    for (int i = 0; i < member->part.private_rows; i++)
        lp_set_range(lp, lp->columns + i,
                     informed->face[informed->lp->columns + informed->first_row[d] + i]);
    double *unit = NEW(double, member->row_count);
    for (int i = 0; i < member->row_count; i++)
        unit[i] = plan->unit[member->rows[i]];
    Span *moves = &plan->shares[d].moves;
    LpStatus status = lp_solve(lp);
    if (status == LP_OPTIMAL)
        status = face_explore(lp, &member->part, unit, d + 1, moves);
    free(unit);
    lp_free(lp);
    return status;
}

/* A direction that is missed here through rounding is found by the division's own tie test. */
static bool find_moves(void *self, Plan *plan, bool with_ties)
{
    const Informed *informed = self;
    for (int d = 0; d < plan->count; d++) {
        span_free(&plan->shares[d].moves);
        plan->shares[d].moves.length = informed->central->members[d].row_count;
        if (with_ties && explore(informed, d, plan) == LP_TIMEOUT)
            return conclude_out_of_time(informed->central);
    }
    return true;
}

/* The second costs are drawn just as each division will draw them. */
static bool break_ties(void *self, const Plan *first, Plan *second)
{
    Informed *informed = self;
    Lp *lp = informed->lp;
    for (int k = 0; k < lp->variables; k++)
        lp_set_range(lp, k, informed->face[k]);
    memset(lp->cost, 0, (size_t)lp->columns * sizeof *lp->cost);
    for (int d = 0; d < first->count; d++) {
        const Part *part = &informed->central->members[d].part;
        double *costs = face_second_costs(&part->model.program, part->private_rows, d + 1);
        memcpy(lp->cost + informed->first_column[d], costs,
               (size_t)part->model.program.column_count * sizeof *costs);
        free(costs);
    }
    if (!check(informed->central, lp_solve(lp)))
        return false;
    read_plan(informed, second);
    return true;
}

const Planner informed_planner = {create, solve, find_moves, break_ties, destroy};
