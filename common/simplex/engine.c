#include "common/simplex/engine.h"

#include "common/base/memory.h"
#include "common/model/scale.h"
#include "common/simplex/glpk_terms.h"
#include "common/simplex/guard.h"
#include "common/simplex/tuning.h"

struct Engine {
    glp_prob *problem;
    int generation;
    bool ranges_changed;
    unsigned char *basis; /* as the last optimum left it */
    int *indices;         /* scratch, counted from 1 as GLPK likes it */
    double *values;
    double cost_unit;
    LpStatus status;
};

static _Thread_local long long pivots;

long long engine_pivots(void)
{
    return pivots;
}

Engine *engine_create(const Lp *lp)
{
    Engine *engine = NEW(Engine, 1);
    engine->basis = NEW(unsigned char, lp->variables);
    engine->indices = NEW(int, lp->rows + 2);
    engine->values = NEW(double, lp->rows + 2);
    return engine;
}

static bool is_loaded(const Engine *engine)
{
    return engine->problem && engine->generation == guard_generation();
}

void engine_unload(Engine *engine)
{
    if (is_loaded(engine))
        guard_call(glpk_delete, engine->problem, NULL);
    engine->problem = NULL;
}

void engine_free(Engine *engine)
{
    engine_unload(engine);
    free(engine->basis);
    free(engine->indices);
    free(engine->values);
    free(engine);
}

void engine_note_ranges(Engine *engine)
{
    engine->ranges_changed = true;
}

static bool has_entries(const Lp *lp)
{
    for (int j = 0; j < lp->columns; j++) {
        Sparse column = program_column(lp->program, j);
        if (column.count > 0 && column.entries[0].index < lp->rows)
            return true;
    }
    return false;
}

static void load_matrix(const Lp *lp)
{
    Engine *engine = lp->engine;
    engine->problem = glpk_create(lp, !has_entries(lp));
    engine->generation = guard_generation();
    engine->ranges_changed = true;
    for (int j = 0; j < lp->columns; j++) {
        int count = 0;
        FOR_COLUMN (e, lp->program, j) {
            if (e->index >= lp->rows)
                break;
            engine->indices[++count] = e->index + 1;
            engine->values[count] = e->value * lp->unit[j] / lp->unit[lp->columns + e->index];
        }
        glp_set_mat_col(engine->problem, j + 1, count, engine->indices, engine->values);
    }
}

static bool is_unchanged(const Lp *lp)
{
    const Engine *engine = lp->engine;
    return !engine->ranges_changed && engine->status == LP_OPTIMAL &&
           memcmp(lp->basis, engine->basis, (size_t)lp->variables) == 0;
}

static void load_ranges_and_basis(const Lp *lp)
{
    Engine *engine = lp->engine;
    if (is_unchanged(lp))
        return;
    for (int k = 0; k < lp->variables; k++) {
        Range range = {lp->range[k].lower / lp->unit[k], lp->range[k].upper / lp->unit[k]};
        if (engine->ranges_changed)
            glpk_set_range(engine->problem, lp, k, range);
        glpk_set_basis_status(engine->problem, lp, k);
    }
    engine->ranges_changed = false;
}

/* A column that is fixed and not basic plays no part, and does not set the scale. */
static bool is_idle(const Lp *lp, int k)
{
    return lp->range[k].lower == lp->range[k].upper && lp->basis[k] != BASIC;
}

/* Returns the size against which reduced costs are judged, in GLPK's units. */
static double load_costs(const Lp *lp)
{
    double largest = 0, size = 0;
    for (int j = 0; j < lp->columns; j++) {
        if (is_idle(lp, j))
            continue;
        largest = larger(largest, fabs(lp->cost[j]) * lp->unit[j]);
        size = larger(size, lp_cost_size(lp, j));
    }
    double unit = largest > 0 ? scale_power_of_two(largest) / COST_SIZE : 1;
    for (int j = 0; j < lp->columns; j++)
        glp_set_obj_coef(lp->engine->problem, j + 1, lp->cost[j] * lp->unit[j] / unit);
    lp->engine->cost_unit = unit;
    return largest > 0 ? size / unit : 1;
}

static void read_solution(Lp *lp)
{
    for (int k = 0; k < lp->variables; k++) {
        glpk_read(lp->engine->problem, lp, k);
        lp->value[k] *= lp->unit[k];
        lp->dual[k] *= lp->engine->cost_unit / lp->unit[k];
    }
}

/* GLPK numbers the rows first, and from 1. The spare row is beyond all variables. */
static int variable_of(const Lp *lp, int glpk_number)
{
    int rows = glp_get_num_rows(lp->engine->problem);
    return glpk_number <= rows ? lp->columns + glpk_number - 1 : glpk_number - rows - 1;
}

static bool read_entering(Lp *lp)
{
    int entering = glp_get_unbnd_ray(lp->engine->problem);
    if (entering == 0)
        return false;
    int k = lp->ray_variable = variable_of(lp, entering);
    memset(lp->ray, 0, (size_t)lp->variables * sizeof *lp->ray);
    lp->ray[k] = lp->dual[k] < 0 ? lp->unit[k] : -lp->unit[k];
    return lp->basis[k] != BASIC;
}

/* Looks for a first basis as glpsol would, through GLPK's presolver. Only the basis is kept, so it
 * does no harm that the presolver is sometimes wrong. */
static bool start_by_presolving(const Lp *lp)
{
    glp_smcp settings = glpk_settings(lp);
    settings.presolve = GLP_ON;
    settings.meth = GLP_PRIMAL;

    return glp_simplex(lp->engine->problem, &settings) == 0 &&
           glp_get_status(lp->engine->problem) == GLP_OPT;
}

static void start_cold(const Lp *lp)
{
    if (lp->rows >= FEWEST_PRESOLVED && start_by_presolving(lp))
        return;
    lp->engine->ranges_changed = true;
    load_ranges_and_basis(lp);

    glp_adv_basis(lp->engine->problem, 0);
}

static LpStatus run_simplex(Lp *lp, Tactic tactic, double cost_size)
{
    glp_smcp settings = glpk_settings(lp);
    settings.meth = tactic.dual ? GLP_DUALP : GLP_PRIMAL;
    settings.pricing = GLP_PT_PSE;
    settings.r_test = GLP_RT_HAR;
    settings.shift = GLP_OFF; /* measuring a variable from a huge bound would cost it its digits */
    settings.tol_bnd = TOL_SIMPLEX_PRIMAL * tactic.slack;
    settings.tol_dj = smaller(TOL_SIMPLEX_DUAL * cost_size * tactic.slack, 0.5);
    if (tactic.most_steps > 0)
        settings.it_lim = tactic.most_steps;
    int code = glp_simplex(lp->engine->problem, &settings);
    if (code == 0 && tactic.dual && glpk_status(lp->engine->problem) == LP_FAILED) {
        settings.meth = GLP_PRIMAL; /* there are no feasible prices, and only this finds the ray */
        code = glp_simplex(lp->engine->problem, &settings);
    }
    int steps = glp_get_it_cnt(lp->engine->problem);
    pivots += steps;
    lp->work += LP_WORK_TO_CALL + (steps + LP_STEPS_TO_START) *
                                      lp_step_work(lp->rows, lp->columns, lp->program->entry_count);
    if (code != 0 && !(code == GLP_EITLIM && tactic.most_steps > 0))
        return code == GLP_ETMLIM ? LP_TIMEOUT : LP_FAILED;
    read_solution(lp);
    LpStatus status = glpk_status(lp->engine->problem);
    return status == LP_UNBOUNDED && !read_entering(lp) ? LP_FAILED : status;
}

typedef struct {
    Lp *lp;
    Tactic tactic;
} Attempt;

static void attempt(void *context)
{
    Lp *lp = ((Attempt *)context)->lp;
    Tactic tactic = ((Attempt *)context)->tactic;
    Engine *engine = lp->engine;
    if (!is_loaded(engine))
        load_matrix(lp);
    load_ranges_and_basis(lp);
    double size = load_costs(lp);
    glp_set_it_cnt(engine->problem, 0);
    if (tactic.fresh && tactic.dual)
        glp_std_basis(engine->problem);
    else if (tactic.fresh)
        glp_adv_basis(engine->problem, 0);
    else if (lp->cold)
        start_cold(lp);
    tactic.dual |= lp->starts_dual;
    lp->starts_dual = false;
    engine->status = run_simplex(lp, tactic, size);
    lp->cold = false;
    memcpy(engine->basis, lp->basis, (size_t)lp->variables);
}

LpStatus engine_solve(Lp *lp, Tactic tactic)
{
    if (lp->work > lp->most_work || (isfinite(lp->deadline) && clock_now() > lp->deadline))
        return LP_TIMEOUT;
    if (guard_call(attempt, &(Attempt){lp, tactic}, NULL))
        return lp->engine->status;
    lp->work += lp->variables * lp_step_work(lp->rows, lp->columns, lp->program->entry_count);
    return LP_FAILED;
}

static void factorise(void *problem)
{
    glp_factorize(problem);
}

static bool has_factors(Engine *engine)
{
    return is_loaded(engine) &&
           (glp_bf_exists(engine->problem) ||
            (guard_call(factorise, engine->problem, NULL) && glp_bf_exists(engine->problem)));
}

/* GLPK's basis B is made of columns of (I | -A), in natural units. */
bool engine_ftran(const Lp *lp, double *vector)
{
    Engine *engine = lp->engine;
    if (!has_factors(engine))
        return false;
    int rows = glp_get_num_rows(engine->problem);
    for (int i = 0, k = lp->columns; i < rows; i++, k++)
        engine->values[i + 1] = k < lp->variables ? vector[k] / lp->unit[k] : 0;
    glp_ftran(engine->problem, engine->values);
    memset(vector, 0, (size_t)lp->variables * sizeof *vector);
    for (int place = 1; place <= rows; place++) {
        int k = variable_of(lp, glp_get_bhead(engine->problem, place));
        if (k < lp->variables)
            vector[k] = engine->values[place] * lp->unit[k];
    }
    return true;
}

bool engine_btran(const Lp *lp, double *vector)
{
    Engine *engine = lp->engine;
    if (!has_factors(engine))
        return false;
    for (int place = glp_get_num_rows(engine->problem); place > 0; place--) {
        int k = variable_of(lp, glp_get_bhead(engine->problem, place));
        engine->values[place] = k < lp->columns ? -vector[k] * lp->unit[k] : 0;
    }
    glp_btran(engine->problem, engine->values);
    for (int k = lp->columns; k < lp->variables; k++)
        vector[k] = lp->basis[k] == BASIC ? 0 : engine->values[k - lp->columns + 1] / lp->unit[k];
    return true;
}
