#include "tests/support/oracle.h"

#include "common/base/memory.h"

#include <glpk.h>

/* glp_exact takes only whole numbers as they are. Times this, every number here is whole. */
#define WHOLE 0x1p100

static int bound_type(Range range)
{
    static const int types[2][2] = {{GLP_FR, GLP_UP}, {GLP_LO, GLP_DB}};
    return range.lower == range.upper
               ? GLP_FX
               : types[isfinite(range.lower) != 0][isfinite(range.upper) != 0];
}

static Range shifted(Range range, double shift)
{
    Range wide = {range.lower - shift * larger(fabs(range.lower), 1),
                  range.upper + shift * larger(fabs(range.upper), 1)};
    wide = (Range){isinf(range.lower) ? range.lower : wide.lower,
                   isinf(range.upper) ? range.upper : wide.upper};
    return wide.lower <= wide.upper ? wide : range;
}

/* The exact method wants a row and an entry, so a free row holds every column. */
static void load_column(glp_prob *lp, double whole, Range range, double cost, Sparse entries)
{
    int m = glp_get_num_rows(lp), at = glp_add_cols(lp, 1), count = 1, *rows = NEW(int, m + 1);
    double *values = NEW(double, m + 1);
    rows[1] = m;
    values[1] = 1;
    FOR_ENTRIES (e, entries) {
        rows[++count] = e->index + 1;
        values[count] = e->value * whole;
    }
    glp_set_mat_col(lp, at, count, rows, values);
    glp_set_col_bnds(lp, at, bound_type(range), range.lower * whole, range.upper * whole);
    glp_set_obj_coef(lp, at, cost * whole);
    free(rows);
    free(values);
}

/* GLPK adds up the objective in doubles, so a last row and column do that exactly. */
static glp_prob *load(const Model *model, double shift, double whole)
{
    const Program *program = &model->program;
    int m = program->row_count;
    glp_prob *lp = glp_create_prob();
    glp_term_out(GLP_OFF);
    glp_set_obj_dir(lp, model->maximise ? GLP_MAX : GLP_MIN);
    glp_add_rows(lp, m + 2);
    for (int i = 0; i < m; i++) {
        Range range = shifted(program->rows[i], shift);
        glp_set_row_bnds(lp, i + 1, bound_type(range), range.lower * whole * whole,
                         range.upper * whole * whole);
    }
    for (int j = 0; j <= program->column_count; j++) {
        Column column =
            j < program->column_count ? program->columns[j] : (Column){model->constant, {1, 1}};
        Sparse entries = j < program->column_count ? program_column(program, j) : (Sparse){0};
        entries = sparse_copy(&entries);
        sparse_add(&entries, m, column.cost);
        load_column(lp, whole, column.range, column.cost, entries);
        sparse_free(&entries);
    }
    return lp;
}

/* The floating-point method only saves the exact one most of its steps. */
static void start_near(glp_prob *exact, glp_prob *rough)
{
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.it_lim = 10000;
    glp_scale_prob(rough, GLP_SF_AUTO);
    if (glp_simplex(rough, &settings) == 0) {
        for (int i = glp_get_num_rows(rough); i > 0; i--)
            glp_set_row_stat(exact, i, glp_get_row_stat(rough, i));
        for (int j = glp_get_num_cols(rough); j > 0; j--)
            glp_set_col_stat(exact, j, glp_get_col_stat(rough, j));
    }
    glp_delete_prob(rough);
}

Status oracle_solve(const Model *model, double shift, double *objective)
{
    int m = model->program.row_count;
    glp_prob *lp = load(model, shift, WHOLE);
    if (m > 100)
        start_near(lp, load(model, shift, 1));
    int status = glp_exact(lp, NULL) == 0 ? glp_get_status(lp) : GLP_UNDEF;
    *objective = glp_get_row_prim(lp, m + 1) / WHOLE / WHOLE;
    glp_delete_prob(lp);
    if (status == GLP_OPT)
        return STATUS_OK;
    return status == GLP_NOFEAS  ? STATUS_INFEASIBLE
           : status == GLP_UNBND ? STATUS_UNBOUNDED
                                 : STATUS_INTERNAL;
}
