#include "common/solver/engine.h"

#include "common/clock.h"
#include "common/memory.h"
#include "common/solver/guard.h"
#include "common/solver/scale.h"

#include <float.h>
#include <glpk.h>
#include <limits.h>

/* GLPK gets the program in natural units, with its largest cost about this large. */
#define COST_SIZE 512.0

struct Engine {
    glp_prob *problem;
    int generation;
    bool ranges_changed;
    unsigned char *standing; /* as the last optimum left it */
    int *indices;            /* scratch, counted from 1 as GLPK likes it */
    double *values;
    double cost_unit;
    const Tactic *tactic;
    double least_gain;
    LpStatus status;
};

Engine *engine_create(const Lp *lp)
{
    Engine *engine = NEW(Engine, 1);
    engine->standing = NEW(unsigned char, lp->variables);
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
        glp_delete_prob(engine->problem);
    engine->problem = NULL;
}

void engine_free(Engine *engine)
{
    engine_unload(engine);
    free(engine->standing);
    free(engine->indices);
    free(engine->values);
    free(engine);
}

void engine_note_ranges(Engine *engine)
{
    engine->ranges_changed = true;
}

double engine_gain_noise(const Engine *engine)
{
    return TOL_ROUNDING * engine->cost_unit;
}

/* GLPK cannot factorise a problem without entries, so such a problem gets a spare row and column
 * that meet in one. */
static void add_spare_entry(glp_prob *problem)
{
    int row[] = {0, glp_add_rows(problem, 1)};
    glp_set_mat_col(problem, glp_add_cols(problem, 1), 1, row, (double[]){0, 1});
}

static void load_matrix(Lp *lp)
{
    Engine *engine = lp->engine;
    engine->problem = glp_create_prob();
    engine->generation = guard_generation();
    engine->ranges_changed = true;
    if (lp->rows > 0)
        glp_add_rows(engine->problem, lp->rows);
    if (lp->columns > 0)
        glp_add_cols(engine->problem, lp->columns);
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
    if (glp_get_num_nz(engine->problem) == 0)
        add_spare_entry(engine->problem);
}

static int bound_type(Range range)
{
    if (range.lower == range.upper)
        return GLP_FX;
    if (isfinite(range.lower))
        return isfinite(range.upper) ? GLP_DB : GLP_LO;
    return isfinite(range.upper) ? GLP_UP : GLP_FR;
}

static void load_ranges_and_basis(Lp *lp)
{
    static const int standings[] = {[AT_LOWER] = GLP_NL, [AT_UPPER] = GLP_NU, [BASIC] = GLP_BS};
    glp_prob *problem = lp->engine->problem;
    if (!lp->engine->ranges_changed && lp->engine->status == LP_OPTIMAL &&
        memcmp(lp->standing, lp->engine->standing, (size_t)lp->variables) == 0)
        return;
    for (int k = 0; k < lp->variables; k++) {
        bool column = k < lp->columns;
        int at = 1 + (column ? k : k - lp->columns);
        Range range = lp->range[k];
        if (lp->engine->ranges_changed)
            (column ? glp_set_col_bnds : glp_set_row_bnds)(problem, at, bound_type(range),
                                                           range.lower / lp->unit[k],
                                                           range.upper / lp->unit[k]);
        (column ? glp_set_col_stat : glp_set_row_stat)(problem, at, standings[lp->standing[k]]);
    }
    lp->engine->ranges_changed = false;
}

/* A column that is fixed and not basic plays no part, and does not set the scale. */
static bool is_idle(const Lp *lp, int k)
{
    return lp->range[k].lower == lp->range[k].upper && lp->standing[k] != BASIC;
}

/* Returns the size against which reduced costs are judged, in GLPK's units. */
static double load_costs(Lp *lp)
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

double engine_largest_value(const Lp *lp)
{
    double largest = 0;
    for (int k = 0; k < lp->variables; k++)
        largest = larger(largest, fabs(lp->value[k]) / lp->unit[k]);
    return largest;
}

/* A basic value that misses zero or a bound only by rounding is put on it. */
static void snap_values(Lp *lp)
{
    double noise = 10 * TOL_ROUNDING + 4 * DBL_EPSILON * engine_largest_value(lp);
    for (int k = 0; k < lp->variables; k++) {
        if (lp->standing[k] != BASIC)
            continue;
        double value = lp->value[k], near = noise * lp->unit[k] + 10 * TOL_ROUNDING * fabs(value);
        if (fabs(value - lp->range[k].lower) <= near)
            lp->value[k] = lp->range[k].lower;
        else if (fabs(value - lp->range[k].upper) <= near)
            lp->value[k] = lp->range[k].upper;
        else if (fabs(value) <= near)
            lp->value[k] = 0;
    }
}

static void read_solution(Lp *lp)
{
    glp_prob *problem = lp->engine->problem;
    for (int k = 0; k < lp->variables; k++) {
        bool column = k < lp->columns;
        int at = 1 + (column ? k : k - lp->columns);
        int standing = (column ? glp_get_col_stat : glp_get_row_stat)(problem, at);
        lp->value[k] = (column ? glp_get_col_prim : glp_get_row_prim)(problem, at) * lp->unit[k];
        if (standing == GLP_BS) {
            lp->standing[k] = BASIC;
            lp->dual[k] = 0;
            continue;
        }
        if (standing != GLP_NS) /* a fixed variable remembers its side, in case it is freed */
            lp->standing[k] = standing == GLP_NU ? AT_UPPER : AT_LOWER;
        else if (lp->standing[k] == BASIC)
            lp->standing[k] = AT_LOWER;
        lp->dual[k] = (column ? glp_get_col_dual : glp_get_row_dual)(problem, at) *
                      lp->engine->cost_unit / lp->unit[k];
    }
    snap_values(lp);
}

/* GLPK numbers the rows first, and from 1. */
static int variable_of(const Lp *lp, int glpk_number)
{
    int rows = glp_get_num_rows(lp->engine->problem);
    return glpk_number <= rows ? lp->columns + glpk_number - 1 : glpk_number - rows - 1;
}

/* The entering variable moves by one unit, and the basic ones by its column of the tableau. From an
 * ill-conditioned basis GLPK can report a ray that is none, and then this is false. */
static bool read_ray(Lp *lp)
{
    Engine *engine = lp->engine;
    int entering = glp_get_unbnd_ray(engine->problem);
    if (entering == 0 || (!glp_bf_exists(engine->problem) && glp_factorize(engine->problem) != 0))
        return false;
    int k = lp->ray_variable = variable_of(lp, entering);
    if (lp->standing[k] == BASIC)
        return false;
    int count = glp_eval_tab_col(engine->problem, entering, engine->indices, engine->values);
    double sign = lp->dual[k] < 0 ? 1 : -1, largest = 1;
    for (int t = 1; t <= count; t++)
        largest = larger(largest, fabs(engine->values[t]));
    for (int i = 0; i < lp->variables; i++)
        lp->ray[i] = 0;
    lp->ray[k] = sign * lp->unit[k];
    for (int t = 1; t <= count; t++) {
        int i = variable_of(lp, engine->indices[t]);
        double step = sign * engine->values[t];
        bool blocked = isfinite(step > 0 ? lp->range[i].upper : lp->range[i].lower);
        if (blocked && fabs(step) > TOL_RANK * largest)
            return false;
        if (!blocked && fabs(step) > TOL_ROUNDING * largest)
            lp->ray[i] = step * lp->unit[i];
    }
    double slope = 0;
    for (int j = 0; j < lp->columns; j++)
        slope += lp->cost[j] * lp->ray[j];
    return slope < 0;
}

static LpStatus run_simplex(Lp *lp, double cost_size)
{
    const Tactic *tactic = lp->engine->tactic;
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.msg_lev = GLP_MSG_OFF;
    settings.meth = tactic->dual ? GLP_DUALP : GLP_PRIMAL;
    settings.pricing = tactic->textbook ? GLP_PT_STD : GLP_PT_PSE;
    settings.shift = GLP_OFF; /* measuring a variable from a huge bound would cost it its digits */
    settings.tol_bnd = TOL_SIMPLEX_PRIMAL * tactic->slack;
    double gain = lp->engine->least_gain / lp->engine->cost_unit / 4;
    settings.tol_dj = smaller(smaller(TOL_SIMPLEX_DUAL * cost_size, gain) * tactic->slack, 0.5);
    settings.it_lim = (int)smaller(INT_MAX, 2000 + 30.0 * lp->variables); /* ends a cycle */
    settings.it_lim = tactic->most_steps > 0 ? tactic->most_steps : settings.it_lim;
    if (isfinite(lp->deadline))
        settings.tm_lim = (int)range_clamp((Range){1, INT_MAX}, 1e3 * (lp->deadline - clock_now()));
    int code = glp_simplex(lp->engine->problem, &settings);
    if (code != 0 && !(code == GLP_EITLIM && tactic->most_steps > 0))
        return code == GLP_ETMLIM ? LP_TIMEOUT : LP_FAILED;
    read_solution(lp);
    switch (glp_get_status(lp->engine->problem)) {
    case GLP_OPT:
    case GLP_FEAS:
        return LP_OPTIMAL;
    case GLP_NOFEAS:
        return LP_INFEASIBLE;
    case GLP_UNBND:
        return read_ray(lp) ? LP_UNBOUNDED : LP_FAILED;
    default:
        return LP_FAILED;
    }
}

double engine_gain(const Lp *lp, int k)
{
    double paying = lp->dual[k] < 0 ? lp->range[k].upper : lp->range[k].lower;
    return lp->value[k] == paying ? 0 : fabs(lp->dual[k]) * lp->unit[k];
}

/* The tolerance follows the largest cost, so one huge penalty can hide the costs that matter.
 * Returns the size of those, in GLPK's units, if a gain was overlooked at that size; else 0. */
static double overlooked_cost_size(const Lp *lp, double size_used)
{
    double basic = 0, least = INFINITY, gain = 0;
    for (int k = 0; k < lp->variables; k++) {
        double cost = lp_cost_size(lp, k);
        least = cost > 0 ? smaller(least, cost) : least;
        if (lp->standing[k] == BASIC)
            basic = larger(basic, cost);
        else if (engine_gain(lp, k) > TOL_SIMPLEX_DUAL * cost)
            gain = larger(gain, engine_gain(lp, k));
    }
    double size = larger(basic, least), in_glpk = size / lp->engine->cost_unit;
    return in_glpk < size_used / 64 && gain > TOL_SIMPLEX_DUAL * size ? larger(in_glpk, 1e-12) : 0;
}

static void attempt(void *context)
{
    Lp *lp = context;
    Engine *engine = lp->engine;
    if (!is_loaded(engine))
        load_matrix(lp);
    load_ranges_and_basis(lp);
    double size = load_costs(lp);
    if (engine->tactic->fresh && engine->tactic->dual)
        glp_std_basis(engine->problem);
    else if (engine->tactic->fresh)
        glp_adv_basis(engine->problem, 0);
    engine->status = run_simplex(lp, size);
    if (engine->status == LP_OPTIMAL && engine->tactic->most_steps == 0 &&
        (size = overlooked_cost_size(lp, size)) > 0)
        engine->status = run_simplex(lp, size);
    memcpy(engine->standing, lp->standing, (size_t)lp->variables);
}

LpStatus engine_solve(Lp *lp, const Tactic *tactic, double least_gain)
{
    lp->engine->tactic = tactic;
    lp->engine->least_gain = least_gain;
    return guard_call(attempt, lp, NULL) ? lp->engine->status : LP_FAILED;
}
