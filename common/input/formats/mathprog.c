#include "common/input/formats/mathprog.h"

#include "common/base/apart.h"
#include "common/base/files.h"
#include "common/base/memory.h"
#include "common/input/formats/draft.h"
#include "common/input/formats/text.h"
#include "common/model/serial.h"
#include "common/simplex/glpk_terms.h"
#include "common/simplex/guard.h"

#include <fcntl.h>
#include <float.h>
#include <glpk.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

/* GLPK reads only files, so it gets a decoded copy in memory. */
typedef struct {
    const char *original; /* or NULL */
    int descriptor;
    char path[32];
} Copy;

typedef struct {
    Copy model, data;
    glp_prob *problem; /* NULL if the translation failed */
} Translation;

static bool make_copy(Copy *copy, const Buffer *text, Error *error)
{
    copy->descriptor = memfd_create("mathprog", MFD_CLOEXEC);
    snprintf(copy->path, sizeof copy->path, "/proc/self/fd/%d", copy->descriptor);
    return write(copy->descriptor, buffer_text(text), text->size) == (ssize_t)text->size ||
           fail(error, STATUS_INTERNAL, "%s: cannot make a copy in memory", copy->original);
}

static void translate(void *context)
{
    Translation *job = context;
    glp_tran *translator = glp_mpl_alloc_wksp();
    if (glp_mpl_read_model(translator, job->model.path, job->data.original != NULL) == 0 &&
        (!job->data.original || glp_mpl_read_data(translator, job->data.path) == 0) &&
        glp_mpl_generate(translator, "/dev/null") == 0) {
        job->problem = glp_create_prob();
        glp_mpl_build_prob(translator, job->problem);
    }
    glp_mpl_free_wksp(translator);
}

static bool is_chatter(Word line)
{
    static const char *const openings[] = {"Reading", "Writing",  "Generating", "Checking",
                                           "Display", "Context:", "Model",      "MathProg",
                                           "Error",   NULL};
    Word rest = line, first = word_take(&rest), second = word_take(&rest);
    return first.length == 0 || word_among(first, openings) >= 0 || word_is(second, "lines") ||
           word_is(second, "line") || word_is(second, "warning:");
}

static bool is_about(Word line, const Copy *copy)
{
    size_t length = strlen(copy->path);
    return copy->original && strncmp(line.at, copy->path, length) == 0 && line.at[length] == ':';
}

/* GLPK names the file and the line. A table's driver gives its own cause before that. */
static bool fail_from_log(const Translation *job, const Buffer *log, Error *error)
{
    Buffer place = {0}, cause = {0};
    Word line;
    for (Lines lines = {buffer_text(log), 0}; lines_next(&lines, &line);) {
        const Copy *copy = is_about(line, &job->data) ? &job->data : &job->model;
        int skipped = (int)strlen(copy->path);
        if (is_chatter(line) || place.size + cause.size > sizeof error->text)
            continue;
        if (place.size == 0 && is_about(line, copy)) {
            buffer_puts(&place, copy->original);
            text_add_as_utf8(&place, (Word){line.at + skipped, line.length - skipped});
        } else {
            buffer_puts(&cause, ": ");
            text_add_as_utf8(&cause, line);
        }
    }
    error_set(error, STATUS_INPUT, "%s%s", place.size > 0 ? place.data : job->model.original,
              buffer_text(&cause));
    buffer_free(&place);
    buffer_free(&cause);
    return false;
}

/* GLPK cuts a name at 255 bytes and ends it with "...", which may split a character, and make two
 * names alike. */
static void add_name(Names *names, const char *name)
{
    enum { LONGEST = 255 };
    Word whole = word_of(name);
    bool was_cut = whole.length == LONGEST && strcmp(name + LONGEST - 3, "...") == 0;
    for (whole.length -= 3 * was_cut;
         was_cut && whole.length > LONGEST - 6 && !text_is_utf8(name, (size_t)whole.length);)
        whole.length--;
    Buffer fit = {0};
    text_add_as_utf8(&fit, whole);
    buffer_puts(&fit, was_cut ? "..." : "");
    names_add_unique(names, fit.data, NULL);
    buffer_free(&fit);
}

static Range range_of(double lower, double upper)
{
    return (Range){lower == -DBL_MAX ? -INFINITY : lower, upper == DBL_MAX ? INFINITY : upper};
}

static bool copy_rows(glp_prob *problem, Draft *draft)
{
    Names names = {0};
    bool ok = true;
    for (int i = 1; ok && i <= glp_get_num_rows(problem); i++) {
        add_name(&names, glp_get_row_name(problem, i));
        int row = draft_add_row(draft, word_of(names_get(&names, i - 1)));
        Range range = range_of(glp_get_row_lb(problem, i), glp_get_row_ub(problem, i));
        ok = row >= 0 && draft_set_range(draft, &draft->model->program.rows[row], range);
    }
    names_free(&names);
    return ok;
}

static bool copy_columns(glp_prob *problem, Draft *draft)
{
    int *rows = NEW(int, glp_get_num_rows(problem) + 1);
    double *values = NEW(double, glp_get_num_rows(problem) + 1);
    bool ok = true;
    for (int j = 1; ok && j <= glp_get_num_cols(problem); j++) {
        Model *model = draft->model;
        add_name(&model->columns, glp_get_col_name(problem, j));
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

static bool read_here(const ModelFile *file, const Buffer *data, Model *model, Error *error)
{
    Translation job = {{file->path, -1}, {file->data_path, -1}};
    Buffer log = {0};
    if (!make_copy(&job.model, &file->text, error) ||
        (file->data_path && !make_copy(&job.data, data, error)))
        return false;
    if (!guard_call(translate, &job, &log) || !job.problem)
        return fail_from_log(&job, &log, error);
    Draft draft = {.model = model, .path = file->path, .error = error};
    model->maximise = glp_get_obj_dir(job.problem) == GLP_MAX;
    model->constant = glp_get_obj_coef(job.problem, 0);
    draft.has_integers = glp_get_num_int(job.problem) > 0;
    return draft_finish(&draft,
                        copy_rows(job.problem, &draft) && copy_columns(job.problem, &draft));
}

/* A model can print, and its tables are sought in the working folder. Both belong to the whole
 * process, so it is translated in another, which hands it back in a file in memory. */
typedef struct {
    const ModelFile *file;
    const Buffer *data;
    const char *folder;
    int descriptor;
    Error error;
} Errand;

static void read_apart(void *context)
{
    Errand *errand = context;
    Model model = {0};
    Buffer bytes = {0};
    guard_forget_helper();
    if (errand->folder && chdir(errand->folder) != 0)
        error_set_at(&errand->error, errand->file->path, 0, "cannot enter its folder");
    else if (read_here(errand->file, errand->data, &model, &errand->error))
        serial_put_model(&bytes, &model);
    if (write(errand->descriptor, bytes.data, bytes.size) != (ssize_t)bytes.size)
        error_set(&errand->error, STATUS_INTERNAL, "%s: cannot make a copy in memory",
                  errand->file->path);
}

static bool run_errand(Errand *errand, Model *model)
{
    errand->descriptor = memfd_create("model", MFD_CLOEXEC);
    if (!run_apart(read_apart, errand, &errand->error, sizeof errand->error))
        error_set(&errand->error, STATUS_INTERNAL,
                  "%s: the translation did not finish; memory may have run out",
                  errand->file->path);
    char *path = string_format("/proc/self/fd/%d", errand->descriptor);
    Buffer bytes = {0};
    bool ok = errand->error.status == STATUS_OK && file_read(path, &bytes, &errand->error);
    if (ok) {
        const char *at = bytes.data;
        *model = serial_take_model(&at);
        model->row_lines = NEW(int, model->rows.count);
    }
    buffer_free(&bytes);
    free(path);
    close(errand->descriptor);
    return ok;
}

/* A table is sought beside its model, and then in the working folder. */
bool mathprog_read(const ModelFile *file, const Buffer *data, Model *model, Error *error)
{
    char *folder = strstr(buffer_text(&file->text), "table") ? path_beside(file->path, ".") : NULL;
    Errand beside = {file, data, folder, -1, *error}, here = {file, data, NULL, -1, *error};
    bool ok = run_errand(&beside, model);
    *error = beside.error;
    if (!ok && folder && run_errand(&here, model)) {
        ok = true;
        *error = here.error;
    }
    free(folder);
    return ok;
}
