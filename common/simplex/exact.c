/* glp_exact replaces each number that is not whole by a nearby fraction, and so solves another
 * problem. Here columns, rows and costs are scaled by powers of two until every number is whole. */
#include "common/simplex/exact.h"

#include "common/base/memory.h"
#include "common/simplex/glpk_terms.h"
#include "common/simplex/guard.h"

/* The fractions grow with the rows. At these sizes a solve takes up to about a second. */
enum { MOST_ROWS = 150, MOST_ENTRIES = 6000, MOST_STEPS = 2000 };
/* Scaled by more bits than this, the numbers might overflow. */
enum { MOST_BITS = 300 };

bool exact_is_affordable(const Lp *lp)
{
    return lp->rows <= MOST_ROWS && lp->program->entry_count <= MOST_ENTRIES;
}

/* Raises *bits until value * 2^bits is whole. */
static void make_whole(int *bits, double value)
{
    while (*bits < MOST_BITS && isfinite(value) &&
           ldexp(value, *bits) != floor(ldexp(value, *bits)))
        *bits += 4;
}

typedef struct {
    Lp *lp;
    int bound_bits, entry_bits, cost_bits;
    LpStatus status;
} Job;

static void choose_scales(Job *job)
{
    const Lp *lp = job->lp;
    for (int k = 0; k < lp->variables; k++) {
        make_whole(&job->bound_bits, lp->range[k].lower);
        make_whole(&job->bound_bits, lp->range[k].upper);
    }
    for (int j = 0; j < lp->columns; j++) {
        make_whole(&job->cost_bits, lp->cost[j]);
        FOR_COLUMN (e, lp->program, j)
            make_whole(&job->entry_bits, e->value);
    }
}

static int bits_of(const Job *job, int k)
{
    return job->bound_bits + (k < job->lp->columns ? 0 : job->entry_bits);
}

static bool overflows(double value, int bits)
{
    return isfinite(value) && !isfinite(ldexp(value, bits));
}

/* GLPK would take an overflowed bound for none, and give up on any other such number without
 * freeing its fractions. */
static bool scales_overflow(const Job *job)
{
    const Lp *lp = job->lp;
    bool found = false;
    for (int k = 0; k < lp->variables; k++)
        found |= overflows(lp->range[k].lower, bits_of(job, k)) ||
                 overflows(lp->range[k].upper, bits_of(job, k));
    for (int j = 0; j < lp->columns; j++) {
        found |= overflows(lp->cost[j], job->cost_bits);
        FOR_COLUMN (e, lp->program, j)
            found |= overflows(e->value, job->entry_bits);
    }
    return found;
}

static glp_prob *load(const Job *job)
{
    const Lp *lp = job->lp;
    glp_prob *problem = glpk_create(lp, true);
    int indices[MOST_ROWS + 1];
    double values[MOST_ROWS + 1];
    for (int j = 0; j < lp->columns; j++) {
        int count = 0;
        FOR_COLUMN (e, lp->program, j) {
            if (e->index >= lp->rows)
                break;
            indices[++count] = e->index + 1;
            values[count] = ldexp(e->value, job->entry_bits);
        }
        glp_set_mat_col(problem, j + 1, count, indices, values);
        glp_set_obj_coef(problem, j + 1, ldexp(lp->cost[j], job->cost_bits));
    }
    for (int k = 0; k < lp->variables; k++) {
        glpk_set_range(problem, lp, k,
                       (Range){ldexp(lp->range[k].lower, bits_of(job, k)),
                               ldexp(lp->range[k].upper, bits_of(job, k))});
        glpk_set_basis_status(problem, lp, k);
    }
    return problem;
}

static void run(void *context)
{
    Job *job = context;
    Lp *lp = job->lp;
    glp_prob *problem = load(job);
    glp_smcp settings = glpk_settings(lp);
    settings.it_lim = MOST_STEPS;
    int code = glp_exact(problem, &settings);
    if (code == GLP_EBADB || code == GLP_ESING) {
        glp_std_basis(problem);
        code = glp_exact(problem, &settings);
    }
    job->status = code == GLP_ETMLIM ? LP_TIMEOUT : LP_FAILED;
    if (code == 0)
        job->status = glpk_status(problem);
    for (int k = 0; code == 0 && k < lp->variables; k++) {
        glpk_read(problem, lp, k);
        lp->value[k] = ldexp(lp->value[k], -bits_of(job, k));
        lp->dual[k] = ldexp(lp->dual[k], bits_of(job, k) - job->bound_bits - job->cost_bits);
    }
    glp_delete_prob(problem);
}

static LpStatus solve(Lp *lp)
{
    Job job = {.lp = lp};
    choose_scales(&job);
    if (scales_overflow(&job))
        return LP_FAILED;
    lp->work += 1000 * lp->rows * lp_step_work(lp->rows, lp->columns, lp->program->entry_count);
    return guard_call(run, &job, NULL) ? job.status : LP_FAILED;
}

/* The directions in which variable k has no end; for a column, within one unit. */
static Range cone_range(const Lp *lp, int k)
{
    Range open = range_cone(lp->range[k]);
    return k < lp->columns ? range_meet(open, (Range){-lp->unit[k], lp->unit[k]}) : open;
}

/* glp_exact names no ray. The best direction within a box of one unit is one. */
static LpStatus find_ray(Lp *lp)
{
    Lp cone = *lp;
    cone.range = NEW(Range, lp->variables);
    cone.basis = COPY(lp->basis, lp->variables);
    cone.value = lp->ray;
    cone.dual = NEW(double, lp->variables);
    for (int k = 0; k < lp->variables; k++)
        cone.range[k] = cone_range(lp, k);
    LpStatus status = solve(&cone);
    for (int j = 0; j < lp->columns; j++)
        if (fabs(lp->ray[j]) == lp->unit[j])
            lp->ray_variable = j;
    free(cone.range);
    free(cone.basis);
    free(cone.dual);
    if (status == LP_OPTIMAL)
        return LP_UNBOUNDED;
    return status == LP_TIMEOUT ? status : LP_FAILED;
}

LpStatus exact_solve(Lp *lp)
{
    LpStatus status = solve(lp);
    return status == LP_UNBOUNDED ? find_ray(lp) : status;
}
