/* An Lp in GLPK's terms, for the files that hand one to it. */
#pragma once

#include "common/base/clock.h"
#include "common/simplex/lp_state.h"

#include <glpk.h>
#include <limits.h>

static inline void glpk_set_range(glp_prob *problem, const Lp *lp, int k, Range range)
{
    static const int types[2][2] = {{GLP_FR, GLP_UP}, {GLP_LO, GLP_DB}};
    int type = range.lower == range.upper
                   ? GLP_FX
                   : types[isfinite(range.lower) != 0][isfinite(range.upper) != 0];
    if (k < lp->columns)
        glp_set_col_bnds(problem, k + 1, type, range.lower, range.upper);
    else
        glp_set_row_bnds(problem, k - lp->columns + 1, type, range.lower, range.upper);
}

static inline void glpk_set_basis_status(glp_prob *problem, const Lp *lp, int k)
{
    static const int statuses[] = {[AT_LOWER] = GLP_NL, [AT_UPPER] = GLP_NU, [BASIC] = GLP_BS};
    if (k < lp->columns)
        glp_set_col_stat(problem, k + 1, statuses[lp->basis[k]]);
    else
        glp_set_row_stat(problem, k - lp->columns + 1, statuses[lp->basis[k]]);
}

/* Reads variable k's status, value and rate, as GLPK has them. */
static inline void glpk_read(glp_prob *problem, Lp *lp, int k)
{
    bool column = k < lp->columns;
    int at = 1 + (column ? k : k - lp->columns);
    int status = (column ? glp_get_col_stat : glp_get_row_stat)(problem, at);
    lp->value[k] = (column ? glp_get_col_prim : glp_get_row_prim)(problem, at);
    lp->dual[k] =
        status == GLP_BS ? 0 : (column ? glp_get_col_dual : glp_get_row_dual)(problem, at);
    if (status != GLP_NS) /* a fixed variable remembers its side, in case it is freed */
        lp->basis[k] = status == GLP_BS ? BASIC : status == GLP_NU ? AT_UPPER : AT_LOWER;
    else if (lp->basis[k] == BASIC)
        lp->basis[k] = AT_LOWER;
}

/* A problem of the right size. GLPK cannot factorise one without entries, so `spare` adds a row and
 * a column that meet in one. */
static inline glp_prob *glpk_create(const Lp *lp, bool spare)
{
    glp_prob *problem = glp_create_prob();
    if (lp->rows + spare > 0)
        glp_add_rows(problem, lp->rows + spare);
    if (lp->columns + spare > 0)
        glp_add_cols(problem, lp->columns + spare);
    if (spare)
        glp_set_mat_col(problem, lp->columns + 1, 1, (int[]){0, lp->rows + 1}, (double[]){0, 1});
    return problem;
}

static inline glp_smcp glpk_settings(const Lp *lp)
{
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.msg_lev = GLP_MSG_ERR; /* for the guard to count */
    /* This ends a cycle. At the tightest tolerances, which come first, cycles are likeliest. */
    double patience = lp->rung <= RUNG_REFINED && !lp->cold ? 2 : 30;
    double affordable = larger(lp->most_work - lp->work, 0) /
                        lp_step_work(lp->rows, lp->columns, lp->program->entry_count);
    settings.it_lim = (int)smaller(INT_MAX, 1000 + smaller(patience * lp->variables, affordable));
    if (isfinite(lp->deadline))
        settings.tm_lim = (int)range_clamp((Range){1, INT_MAX}, 1e3 * (lp->deadline - clock_now()));
    return settings;
}

static inline LpStatus glpk_status(glp_prob *problem)
{
    switch (glp_get_status(problem)) {
    case GLP_OPT:
    case GLP_FEAS:
        return LP_OPTIMAL;
    case GLP_NOFEAS:
        return LP_INFEASIBLE;
    case GLP_UNBND:
        return LP_UNBOUNDED;
    default:
        return LP_FAILED;
    }
}

/* For guard_call. */
static inline void glpk_delete(void *problem)
{
    glp_delete_prob(problem);
}
