#include "common/input/firm/slips.h"

#include "common/base/memory.h"
#include "common/base/number.h"
#include "common/base/suggest.h"
#include "common/input/firm/firm.h"

#include <ctype.h>
#include <stdint.h>

static char *lower_case(const char *name)
{
    char *lower = string_copy(name);
    for (char *c = lower; *c; c++)
        *c = (char)tolower((unsigned char)*c);
    return lower;
}

static void check_case(const char *path, const Names *names, const char *kind, Error *error)
{
    Names lowered = {0};
    for (int i = 0; i < names->count; i++) {
        char *lower = lower_case(names_get(names, i));
        int twin = names_find(&lowered, word_of(lower));
        if (twin >= 0)
            warn(error, "%s: the %s %.200s and %.200s differ only in case, and count as two", path,
                 kind, names_get(names, twin), names_get(names, i));
        names_add(&lowered, word_of(lower));
        free(lower);
    }
    names_free(&lowered);
}

/* Such as share_milk, shraed_milk, shared.milk or sharedmilk. */
static bool is_nearly_shared(const char *name)
{
    char *head = lower_case(name);
    size_t length = strcspn(head, "_.-[( ");
    bool more = head[length] != '\0';
    head[length] = '\0';
    bool near = strncmp(head, "shared", 6) == 0 || (more && suggest_distance(head, "shared") <= 1);
    free(head);
    return near;
}

static bool is_idle_limit(double limit, double constant)
{
    return isinf(limit) || clean_difference(limit, -constant) == 0;
}

/* Names such as x1 and x2, or mill_a and mill_b, are near each other on purpose. */
static bool could_be_typo(const char *typed, const char *meant)
{
    enum { SHORTEST_WORD = 4 };
    size_t same = 0;
    while (typed[same] && typed[same] == meant[same])
        same++;
    size_t start = same, length = 0;
    while (start > 0 && isalpha((unsigned char)typed[start - 1]))
        start--;
    while (isalpha((unsigned char)typed[start + length]))
        length++;
    bool in_number = isdigit((unsigned char)typed[same]) || isdigit((unsigned char)meant[same]);
    return !in_number && length >= SHORTEST_WORD && suggest_distance(typed, meant) == 1;
}

static int times_written(const Program *program, int j)
{
    return program_column(program, j).count + (program->columns[j].cost != 0);
}

void slips_in_variables(const char *path, const Model *file, Error *error)
{
    enum { MOST_TYPED = 500 }; /* a larger model was written by a program */
    const Names *names = &file->columns;
    for (int j = 0; names->count <= MOST_TYPED && j < names->count; j++) {
        Range range = file->program.columns[j].range;
        bool has_bound = range.lower != 0 || isfinite(range.upper);
        if (times_written(&file->program, j) + has_bound > 1)
            continue;
        for (int k = 0; k < names->count; k++) {
            if (times_written(&file->program, k) > 1 &&
                could_be_typo(names_get(names, j), names_get(names, k))) {
                warn(error, "%s: the variable %.200s stands only once; was %.200s meant?", path,
                     names_get(names, j), names_get(names, k));
                break;
            }
        }
    }
}

void slips_in_file(const char *path, Model *file, Error *error)
{
    slips_in_variables(path, file, error);
    check_case(path, &file->columns, "variables", error);
    check_case(path, &file->rows, "rows", error);
    for (int i = 0; i < file->rows.count; i++) {
        const char *name = names_get(&file->rows, i);
        Range range = file->program.rows[i];
        double constant = sparse_at(&file->row_constants, i);
        if (!firm_is_shared_name(name) && is_nearly_shared(name))
            warn(error,
                 "%s:%d: the row %.200s is private; a resource's row starts with " SHARED_PREFIX,
                 path, file->row_lines[i], name);
        if (firm_is_shared_name(name) &&
            !(is_idle_limit(range.lower, constant) && is_idle_limit(range.upper, constant)))
            warn(error,
                 "%s:%d: the limit on %.200s is ignored; the firm's belongs in " FIRM_FILE
                 ", the division's own in a private row, and a fixed use among the terms",
                 path, file->row_lines[i], name);
    }
}

bool slips_are_likely(const Firm *firm)
{
    enum { MOST_RESOURCES = 50, MOST_DIVISIONS = 20 };
    return firm->model.rows.count <= MOST_RESOURCES && firm->divisions.count <= MOST_DIVISIONS;
}

/* FNV-1a, in any letter case. */
static double mark_of(const char *name)
{
    uint32_t hash = 2166136261U;
    for (; *name; name++)
        hash = (hash ^ (uint32_t)tolower((unsigned char)*name)) * 16777619U;
    return (hash >> 1) + 1;
}

Sparse slips_marks(const Firm *firm)
{
    Sparse marks = {0};
    for (int i = 0; i < firm->model.rows.count; i++)
        sparse_add(&marks, i, mark_of(names_get(&firm->model.rows, i)));
    sparse_rank(&marks); /* so that they do not give the rows' numbers away */
    for (int i = 0; i < marks.count; i++)
        marks.entries[i].index = i;
    return marks;
}

static int by_falling_value(const void *a, const void *b)
{
    double left = ((const Entry *)a)->value, right = ((const Entry *)b)->value;
    return (left < right) - (left > right);
}

void slips_warn_of_name(const char *path, const Part *part, int row, Error *error)
{
    const char *name = names_get(&part->model.rows, row);
    warn(error,
         "%s:%d: the row %.200s is private, but is named like a resource; was " SHARED_PREFIX
         "%.200s meant?",
         path, part->model.row_lines[row], name, name);
}

void slips_in_names(const char *path, const Part *part, const Sparse *marks, Error *error)
{
    for (int i = 0; marks->count > 0 && i < part->private_rows; i++)
        if (bsearch(&(Entry){0, mark_of(names_get(&part->model.rows, i))}, marks->entries,
                    (size_t)marks->count, sizeof(Entry), by_falling_value))
            slips_warn_of_name(path, part, i, error);
}

void slips_refuse_resource(const char *path, const Part *part, int row, bool repeated,
                           const char *nearest, Error *error)
{
    const Model *model = &part->model;
    bool near = nearest && *nearest;
    error_set_at(error, path, model->row_lines ? model->row_lines[row] : 0,
                 "the row " SHARED_PREFIX "%s names a resource that %s%s%s%s",
                 names_get(&model->rows, row),
                 repeated           ? "another row has named"
                 : model->row_lines ? FIRM_FILE " does not list"
                                    : "the firm does not have",
                 near ? "; did you mean " SHARED_PREFIX : "", near ? nearest : "", near ? "?" : "");
}

Labels slips_sides(const Program *program, int first_row)
{
    int *sides = NEW(int, program->row_count);
    for (int j = 0; j < program->column_count; j++) {
        Range range = program->columns[j].range;
        FOR_COLUMN (e, program, j) {
            sides[e->index] |= range.upper > 0 ? (e->value > 0 ? SIDE_USES : SIDE_SUPPLIES) : 0;
            sides[e->index] |= range.lower < 0 ? (e->value < 0 ? SIDE_USES : SIDE_SUPPLIES) : 0;
        }
    }
    Labels labels = {0};
    for (int i = first_row; i < program->row_count; i++)
        if (sides[i] != 0)
            labels_add(&labels, i - first_row, sides[i]);
    free(sides);
    return labels;
}

void slips_in_firm(const char *path, Firm *firm, const int *sides, Error *error)
{
    Model *model = &firm->model;
    check_case(path, &model->rows, "resources", error);
    check_case(path, &model->columns, "activities", error);
    Labels own = slips_sides(&model->program, 0);
    for (int i = 0; i < model->rows.count; i++) {
        const char *name = names_get(&model->rows, i);
        Range range = model->program.rows[i];
        int side = sides[i] | labels_at(&own, i);
        bool balance =
            !range_is_free(range) && is_idle_limit(range.lower, 0) && is_idle_limit(range.upper, 0);
        if (side == 0)
            warn(error,
                 "%s: nobody touches the resource %.200s; a division does so in a row "
                 "named " SHARED_PREFIX "%.200s",
                 path, name, name);
        else if (balance && (side & SIDE_BOTH) != 0 && (side & SIDE_BOTH) != SIDE_BOTH)
            warn(error,
                 "%s: the balance %.200s has %s only; a use is positive, and a supply negative",
                 path, name, side & SIDE_USES ? "users" : "suppliers");
    }
    labels_free(&own);
}

bool slips_is_optional(const char *resource)
{
    return strncmp(resource, IF_PAIRED, strlen(IF_PAIRED)) == 0;
}

Labels slips_lone_balances(const Firm *firm, const int *touchers)
{
    const Program *program = &firm->model.program;
    Labels own = slips_sides(program, 0), lone = {0};
    for (int i = 0; i < program->row_count && firm->divisions.count > 1; i++) {
        bool is_balance = program->rows[i].lower == 0 && program->rows[i].upper == 0;
        if (is_balance && touchers[i] == 1 && !labels_has(&own, i) &&
            !slips_is_optional(names_get(&firm->model.rows, i)))
            labels_add(&lone, i, 1);
    }
    labels_free(&own);
    return lone;
}
