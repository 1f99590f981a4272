/* Every model of the corpus, read by hierplan and by GLPK, and written and read again. */
#include "tests/support/testing.h"

#include "common/base/files.h"
#include "common/base/memory.h"
#include "common/input/formats/read.h"
#include "tests/support/models.h"

#include <float.h>
#include <glpk.h>
#include <stdio.h>

static Range range_of(double lower, double upper)
{
    return (Range){lower == -DBL_MAX ? -INFINITY : lower, upper == DBL_MAX ? INFINITY : upper};
}

static Model model_of(glp_prob *lp)
{
    Model model = {.maximise = glp_get_obj_dir(lp) == GLP_MAX, .constant = glp_get_obj_coef(lp, 0)};
    int m = glp_get_num_rows(lp), *rows = NEW(int, m + 1);
    double *values = NEW(double, m + 1);
    for (int i = 1; i <= m; i++)
        model_add_row(&model, glp_get_row_name(lp, i),
                      range_of(glp_get_row_lb(lp, i), glp_get_row_ub(lp, i)));
    for (int j = 1; j <= glp_get_num_cols(lp); j++) {
        model_add_column(&model, glp_get_col_name(lp, j), glp_get_obj_coef(lp, j),
                         range_of(glp_get_col_lb(lp, j), glp_get_col_ub(lp, j)));
        Sparse column = {0};
        for (int k = glp_get_mat_col(lp, j, rows, values); k > 0; k--)
            sparse_add(&column, rows[k] - 1, values[k]);
        sparse_sort(&column);
        FOR_ENTRIES (e, column)
            program_put(&model.program, e->index, e->value);
        sparse_free(&column);
    }
    free(rows);
    free(values);
    return model;
}

/* Returns whether GLPK accepts the file. */
static bool compare_with_glpk(const char *path, Model *ours)
{
    glp_prob *lp = glp_create_prob();
    glp_term_out(GLP_OFF);
    bool read = path_has_ending(path, ".lp") ? glp_read_lp(lp, NULL, path) == 0
                                             : glp_read_mps(lp, GLP_MPS_FILE, NULL, path) == 0 ||
                                                   glp_read_mps(lp, GLP_MPS_DECK, NULL, path) == 0;
    if (read) {
        Model theirs = model_of(lp);
        assert_same_model(ours, &theirs);
        model_free(&theirs);
    }
    glp_delete_prob(lp);
    return read;
}

static void the_corpus_reads_as_in_glpk_and_survives_writing(void **corpus)
{
    Names files = folder_list(*corpus);
    int models = 0, compared = 0;
    for (int i = 0; i < files.count; i++) {
        char *path = path_join(*corpus, names_get(&files, i));
        if (path_has_ending(path, ".lp") || path_has_ending(path, ".mps")) {
            Model model = {0};
            print_message("%s\n", names_get(&files, i));
            assert_true(model_read(path, NULL, &model, &(Error){0}));
            compared += compare_with_glpk(path, &model);
            assert_survives_writing(&model);
            model_free(&model);
            models++;
        }
        free(path);
    }
    print_message("GLPK accepts %d of the %d models\n", compared, models);
    assert_true(2 * compared > models);
    names_free(&files);
}

int main(void)
{
    char *corpus = getenv("HIERPLAN_CORPUS");
    if (!corpus || !path_is_folder(corpus)) {
        puts("skipped: the corpus is not there (HIERPLAN_CORPUS)");
        return 77;
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(the_corpus_reads_as_in_glpk_and_survives_writing, corpus)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
