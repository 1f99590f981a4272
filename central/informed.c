/* The informed central unit of the paper's section 2 holds every model, and solves (M) directly. */
#include "central/check.h"
#include "central/planner.h"
#include "common/base/memory.h"
#include "common/model/second_costs.h"
#include "common/simplex/face.h"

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

/* The shared rows among Farkas's weights. */
static bool blame_rows(const Informed *informed)
{
    Central *central = informed->central;
    const double *weights = lp_prices(informed->lp) + informed->first_row[central->count];
    return conclude_infeasible_rows(central,
                                    sparse_from_dense(weights, central->program.row_count));
}

static bool explain_infeasible(Informed *informed)
{
    Central *central = informed->central;
    Labels divisions = {0};
    for (int d = 0; d < central->count; d++) {
        const Part *part = &central->members[d].part;
        Lp *lp = lp_create(&part->model.program, part->private_rows, central->deadline);
        lp_clear_costs(lp);
        if (lp_solve(lp) == LP_INFEASIBLE)
            labels_add(&divisions, d, 1);
        lp_free(lp);
    }
    return divisions.count > 0 ? conclude_infeasible_divisions(central, divisions)
                               : blame_rows(informed);
}

static bool explain_ray(const Informed *informed)
{
    Central *central = informed->central;
    const double *ray = informed->lp->ray;
    Labels divisions = {0};
    for (int d = 0; d < central->count; d++) {
        int first = informed->first_column[d];
        Sparse direction = sparse_from_dense(ray + first, informed->first_column[d + 1] - first);
        if (direction.count == 0)
            continue;
        labels_add(&divisions, d, 1);
        tell(central, d, (Message){MESSAGE_RAY, .ray.direction = direction});
    }
    return conclude_unbounded(central, divisions,
                              labels_of_nonzeros(ray + informed->first_column[central->count],
                                                 central->program.column_count));
}

/* Against the models as they were disclosed, and not as the solver may have eased them. */
static void prove(const Informed *informed, Plan *plan)
{
    const Lp *lp = informed->lp;
    double *cost = NEW(double, lp->columns);
    Total total = {0, 0};
    for (int j = 0; j < lp->columns; j++) {
        cost[j] = informed->whole.columns[j].cost;
        total_add(&total, cost[j], lp->value[j]);
        plan->cost_size = larger(plan->cost_size, lp_cost_size(lp, j));
    }
    for (int d = 0; d < informed->central->count; d++)
        total_add(&total, 1, informed->central->members[d].part.model.constant);
    Subject whole = {&informed->whole, lp->rows, .cost = cost, .unit = lp->unit};
    plan->cost = total_sum(total);
    plan->residual = proof_plan(&whole, lp->value);
    plan->gap = proof_gap(&whole, lp->value, lp_prices(lp));
    free(cost);
}

static void read_plan(Informed *informed, Plan *plan)
{
    const Central *central = informed->central;
    const Lp *lp = informed->lp;
    int first = informed->first_row[central->count];
    for (int i = 0; i < central->program.row_count; i++)
        plan->v[i] = proof_price(lp->range[lp->columns + first + i], lp_prices(lp)[first + i]);
    memcpy(plan->unit, lp->unit + lp->columns + first,
           (size_t)central->program.row_count * sizeof(double));
    memcpy(plan->own, lp->value + informed->first_column[central->count],
           (size_t)central->program.column_count * sizeof(double));
    for (int d = 0; d < central->count; d++) {
        Sparse use = part_use(&central->members[d].part, lp->value + informed->first_column[d]);
        plan->shares[d].use = member_to_shared(&central->members[d], &use);
        sparse_free(&use);
    }
    free(informed->face);
    informed->face = face_of(lp);
}

static bool solve(void *self, Plan *plan)
{
    Informed *informed = self;
    LpStatus status = lp_solve(informed->lp);
    if (status == LP_INFEASIBLE)
        return explain_infeasible(informed);
    if (status == LP_UNBOUNDED)
        return explain_ray(informed);
    if (!check(informed->central, status))
        return false;
    read_plan(informed, plan);
    prove(informed, plan);
    if (check_plan(informed->central, plan))
        informed->central->result.bounds = check_bounds(plan->cost, plan->gap);
    return true;
}

/* L_j is what the division's use can do on its part of the optimal face. */
static LpStatus explore(const Informed *informed, int d, Plan *plan)
{
    const Member *member = &informed->central->members[d];
    const Program *program = &member->part.model.program;
    Lp *lp = lp_create(program, program->row_count, informed->central->deadline);
    for (int j = 0; j < lp->columns; j++) {
        lp_set_cost(lp, j, (Sum){0, 0});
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
    lp_clear_costs(lp);
    for (int d = 0; d < first->count; d++) {
        const Part *part = &informed->central->members[d].part;
        double *costs = second_costs_draw(part, d + 1);
        for (int j = 0; j < part->model.program.column_count; j++)
            lp_set_cost(lp, informed->first_column[d] + j, (Sum){costs[j], 0});
        free(costs);
    }
    if (!check(informed->central, lp_solve(lp)))
        return false;
    read_plan(informed, second);
    return true;
}

/* Its solver has climbed the whole ladder already. */
static bool refine(void *self, const Plan *plan)
{
    (void)self, (void)plan;
    return false;
}

const Planner informed_planner = {create, solve, find_moves, break_ties, refine, destroy};
