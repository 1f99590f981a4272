/* The party's least cost is concave and piecewise linear in the charge, and each plan is a line
 * that touches it. Solving where two lines cross finds either a break or a new line between them
 * (Eisner and Severance). */
#include "report/run/demand.h"
#include "common/base/memory.h"
#include "common/simplex/lp.h"

/* A curve is followed this many times further than the largest price or cost per unit. */
#define REACH 1e3
enum { MOST_SOLVES = 400 };

/* A plan or a ray costs cost + charge * use. */
typedef struct {
    double cost, use;
} Line;

typedef struct {
    Lp *lp;
    Sum *cost;   /* [columns] with all other resources charged */
    double *use; /* [columns] */
    int solves;
    Demand demand;
} Tracer;

static LpStatus solve_at(Tracer *tracer, double charge, Line *line)
{
    Lp *lp = tracer->lp;
    for (int j = 0; j < lp->columns; j++) {
        Sum cost = tracer->cost[j];
        sum_add(&cost, charge * tracer->use[j]);
        lp_set_cost(lp, j, cost);
    }
    LpStatus status = ++tracer->solves <= MOST_SOLVES ? lp_solve(lp) : LP_FAILED;
    const double *x = status == LP_UNBOUNDED ? lp->ray : lp->value;
    Sum cost = {0, 0}, use = {0, 0};
    for (int j = 0; j < lp->columns; j++) {
        sum_add(&cost, tracer->cost[j].value * x[j]);
        sum_add(&use, tracer->use[j] * x[j]);
    }
    *line = (Line){sum_clean(cost), sum_clean(use)};
    return status;
}

/* Comes back from a far charge until no ray pays. *limit is then where the last one broke even. */
static bool find_end(Tracer *tracer, double charge, double *limit, Line *line)
{
    LpStatus status = solve_at(tracer, charge, line);
    while (status == LP_UNBOUNDED && line->use != 0) {
        *limit = -line->cost / line->use;
        status = solve_at(tracer, *limit, line);
    }
    return status == LP_OPTIMAL;
}

static bool trace_between(Tracer *tracer, Line low, Line high)
{
    Demand *demand = &tracer->demand;
    if (low.use - high.use <= TOL_TIE * (fabs(low.use) + fabs(high.use)))
        return true;
    double charge = range_clamp(demand->finite, (high.cost - low.cost) / (low.use - high.use));
    Line middle;
    if (solve_at(tracer, charge, &middle) != LP_OPTIMAL)
        return false;
    double gain = low.cost - middle.cost + charge * (low.use - middle.use);
    if (gain > TOL_TIE * (fabs(low.cost) + fabs(middle.cost) + fabs(charge * low.use)))
        return trace_between(tracer, low, middle) && trace_between(tracer, middle, high);
    GROW(demand->uses, demand->count + 1);
    demand->uses[demand->count + 1] = high.use;
    APPEND(demand->breaks, demand->count, charge);
    return true;
}

Demand demand_trace(const Part *part, const double *v, int resource)
{
    const Program *program = &part->model.program;
    int n = program->column_count;
    Tracer tracer = {lp_create(program, part->private_rows, INFINITY), NEW(Sum, n), NEW(double, n),
                     .demand.finite = RANGE_FREE};
    double *others = COPY(v, part_resource_count(part));
    others[resource] = 0;
    double dearest = 1, least_use = 1;
    for (int j = 0; j < n; j++) {
        Sparse column = program_column(program, j);
        tracer.cost[j] =
            part_revised_cost(part, j, model_sign(&part->model) * program->columns[j].cost, others);
        tracer.use[j] = sparse_at(&column, part->private_rows + resource);
        dearest = larger(dearest, tracer.cost[j].size);
        if (tracer.use[j] != 0)
            least_use = smaller(least_use, fabs(tracer.use[j]));
    }
    double reach = REACH * larger(dearest / least_use, fabs(v[resource]));
    Line low, high;
    bool ok = find_end(&tracer, -reach, &tracer.demand.finite.lower, &low) &&
              find_end(&tracer, reach, &tracer.demand.finite.upper, &high);
    GROW(tracer.demand.uses, 0);
    tracer.demand.uses[0] = low.use;
    if (!ok || !trace_between(&tracer, low, high))
        tracer.demand.count = -1;
    lp_free(tracer.lp);
    free(tracer.cost);
    free(tracer.use);
    free(others);
    return tracer.demand;
}

void demand_free(Demand *demand)
{
    free(demand->breaks);
    free(demand->uses);
}
