/* central.json. Keys and the sense may be written in any letter case. */
#include "common/base/limits.h"
#include "common/base/memory.h"
#include "common/base/number.h"
#include "common/input/firm/firm.h"
#include "common/input/formats/draft.h"
#include "common/input/formats/json.h"

typedef struct {
    Draft draft;
    Firm *firm;
    JsonLines lines;
} Reader;

/* Points the next message at the line where a value stands. */
static json_t *visit(Reader *r, json_t *value)
{
    int line = value ? json_line_of(&r->lines, value) : 0;
    if (line > 0)
        r->draft.line = line;
    return value;
}

/* Finds an object's members, in the order of `keys`. An unknown key is most likely a slip. */
static bool read_members(Reader *r, json_t *object, const char *what, const char *const keys[],
                         json_t *members[])
{
    if (!json_is_object(visit(r, object)))
        return draft_fail(&r->draft, "%s must be an object, in { }", what);
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach (object, key, value) {
        int at = word_among(word_of(key), keys);
        if (at >= 0 && !members[at]) {
            members[at] = json_is_null(value) ? NULL : value;
        } else if (!word_is(word_of(key), "comment")) {
            visit(r, value);
            return draft_fail(&r->draft, "%s has %s key \"%s\"", what,
                              at < 0 ? "the unknown" : "twice the", key);
        }
    }
    return true;
}

/* Leaves *number as it is if the value is absent. */
static bool read_number(Reader *r, json_t *value, const char *key, double *number)
{
    if (json_is_number(visit(r, value)))
        *number = json_number_value(value);
    else if (value &&
             !(json_is_string(value) && number_parse(word_of(json_string_value(value)), number)))
        return draft_fail(&r->draft, "\"%s\" must be a number", key);
    return true;
}

static bool read_text(Reader *r, json_t *value, const char *key, const char **text)
{
    *text = json_string_value(visit(r, value));
    if (!*text || !**text)
        return draft_fail(&r->draft, "\"%s\" must be given, as text in quotes", key);
    for (const char *c = *text; *c; c++)
        if ((unsigned char)*c < ' ')
            return draft_fail(&r->draft, "\"%s\" holds a control character", key);
    return true;
}

static bool read_range(Reader *r, json_t *lower, json_t *upper, Range range, Range *target)
{
    return read_number(r, lower, "lower", &range.lower) &&
           read_number(r, upper, "upper", &range.upper) &&
           draft_set_range(&r->draft, target, range);
}

static bool read_resource(Reader *r, json_t *item)
{
    static const char *const keys[] = {"name", "lower", "upper", NULL};
    json_t *members[LENGTH(keys)] = {0};
    const char *name = NULL;
    if (!read_members(r, item, "a resource", keys, members) ||
        !read_text(r, members[0], "name", &name))
        return false;
    int row = draft_add_row(&r->draft, word_of(name));
    return row >= 0 &&
           read_range(r, members[1], members[2], RANGE_FREE, &r->firm->model.program.rows[row]);
}

static bool read_use(Reader *r, json_t *use, int column)
{
    if (use && !json_is_object(visit(r, use)))
        return draft_fail(&r->draft, "\"use\" must be an object that maps resources to numbers");
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach (use, name, value) {
        double amount = 0;
        if (!read_number(r, value, name, &amount))
            return false;
        int row = names_find_any_case(&r->firm->model.rows, word_of(name));
        if (row < 0)
            return draft_fail(&r->draft, "there is no resource \"%s\"", name);
        if (!draft_put(&r->draft, row, column, amount))
            return false;
    }
    return true;
}

static bool read_activity(Reader *r, json_t *item)
{
    static const char *const keys[] = {"name", "cost", "lower", "upper", "use", NULL};
    json_t *members[LENGTH(keys)] = {0};
    Model *model = &r->firm->model;
    const char *name = NULL;
    double cost = 0;
    if (!read_members(r, item, "an activity", keys, members) ||
        !read_text(r, members[0], "name", &name))
        return false;
    if (names_find(&model->columns, word_of(name)) >= 0)
        return draft_fail(&r->draft, "two activities are named \"%s\"", name);
    int j = draft_column(&r->draft, word_of(name));
    return j >= 0 && read_number(r, members[1], "cost", &cost) &&
           draft_put(&r->draft, DRAFT_OBJECTIVE, j, cost) &&
           read_range(r, members[2], members[3], RANGE_POSITIVE,
                      &model->program.columns[j].range) &&
           read_use(r, members[4], j);
}

static bool read_division(Reader *r, json_t *item)
{
    static const char *const keys[] = {"name", "file", NULL};
    json_t *members[LENGTH(keys)] = {0};
    const char *name = NULL, *file = NULL;
    if (!read_members(r, item, "a division", keys, members) ||
        !read_text(r, members[1], "file", &file) || !read_text(r, members[0], "name", &name))
        return false;
    if (firm_name_problem(name))
        return draft_fail(&r->draft, "\"%s\" cannot name a division: %s", name,
                          firm_name_problem(name));
    if (names_find_any_case(&r->firm->divisions, word_of(name)) >= 0)
        return draft_fail(&r->draft, "two divisions are named \"%s\"", name);
    if (r->firm->divisions.count == MAX_DIVISIONS)
        return draft_fail(&r->draft, "more than the limit of %d divisions", MAX_DIVISIONS);
    names_add(&r->firm->divisions, word_of(name));
    names_add(&r->firm->files, word_of(file));
    return true;
}

static bool read_list(Reader *r, json_t *list, const char *key, bool (*read)(Reader *, json_t *))
{
    if (list && !json_is_array(visit(r, list)))
        return draft_fail(&r->draft, "\"%s\" must be a list, in [ ]", key);
    for (size_t i = 0; i < json_array_size(list); i++)
        if (!read(r, json_array_get(list, i)))
            return false;
    return true;
}

static bool read_format(Reader *r, json_t *root)
{
    const char *key = NULL;
    json_t *value = NULL;
    double format = 0;
    json_object_foreach (root, key, value)
        if (word_is(word_of(key), "format") && !read_number(r, value, "format", &format))
            return false;
    if (format > FIRM_FORMAT)
        return draft_fail(&r->draft, "the firm has format %g, and this hierplan reads up to %d",
                          format, FIRM_FORMAT);
    return format == FIRM_FORMAT ||
           draft_fail(&r->draft, "a firm needs the entry \"format\": %d", FIRM_FORMAT);
}

static bool read_firm(Reader *r, json_t *root)
{
    static const char *const keys[] = {"format",     "sense",     "constant", "resources",
                                       "activities", "divisions", NULL};
    static const char *const senses[] = {"min",      "minimize", "minimise", "max",
                                         "maximize", "maximise", NULL};
    json_t *members[LENGTH(keys)] = {0};
    Model *model = &r->firm->model;
    const char *sense = NULL;
    if (!read_format(r, root) || !read_members(r, root, "the firm", keys, members) ||
        !read_text(r, members[1], "sense", &sense))
        return false;
    if (word_among(word_of(sense), senses) < 0)
        return draft_fail(&r->draft, "the sense must be \"min\" or \"max\", not \"%s\"", sense);
    model->maximise = word_among(word_of(sense), senses) >= 3;
    return read_number(r, members[2], "constant", &model->constant) &&
           draft_check_number(&r->draft, model->constant) &&
           read_list(r, members[3], "resources", read_resource) &&
           read_list(r, members[4], "activities", read_activity) &&
           read_list(r, members[5], "divisions", read_division) &&
           (r->firm->divisions.count > 0 || draft_fail(&r->draft, "the firm has no divisions"));
}

bool firm_parse(const char *path, const char *text, Firm *firm, Error *error)
{
    json_t *root = json_parse(path, text, error);
    if (!root)
        return false;
    Reader r = {{.model = &firm->model, .path = path, .line = 1, .error = error}, firm, {0}};
    r.lines = json_lines(root, text);
    bool ok = draft_finish(&r.draft, read_firm(&r, root));
    json_lines_free(&r.lines);
    json_decref(root);
    return ok;
}

static json_t *named_range(const char *name, Range range, Range usual)
{
    json_t *item = json_pack("{ss}", "name", name);
    if (range.lower != usual.lower)
        json_put(item, "lower", isinf(range.lower) ? json_string("-inf") : json_real(range.lower));
    if (range.upper != usual.upper)
        json_put(item, "upper", json_real(range.upper));
    return item;
}

static json_t *format_activity(const Model *model, int j)
{
    const Column *column = &model->program.columns[j];
    json_t *item = named_range(names_get(&model->columns, j), column->range, RANGE_POSITIVE);
    json_t *use = json_object();
    FOR_COLUMN (e, &model->program, j)
        json_put(use, names_get(&model->rows, e->index), json_real(e->value));
    json_put(item, "cost", json_real(column->cost));
    json_put(item, "use", use);
    return item;
}

void firm_format(const Firm *firm, Buffer *out)
{
    const Model *model = &firm->model;
    json_t *resources = json_array(), *activities = json_array(), *divisions = json_array();
    for (int i = 0; i < model->rows.count; i++)
        json_array_append_new(
            resources, named_range(names_get(&model->rows, i), model->program.rows[i], RANGE_FREE));
    for (int j = 0; j < model->columns.count; j++)
        json_array_append_new(activities, format_activity(model, j));
    for (int d = 0; d < firm->divisions.count; d++)
        json_array_append_new(divisions,
                              json_pack("{ss ss}", "name", names_get(&firm->divisions, d), "file",
                                        names_get(&firm->files, d)));
    json_t *root =
        json_pack("{si ss sf so so so}", "format", FIRM_FORMAT, "sense",
                  model->maximise ? "max" : "min", "constant", model->constant, "resources",
                  resources, "activities", activities, "divisions", divisions);
    json_print(root, 2, out);
    json_decref(root);
}
