#include "common/solver/lp.h"

#include "common/clock.h"
#include "common/memory.h"
#include "common/solver/guard.h"
#include "common/solver/scale.h"

#include <float.h>
#include <glpk.h>
#include <limits.h>

/* GLPK gets the program in natural units, with its largest cost about this large. */
#define COST_SIZE 512.0

enum { MOST_LEVELLED_RAYS = 40 };

/* One way to run the simplex method. When one ends in doubt, the next is tried. */
typedef struct {
    int method, pricing;
    bool fresh;   /* start from a new basis */
    double slack; /* factor on the tolerances */
} Tactic;

static const Tactic tactics[] = {
    {GLP_PRIMAL, GLP_PT_PSE, false, 1},  {GLP_PRIMAL, GLP_PT_PSE, false, 100},
    {GLP_DUALP, GLP_PT_PSE, true, 100},  {GLP_PRIMAL, GLP_PT_STD, true, 100},
    {GLP_PRIMAL, GLP_PT_PSE, true, 1e3}, {GLP_PRIMAL, GLP_PT_PSE, false, 1e5},
};

struct Engine {
    glp_prob *problem;
    int generation;
    bool ranges_changed;
    unsigned char *standing; /* as the last optimum left it */
    int *indices;            /* scratch, counted from 1 as GLPK likes it */
    double *values;
    double cost_unit;
    const Tactic *tactic;
    LpStatus status;
};

Lp *lp_create(const Program *program, int rows, double deadline)
{
    int n = program->column_count, count = n + rows;
    Lp *lp = NEW(Lp, 1);
    *lp = (Lp){.program = program, .columns = n, .rows = rows, .variables = count};
    lp->deadline = deadline;
    lp->unit = scale_units(program, rows);
    lp->cost = NEW(double, n);
    lp->size = NEW(double, n);
    lp->range = NEW(Range, count);
    lp->standing = NEW(unsigned char, count);
    lp->value = NEW(double, count);
    lp->dual = NEW(double, count);
    lp->ray = NEW(double, count);
    for (int k = 0; k < count; k++) {
        lp->range[k] = program_range(program, k);
        bool upper_is_nearer = fabs(lp->range[k].upper) < fabs(lp->range[k].lower);
        lp->standing[k] = k >= n ? BASIC : upper_is_nearer ? AT_UPPER : AT_LOWER;
    }
    for (int j = 0; j < n; j++)
        lp->cost[j] = program->columns[j].cost;
    lp->engine = NEW(struct Engine, 1);
    lp->engine->standing = NEW(unsigned char, count);
    lp->engine->indices = NEW(int, rows + 2);
    lp->engine->values = NEW(double, rows + 2);
    return lp;
}

void lp_set_range(Lp *lp, int k, Range range)
{
    lp->range[k] = range;
    lp->engine->ranges_changed = true;
}

void lp_start_from(Lp *lp, const Lp *other, const Range *ranges)
{
    for (int k = 0; k < other->variables; k++) {
        lp->standing[k] = other->standing[k];
        lp_set_range(lp, k, ranges[k]);
    }
}

double lp_cost_size(const Lp *lp, int k)
{
    return k < lp->columns ? larger(fabs(lp->cost[k]), lp->size[k]) * lp->unit[k] : 0;
}

static bool is_loaded(const Lp *lp)
{
    return lp->engine->problem && lp->engine->generation == guard_generation();
}

void lp_free(Lp *lp)
{
    if (!lp)
        return;
    if (is_loaded(lp))
        glp_delete_prob(lp->engine->problem);
    free(lp->engine->standing);
    free(lp->engine->indices);
    free(lp->engine->values);
    free(lp->engine);
    free(lp->unit);
    free(lp->cost);
    free(lp->size);
    free(lp->range);
    free(lp->standing);
    free(lp->value);
    free(lp->dual);
    free(lp->ray);
    free(lp);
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
    struct Engine *engine = lp->engine;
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

/* In natural units. */
static double largest_value(const Lp *lp)
{
    double largest = 0;
    for (int k = 0; k < lp->variables; k++)
        largest = larger(largest, fabs(lp->value[k]) / lp->unit[k]);
    return largest;
}

/* A basic value that misses zero or a bound only by rounding is put on it. */
static void snap_values(Lp *lp)
{
    double noise = 10 * TOL_ROUNDING + 4 * DBL_EPSILON * largest_value(lp);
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
    struct Engine *engine = lp->engine;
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
    settings.meth = tactic->method;
    settings.pricing = tactic->pricing;
    settings.tol_bnd = TOL_SIMPLEX_PRIMAL * tactic->slack;
    settings.tol_dj = smaller(TOL_SIMPLEX_DUAL * cost_size * tactic->slack, 0.5);
    settings.it_lim = (int)smaller(INT_MAX, 2000 + 30.0 * lp->variables); /* ends a cycle */
    if (isfinite(lp->deadline))
        settings.tm_lim = (int)range_clamp((Range){1, INT_MAX}, 1e3 * (lp->deadline - clock_now()));
    int code = glp_simplex(lp->engine->problem, &settings);
    if (code != 0)
        return code == GLP_ETMLIM ? LP_TIMEOUT : LP_FAILED;
    read_solution(lp);
    switch (glp_get_status(lp->engine->problem)) {
    case GLP_OPT:
        return LP_OPTIMAL;
    case GLP_NOFEAS:
        return LP_INFEASIBLE;
    case GLP_UNBND:
        return read_ray(lp) ? LP_UNBOUNDED : LP_FAILED;
    default:
        return LP_FAILED;
    }
}

/* The tolerance follows the largest cost, so one huge penalty can hide the costs that matter.
 * Returns the size of those, in GLPK's units, if a gain was overlooked at that size; else 0. */
static double overlooked_cost_size(const Lp *lp, double size_used)
{
    double basic = 0, least = INFINITY, gain = 0;
    for (int k = 0; k < lp->variables; k++) {
        double cost = lp_cost_size(lp, k);
        least = cost > 0 ? smaller(least, cost) : least;
        double paying = lp->dual[k] < 0 ? lp->range[k].upper : lp->range[k].lower;
        if (lp->standing[k] == BASIC)
            basic = larger(basic, cost);
        else if (lp->value[k] != paying &&
                 fabs(lp->dual[k]) * lp->unit[k] > TOL_SIMPLEX_DUAL * cost)
            gain = larger(gain, fabs(lp->dual[k]) * lp->unit[k]);
    }
    double size = larger(basic, least), in_glpk = size / lp->engine->cost_unit;
    return in_glpk < size_used / 64 && gain > TOL_SIMPLEX_DUAL * size ? larger(in_glpk, 1e-12) : 0;
}

static void attempt(void *context)
{
    Lp *lp = context;
    struct Engine *engine = lp->engine;
    if (!is_loaded(lp))
        load_matrix(lp);
    load_ranges_and_basis(lp);
    double size = load_costs(lp);
    if (engine->tactic->fresh && engine->tactic->method == GLP_DUALP)
        glp_std_basis(engine->problem);
    else if (engine->tactic->fresh)
        glp_adv_basis(engine->problem, 0);
    engine->status = run_simplex(lp, size);
    if (engine->status == LP_OPTIMAL && (size = overlooked_cost_size(lp, size)) > 0)
        engine->status = run_simplex(lp, size);
    memcpy(engine->standing, lp->standing, (size_t)lp->variables);
}

/* Rounding alone can break the tightest tolerance, and a looser one too if the values are huge. */
static bool infeasibility_is_real(const Lp *lp, const Tactic *tactic)
{
    return tactic->slack > 1 &&
           TOL_SIMPLEX_PRIMAL * tactic->slack > 100 * DBL_EPSILON * largest_value(lp);
}

static LpStatus try_tactics(Lp *lp, int first)
{
    LpStatus verdict = LP_FAILED;
    for (int t = first; t < LENGTH(tactics); t++) {
        lp->engine->tactic = &tactics[t];
        LpStatus status = guard_call(attempt, lp, NULL) ? lp->engine->status : LP_FAILED;
        if (status == LP_INFEASIBLE ? infeasibility_is_real(lp, &tactics[t]) : status != LP_FAILED)
            return status;
        verdict = status == LP_INFEASIBLE ? status : verdict;
    }
    return verdict;
}

static bool level_ray(Lp *lp)
{
    Sum slope = {0, 0};
    int heaviest = -1;
    double weight = 0;
    for (int j = 0; j < lp->columns; j++) {
        double size = lp_cost_size(lp, j) * fabs(lp->ray[j]) / lp->unit[j];
        slope = (Sum){slope.value + lp->cost[j] * lp->ray[j], slope.size + size};
        heaviest = size > weight ? j : heaviest;
        weight = larger(weight, size);
    }
    if (slope.value < -TOL_RAY * slope.size)
        return false;
    if (heaviest >= 0)
        lp->cost[heaviest] -= slope.value / lp->ray[heaviest];
    return true;
}

LpStatus lp_solve(Lp *lp)
{
    for (int k = 0; k < lp->variables; k++)
        if (lp->range[k].lower > lp->range[k].upper)
            return LP_INFEASIBLE;
    for (int levelled = 0; levelled < MOST_LEVELLED_RAYS; levelled++) {
        LpStatus status = try_tactics(lp, levelled < MOST_LEVELLED_RAYS / 4 ? 0 : 1);
        if (status != LP_UNBOUNDED || !level_ray(lp))
            return status;
    }
    return LP_FAILED;
}

/* Takes over the units, and returns the old ones. */
static double *change_units(Lp *lp, double *unit)
{
    double *old = lp->unit;
    if (is_loaded(lp))
        glp_delete_prob(lp->engine->problem);
    lp->engine->problem = NULL;
    lp->unit = unit;
    return old;
}

LpStatus lp_solve_finely(Lp *lp, const double *hidden)
{
    LpStatus status = lp_solve(lp);
    if (status != LP_OPTIMAL)
        return status;
    Sum *terms = NEW(Sum, lp->program->row_count);
    double *size = NEW(double, lp->rows), *unit = COPY(lp->unit, lp->variables);
    program_activities(lp->program, 0, lp->value, terms);
    for (int i = 0; i < lp->rows; i++)
        size[i] = terms[i].size + range_size(lp->range[lp->columns + i]) + (hidden ? hidden[i] : 0);
    if (scale_to_fit(lp->program, lp->rows, size, unit)) {
        unit = change_units(lp, unit);
        status = lp_solve(lp);
    }
    if (status == LP_INFEASIBLE || status == LP_FAILED) {
        unit = change_units(lp, unit);
        status = lp_solve(lp);
    }
    free(terms);
    free(size);
    free(unit);
    return status;
}

void lp_read_prices(const Lp *lp, int first_row, int count, double *v)
{
    double largest = 0;
    for (int j = 0; j < lp->columns; j++)
        if (lp->standing[j] == BASIC)
            largest = larger(largest, lp_cost_size(lp, j));
    for (int i = 0; i < count; i++) {
        int k = lp->columns + first_row + i;
        double price = lp->dual[k], limit = price > 0 ? lp->range[k].lower : lp->range[k].upper;
        v[i] = isfinite(limit) && fabs(price) * lp->unit[k] > TOL_PRICE * largest ? price : 0;
    }
}
