#include "common/solver/mathprog.h"

#include "common/formats/draft.h"
#include "common/memory.h"
#include "common/solver/glpk_terms.h"
#include "common/solver/guard.h"

#include <float.h>
#include <glpk.h>

typedef struct {
    const char *path, *data_path;
    glp_prob *problem; /* NULL if the translation failed */
} Translation;

static void translate(void *context)
{
    Translation *job = context;
    glp_tran *translator = glp_mpl_alloc_wksp();
    if (glp_mpl_read_model(translator, job->path, job->data_path != NULL) == 0 &&
        (!job->data_path || glp_mpl_read_data(translator, job->data_path) == 0) &&
        glp_mpl_generate(translator, "/dev/null") == 0) {
        job->problem = glp_create_prob();
        glp_mpl_build_prob(translator, job->problem);
    }
    glp_mpl_free_wksp(translator);
}

/* GLPK's log names the file and the line, in its last line that starts with a path. */
static bool fail_from_log(const Translation *job, const Buffer *log, Error *error)
{
    Word cause = {"", 0};
    for (const char *line = buffer_text(log); *line;) {
        Word word = {line, (int)strcspn(line, "\n")};
        if (strncmp(line, job->path, strlen(job->path)) == 0 ||
            (job->data_path && strncmp(line, job->data_path, strlen(job->data_path)) == 0) ||
            strncmp(line, "Unable", 6) == 0 || strstr(line, "unable to open") == line)
            cause = word;
        line += word.length + (line[word.length] == '\n');
    }
    if (cause.length == 0)
        return fail_at(error, job->path, 0, "GLPK cannot translate this MathProg model: %.300s",
                       buffer_text(log));
    return fail(error, STATUS_INPUT, "%.*s", cause.length, cause.at);
}

static Range range_of(double lower, double upper)
{
    return (Range){lower == -DBL_MAX ? -INFINITY : lower, upper == DBL_MAX ? INFINITY : upper};
}

static bool copy_rows(glp_prob *problem, Draft *draft)
{
    for (int i = 1; i <= glp_get_num_rows(problem); i++) {
        const char *name = glp_get_row_name(problem, i);
        /* GLPK cuts long names, which may make two alike. */
        bool taken = !name || names_find(&draft->model->rows, word_of(name)) >= 0;
        int row = draft_add_row(draft, word_of(taken ? "" : name));
        Range range = range_of(glp_get_row_lb(problem, i), glp_get_row_ub(problem, i));
        if (row < 0 || !draft_set_range(draft, &draft->model->program.rows[row], range))
            return false;
    }
    return true;
}

static bool copy_columns(glp_prob *problem, Draft *draft)
{
    int *rows = NEW(int, glp_get_num_rows(problem) + 1);
    double *values = NEW(double, glp_get_num_rows(problem) + 1);
    bool ok = true;
    for (int j = 1; ok && j <= glp_get_num_cols(problem); j++) {
        Model *model = draft->model;
        names_add_unique(&model->columns, glp_get_col_name(problem, j), NULL);
        program_add_column(&model->program, 0, RANGE_FREE);
        Range range = range_of(glp_get_col_lb(problem, j), glp_get_col_ub(problem, j));
        ok = draft_set_range(draft, &model->program.columns[j - 1].range, range) &&
             draft_put(draft, DRAFT_OBJECTIVE, j - 1, glp_get_obj_coef(problem, j));
        for (int t = glp_get_mat_col(problem, j, rows, values); ok && t > 0; t--)
            ok = draft_put(draft, rows[t] - 1, j - 1, values[t]);
    }
    free(rows);
    free(values);
    return ok;
}

bool mathprog_read(const char *path, const char *data_path, Model *model, Error *error)
{
    Translation job = {path, data_path, NULL};
    Buffer log = {0};
    bool ok =
        (guard_call(translate, &job, &log) && job.problem) || fail_from_log(&job, &log, error);
    buffer_free(&log);
    if (!ok)
        return false;
    Draft draft = {.model = model, .path = path, .error = error};
    model->maximise = glp_get_obj_dir(job.problem) == GLP_MAX;
    model->constant = glp_get_obj_coef(job.problem, 0);
    draft.has_integers = glp_get_num_int(job.problem) > 0;
    ok = copy_rows(job.problem, &draft) && copy_columns(job.problem, &draft);
    guard_call(glpk_delete, job.problem, NULL);
    return draft_finish(&draft, ok);
}
