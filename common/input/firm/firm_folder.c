/* The layout of a firm's folder, and the divisions' files. */
#include "common/base/files.h"
#include "common/base/memory.h"
#include "common/base/suggest.h"
#include "common/input/firm/firm.h"
#include "common/input/firm/slips.h"
#include "common/input/formats/read.h"
#include "common/input/formats/text.h"
#include "common/input/formats/write.h"
#include "common/model/schedule.h"

#include <errno.h>
#include <stdio.h>
#include <strings.h>
#include <unistd.h>

char *firm_central_path(const char *folder)
{
    char *path = path_join(folder, FIRM_FILE), *own = path_join(folder, CENTRAL_NAME "/" FIRM_FILE);
    bool in_own_folder = !path_is_file(path) && path_is_file(own);
    free(in_own_folder ? path : own);
    return in_own_folder ? own : path;
}

void firm_describe(const char *folder, const Firm *firm, Buffer *out)
{
    int divisions = firm->divisions.count, rows = firm->model.rows.count;
    buffer_printf(out,
                  "wrote %s: %d division%s and %d shared row%s, with a folder for each party\n",
                  folder, divisions, plural(divisions), rows, plural(rows));
}

bool firm_read(const char *folder, Firm *firm, Error *error)
{
    char *path = firm_central_path(folder);
    Buffer text = {0};
    bool ok = text_load(path, &text, error) && firm_parse(path, text.data, firm, error);
    buffer_free(&text);
    free(path);
    return ok;
}

static void add_fixed_use(const Model *file, const int *place, Part *part)
{
    Model *model = &part->model;
    FOR_ENTRIES (e, file->row_constants) {
        if (place[e->index] < part->private_rows)
            continue;
        if (model->columns.count == file->columns.count) {
            names_add_unique(&model->columns, "fixed_use", NULL);
            program_add_column(&model->program, 0, (Range){1, 1});
        }
        program_put(&model->program, place[e->index], e->value);
    }
}

/* Puts the private rows first and the shared ones, without their prefix, after them. */
static void sort_rows(const Model *file, Part *part)
{
    Model *model = &part->model;
    int *place = NEW(int, file->rows.count);
    model->row_lines = file->row_lines ? NEW(int, file->rows.count) : NULL;
    for (int shared = 0; shared <= 1; shared++) {
        part->private_rows = model->rows.count;
        for (int i = 0; i < file->rows.count; i++) {
            const char *name = names_get(&file->rows, i);
            if (firm_is_shared_name(name) != shared)
                continue;
            place[i] = shared ? model_add_row(model, name + strlen(SHARED_PREFIX), RANGE_FREE)
                              : model_add_row(model, name, file->program.rows[i]);
            if (file->row_lines)
                model->row_lines[place[i]] = file->row_lines[i];
        }
    }
    for (int j = 0; j < file->columns.count; j++) {
        const Column *column = &file->program.columns[j];
        model_add_column(model, names_get(&file->columns, j), column->cost, column->range);
        for (int shared = 0; shared <= 1; shared++)
            FOR_COLUMN (e, &file->program, j)
                if ((place[e->index] >= part->private_rows) == shared)
                    program_put(&model->program, place[e->index], e->value);
    }
    add_fixed_use(file, place, part);
    free(place);
}

Part part_of_model(const Model *model)
{
    Model file = *model;
    file.row_constants = (Sparse){0};
    for (int i = 0; i < model->rows.count; i++) {
        Range range = model->program.rows[i];
        double limit = isfinite(range.upper) ? range.upper : range.lower;
        if (isfinite(limit) && limit != 0)
            sparse_add(&file.row_constants, i, -limit);
    }
    Part part = {.model = {.maximise = model->maximise, .constant = model->constant}};
    sort_rows(&file, &part);
    sparse_free(&file.row_constants);
    return part;
}

bool part_read(const char *path, Part *part, Error *error)
{
    Model file = {0};
    bool ok = model_read(path, NULL, &file, error);
    if (ok) {
        part->model = (Model){
            .maximise = file.maximise, .constant = file.constant, .sense_line = file.sense_line};
        slips_in_file(path, &file, error);
        sort_rows(&file, part);
    }
    model_free(&file);
    return ok;
}

bool part_check_sense(const char *path, const Part *part, const char *division, bool maximise,
                      Error *error)
{
    return part->model.maximise == maximise ||
           fail_at(error, path, part->model.sense_line, "division %s %s, but the firm %s", division,
                   maximise ? "minimises" : "maximises", maximise ? "maximises" : "minimises");
}

/* Such as periods.xlsx, period.csv or periods.csv.txt. */
static void warn_of_near_misses(const char *folder, Error *error)
{
    Names files = folder_list(folder);
    for (int i = 0; i < files.count; i++) {
        const char *name = names_get(&files, i);
        bool is_model = path_has_ending(name, ".lp") || path_has_ending(name, ".mps") ||
                        path_has_ending(name, ".mod") || path_has_ending(name, ".dat");
        if (!is_model && (strncasecmp(name, "periods.", strlen("periods.")) == 0 ||
                          suggest_distance(name, SCHEDULE_FILE) <= 2))
            warn(error, "%s/%s is not read; a party's changes belong in " SCHEDULE_FILE, folder,
                 name);
    }
    names_free(&files);
}

char *firm_schedule_beside(const char *file, Error *error)
{
    char *folder = path_beside(file, "");
    size_t length = strlen(folder);
    if (length > 1 && folder[length - 1] == '/')
        folder[length - 1] = '\0';
    char *path = path_resolve(*folder ? folder : ".", SCHEDULE_FILE);
    if (!path_is_file(path)) {
        warn_of_near_misses(*folder ? folder : ".", error);
        free(path);
        path = NULL;
    }
    free(folder);
    return path;
}

char *firm_schedule_path(const char *folder, const char *model, Error *error)
{
    char *beside = path_beside(model, "."), *real = realpath(beside, NULL),
         *root = realpath(folder, NULL);
    bool has_own_folder = real && root && strcmp(real, root) != 0;
    free(beside);
    free(real);
    free(root);
    return has_own_folder ? firm_schedule_beside(model, error) : NULL;
}
/* Copies names so that a file can hold them: blanks become "_", and the first `guarded` names may
 * not look shared. Counts the names that had to change. */
static Names writable_names(Names *names, int count, int guarded, int *changed)
{
    Names out = {0};
    for (int i = 0; i < count; i++) {
        const char *name = names_get(names, i);
        char *fit =
            string_format("%s%s", i < guarded && firm_is_shared_name(name) ? "own_" : "", name);
        for (char *c = fit; (c = strpbrk(c, " \t"));)
            *c = '_';
        if (strcmp(fit, name) == 0) {
            names_add(&out, word_of(name));
        } else {
            names_add_unique(&out, fit, names);
            ++*changed;
        }
        free(fit);
    }
    return out;
}

typedef struct {
    const char *folder;
    Firm *firm;
    Names resources; /* as the files will call them */
    int renamed;
    Error *error;
} Writer;

static bool write_in_folder(Writer *w, const char *party, const char *file, const Buffer *text)
{
    char *folder = path_join(w->folder, party), *path = path_join(folder, file);
    bool ok = folder_make(folder, w->error) && file_write(path, text, w->error);
    free(path);
    free(folder);
    return ok;
}

/* The part as an ordinary model. It borrows the part's numbers, and the caller frees its names. */
static Model as_file(Writer *w, Part *part)
{
    Model *model = &part->model, file = *model;
    file.columns = writable_names(&model->columns, model->columns.count, 0, &w->renamed);
    file.rows = writable_names(&model->rows, part->private_rows, part->private_rows, &w->renamed);
    for (int i = part->private_rows; i < model->rows.count; i++) {
        int resource = names_find(&w->firm->model.rows, word_of(names_get(&model->rows, i)));
        char *name = string_format(SHARED_PREFIX "%s", names_get(&w->resources, resource));
        names_add(&file.rows, word_of(name));
        free(name);
    }
    return file;
}

static bool write_division(Writer *w, const char *name, Part *part)
{
    Model file = as_file(w, part);
    bool lp = model_fits_lp(&file);
    Buffer text = {0};
    buffer_printf(&text,
                  "%s Division %s. The rows named " SHARED_PREFIX
                  "<resource> give its use; their limits are ignored.\n",
                  lp ? "\\" : "*", name);
    (lp ? model_write_lp : model_write_mps)(&file, &text);
    const char *base = lp ? "model.lp" : "model.mps";
    char *relative = path_join(name, base);
    names_add(&w->firm->files, word_of(relative));
    bool ok = write_in_folder(w, name, base, &text);
    free(relative);
    buffer_free(&text);
    names_free(&file.rows);
    names_free(&file.columns);
    return ok;
}

static bool write_parties(Writer *w, Part (*make_part)(void *, int), void *context)
{
    Firm *firm = w->firm;
    names_free(&firm->files);
    bool ok = true;
    for (int d = 0; ok && d < firm->divisions.count; d++) {
        Part part = make_part(context, d);
        ok = write_division(w, names_get(&firm->divisions, d), &part);
        model_free(&part.model);
    }
    if (!ok)
        return false;
    Firm renamed = *firm;
    renamed.model.rows = w->resources;
    Buffer text = {0};
    firm_format(&renamed, &text);
    ok = write_in_folder(w, CENTRAL_NAME, FIRM_FILE, &text);
    buffer_free(&text);
    return ok;
}

/* Moves the parties' folders into place, the central unit's last: without it there is no firm. */
static bool publish(const char *draft, const char *folder, const Firm *firm, Error *error)
{
    bool ok = true;
    for (int d = 0; ok && d <= firm->divisions.count; d++) {
        const char *name =
            d < firm->divisions.count ? names_get(&firm->divisions, d) : CENTRAL_NAME;
        char *from = path_join(draft, name), *to = path_join(folder, name);
        ok = rename(from, to) == 0 ||
             fail(error, STATUS_INTERNAL, "%s: cannot write: %s", to, strerror(errno));
        free(from);
        free(to);
    }
    return ok;
}

bool firm_write(const char *folder, Firm *firm, Part (*make_part)(void *context, int division),
                void *context, Error *error)
{
    Names present = folder_list(folder);
    bool existed = path_is_folder(folder), empty = present.count == 0;
    names_free(&present);
    if (!empty)
        return fail_at(error, folder, 0, "the folder is not empty; remove it or choose another");
    char *draft = path_join(folder, ".unfinished");
    Writer w = {.folder = draft, .firm = firm, .error = error};
    w.resources = writable_names(&firm->model.rows, firm->model.rows.count, 0, &w.renamed);
    bool ok = folder_make(folder, error) && write_parties(&w, make_part, context) &&
              publish(draft, folder, firm, error);
    folder_discard(draft);
    if (!ok && !existed)
        rmdir(folder);
    if (ok && w.renamed > 0)
        warn(error,
             "%d name%s changed: blanks became \"_\", and a private row named %s... got \"own_\"",
             w.renamed, w.renamed == 1 ? " was" : "s were", SHARED_PREFIX);
    names_free(&w.resources);
    free(draft);
    return ok;
}
