/* Building a firm in memory. Every argument is checked here, once. */
#include "common/input/firm/firm.h"
#include "common/base/limits.h"
#include "common/base/memory.h"
#include "common/input/formats/draft.h"
#include "common/input/formats/text.h"
#include "runtime/library/handles.h"

/* The arguments of any one call. */
typedef struct {
    hierplan_firm *firm;
    const char *party, *name, *variable;
    double number;
    Range range;
} Edit;

#define refuse(edit, ...) fail(&(edit)->firm->error, STATUS_INPUT, __VA_ARGS__)

bool check_name(const char *name, Error *error)
{
    if (!name || !*name || strlen(name) > MAX_NAME_BYTES || !text_is_utf8(name, strlen(name)))
        return fail(error, STATUS_INPUT, "a name must be 1 to %d bytes of UTF-8", MAX_NAME_BYTES);
    for (const char *c = name; *c; c++)
        if ((unsigned char)*c < ' ')
            return fail(error, STATUS_INPUT, "the name \"%s\" holds a control character", name);
    return true;
}

static bool check_new(const Edit *edit, Names *names)
{
    return check_name(edit->name, &edit->firm->error) &&
           (names->count < MAX_ROWS_OR_COLUMNS || refuse(edit, "too many rows or variables")) &&
           (names_find(names, word_of(edit->name)) < 0 ||
            refuse(edit, "the name %s is taken", edit->name));
}

/* Makes huge ends infinite. */
static bool check_numbers(Edit *edit)
{
    Draft draft = {.path = edit->name, .error = &edit->firm->error};
    return draft_check_number(&draft, edit->number) &&
           draft_set_range(&draft, &edit->range, edit->range);
}

/* -1 after a failure. */
static int find(const Edit *edit, Names *names, const char *name, const char *kind)
{
    int found = check_name(name, &edit->firm->error) ? names_find(names, word_of(name)) : -1;
    if (found < 0)
        error_set(&edit->firm->error, STATUS_INPUT, "there is no %s %s", kind, name ? name : "");
    return found;
}

static Sketch *find_party(const Edit *edit, bool central_too)
{
    int party = find(edit, &edit->firm->parties, edit->party, "party");
    if (party == CENTRAL && !central_too)
        error_set(&edit->firm->error, STATUS_INPUT,
                  "the central unit's only rows are the resources");
    return party > CENTRAL || (party == CENTRAL && central_too) ? &edit->firm->sketches[party]
                                                                : NULL;
}

static void add_party(hierplan_firm *firm, const char *name, bool maximise)
{
    GROW(firm->sketches, firm->parties.count);
    firm->sketches[firm->parties.count] = (Sketch){.model.maximise = maximise};
    names_add(&firm->parties, word_of(name));
}

static void start_firm(void *context)
{
    Edit *edit = context;
    edit->firm->path = edit->name ? string_copy(edit->name) : NULL;
    add_party(edit->firm, CENTRAL_NAME, edit->number != 0);
}

static hierplan_firm *create(Edit edit, const char *fault)
{
    edit.firm = calloc(1, sizeof *edit.firm);
    if (edit.firm)
        shielded(start_firm, &edit, &edit.firm->error);
    if (edit.firm && fault)
        error_set(&edit.firm->error, STATUS_INPUT, "%s", fault);
    return edit.firm;
}

hierplan_firm *hierplan_firm_create(hierplan_sense sense)
{
    bool known = sense == HIERPLAN_MINIMISE || sense == HIERPLAN_MAXIMISE;
    return create((Edit){.number = sense == HIERPLAN_MAXIMISE},
                  known ? NULL : "there is no such sense");
}

hierplan_firm *hierplan_firm_read(const char *path)
{
    return create((Edit){.name = path}, path && *path ? NULL : "the path is missing");
}

void hierplan_firm_free(hierplan_firm *firm)
{
    if (!firm)
        return;
    for (int party = 0; party < firm->parties.count; party++) {
        model_free(&firm->sketches[party].model);
        names_free(&firm->sketches[party].resources);
        free(firm->sketches[party].terms);
    }
    names_free(&firm->parties);
    model_free(&firm->whole);
    blocks_free(&firm->blocks);
    free(firm->sketches);
    free(firm->path);
    free(firm);
}

const char *hierplan_firm_error(const hierplan_firm *firm)
{
    return firm ? firm->error.text : "the firm is NULL";
}

static hierplan_status apply(void (*change)(void *edit), Edit edit)
{
    if (!edit.firm)
        return HIERPLAN_REFUSED;
    if (edit.firm->path || edit.firm->is_whole)
        error_set(&edit.firm->error, STATUS_INPUT,
                  "a firm that is read, or made of arrays, cannot be added to");
    if (edit.firm->error.status == STATUS_OK)
        shielded(change, &edit, &edit.firm->error);
    return (hierplan_status)edit.firm->error.status;
}

static void add_row(void *context)
{
    Edit *edit = context;
    Sketch *sketch = edit->party ? find_party(edit, false) : edit->firm->sketches;
    if (sketch && check_new(edit, &sketch->model.rows) && check_numbers(edit))
        model_add_row(&sketch->model, edit->name, edit->range);
}

hierplan_status hierplan_add_resource(hierplan_firm *firm, const char *name, double lower,
                                      double upper)
{
    return apply(add_row, (Edit){firm, .name = name, .range = {lower, upper}});
}

hierplan_status hierplan_add_row(hierplan_firm *firm, const char *division, const char *name,
                                 double lower, double upper)
{
    return apply(add_row, (Edit){firm, division ? division : "", name, .range = {lower, upper}});
}

static void add_division(void *context)
{
    Edit *edit = context;
    if (!check_new(edit, &edit->firm->parties))
        return;
    const char *problem = edit->firm->parties.count > MAX_DIVISIONS ? "there are too many"
                                                                    : firm_name_problem(edit->name);
    if (problem)
        error_set(&edit->firm->error, STATUS_INPUT, "\"%s\" cannot name a division: %s", edit->name,
                  problem);
    else
        add_party(edit->firm, edit->name, edit->firm->sketches->model.maximise);
}

hierplan_status hierplan_add_division(hierplan_firm *firm, const char *name)
{
    return apply(add_division, (Edit){firm, .name = name});
}

static void add_variable(void *context)
{
    Edit *edit = context;
    Sketch *sketch = find_party(edit, true);
    if (sketch && check_new(edit, &sketch->model.columns) && check_numbers(edit))
        model_add_column(&sketch->model, edit->name, edit->number, edit->range);
}

hierplan_status hierplan_add_variable(hierplan_firm *firm, const char *party, const char *name,
                                      double cost, double lower, double upper)
{
    return apply(add_variable, (Edit){firm, party, name, .number = cost, .range = {lower, upper}});
}

/* A division's resources are the central unit's to check, which may be on another rank. */
static void add_entry(Edit *edit, bool use)
{
    Sketch *sketch = find_party(edit, use);
    if (!sketch || !check_name(edit->name, &edit->firm->error) || !check_numbers(edit))
        return;
    bool shared = use && sketch != edit->firm->sketches;
    if (shared && names_find(&sketch->resources, word_of(edit->name)) < 0)
        names_add(&sketch->resources, word_of(edit->name));
    int row = find(edit, shared ? &sketch->resources : &sketch->model.rows, edit->name,
                   use ? "resource" : "row");
    int column = find(edit, &sketch->model.columns, edit->variable, "variable");
    if (row >= 0 && column >= 0)
        APPEND(sketch->terms, sketch->term_count, (struct Term){shared, row, column, edit->number});
}

static void add_term(void *edit)
{
    add_entry(edit, false);
}

static void add_use(void *edit)
{
    add_entry(edit, true);
}

hierplan_status hierplan_add_term(hierplan_firm *firm, const char *division, const char *row,
                                  const char *variable, double coefficient)
{
    return apply(add_term, (Edit){firm, division, row, variable, coefficient});
}

hierplan_status hierplan_add_use(hierplan_firm *firm, const char *party, const char *resource,
                                 const char *variable, double amount)
{
    return apply(add_use, (Edit){firm, party, resource, variable, amount});
}

static Part complete(const Sketch *sketch)
{
    const Model *from = &sketch->model;
    Part part = {{program_copy(&from->program), from->maximise, 0, names_copy(&from->rows),
                  names_copy(&from->columns)},
                 from->rows.count};
    for (int i = 0; i < sketch->resources.count; i++)
        model_add_row(&part.model, names_get(&sketch->resources, i), RANGE_FREE);
    Draft draft = {.model = &part.model};
    for (const struct Term *t = sketch->terms; t && t < sketch->terms + sketch->term_count; t++)
        draft_put(&draft, t->row + (t->shared ? part.private_rows : 0), t->column, t->value);
    draft_finish(&draft, true);
    return part;
}

void firm_as_input(const hierplan_firm *firm, Input *input)
{
    input->kind = INPUT_BROUGHT;
    input->firm.model = complete(firm->sketches).model;
    for (int party = 1; party < firm->parties.count; party++) {
        names_add(&input->firm.divisions, word_of(names_get(&firm->parties, party)));
        input_keep_part(input, party - 1, complete(&firm->sketches[party]));
    }
}

bool firm_as_division(const hierplan_firm *firm, Input *input, Error *error)
{
    input->kind = INPUT_BROUGHT;
    input_keep_part(input, 0, (Part){0});
    if (firm->path)
        return part_read(firm->path, input->parts[0], error);
    if (!firm->is_whole && firm->parties.count != 2)
        return fail(error, STATUS_INPUT, "one who joins brings one division, and this firm has %d",
                    firm->parties.count - 1);
    *input->parts[0] = firm->is_whole ? part_of_model(&firm->whole) : complete(&firm->sketches[1]);
    return true;
}
