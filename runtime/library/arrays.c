/* A whole model that comes as arrays, and its solution in the same numbering. */
#include "common/base/limits.h"
#include "common/base/memory.h"
#include "common/input/firm/firm.h"
#include "common/input/formats/draft.h"
#include "runtime/library/handles.h"

typedef struct {
    const hierplan_arrays *arrays;
    hierplan_firm *firm;
} Intake;

static bool take_names(const char *text, int count, Names *names, Error *error)
{
    for (int k = 0; k < count; k++, text += strlen(text) + 1) {
        if (!check_name(text, error))
            return false;
        if (names_find(names, word_of(text)) >= 0)
            return fail(error, STATUS_INPUT, "the name %s is taken", text);
        names_add(names, word_of(text));
    }
    names_find(names,
               word_of("")); /* which fills the index, so that later look-ups change nothing */
    return true;
}

static bool is_complete(const hierplan_arrays *a)
{
    bool has_rows = a->rows == 0 || (a->row_lower && a->row_upper);
    bool has_variables = a->variables == 0 || (a->cost && a->lower && a->upper);
    bool has_entries = a->entries == 0 || (a->entry_row && a->entry_variable && a->entry_value);
    return a->rows >= 0 && a->rows <= MAX_ROWS_OR_COLUMNS && a->variables >= 0 &&
           a->variables <= MAX_ROWS_OR_COLUMNS && a->entries >= 0 && a->divisions >= 0 &&
           a->divisions <= MAX_DIVISIONS && has_rows && has_variables && has_entries &&
           (a->divisions == 0 || a->owner);
}

/* An error names the row or the variable, where it would name a file. */
static bool take_numbers(const hierplan_arrays *a, Draft *draft)
{
    Program *program = &draft->model->program;
    bool ok = draft_check_number(draft, a->constant);
    for (int i = 0; ok && i < a->rows; i++) {
        draft->path = names_get(&draft->model->rows, i);
        program_add_row(program, RANGE_FREE);
        ok = draft_set_range(draft, &program->rows[i], (Range){a->row_lower[i], a->row_upper[i]});
    }
    for (int j = 0; ok && j < a->variables; j++) {
        draft->path = names_get(&draft->model->columns, j);
        program_add_column(program, a->cost[j], RANGE_FREE);
        ok = draft_check_number(draft, a->cost[j]) &&
             draft_set_range(draft, &program->columns[j].range, (Range){a->lower[j], a->upper[j]});
    }
    for (int k = 0; ok && k < a->entries; k++) {
        int i = a->entry_row[k], j = a->entry_variable[k];
        if (i < 0 || i >= a->rows || j < 0 || j >= a->variables)
            return fail(draft->error, STATUS_INPUT, "entry %d lies outside the model", k);
        draft->path = names_get(&draft->model->rows, i);
        ok = draft_put(draft, i, j, a->entry_value[k]);
    }
    return ok;
}

/* The caller frees the copy. */
static int *take_owners(const int *owners, const Names *names, hierplan_firm *firm)
{
    for (int k = 0; k < names->count; k++)
        if (owners[k] < SHARED || owners[k] >= firm->blocks.names.count)
            error_set(&firm->error, STATUS_INPUT, "the owner of %s is no division",
                      names_get(names, k));
    return COPY(owners, names->count);
}

static void take_divisions(const hierplan_arrays *a, hierplan_firm *firm)
{
    Names given = {0}, keys = {0};
    if (take_names(a->division_names, a->divisions, &given, &firm->error))
        for (int d = 0; d < a->divisions; d++)
            blocks_find_or_add(&firm->blocks, &keys, word_of(names_get(&given, d)));
    names_free(&given);
    names_free(&keys);
    firm->blocks.of_column = take_owners(a->owner, &firm->whole.columns, firm);
    if (a->row_owner)
        firm->blocks.of_row = take_owners(a->row_owner, &firm->whole.rows, firm);
    else
        blocks_follow_columns(&firm->blocks, &firm->whole);
}

static void take_arrays(void *context)
{
    const hierplan_arrays *a = ((Intake *)context)->arrays;
    hierplan_firm *firm = ((Intake *)context)->firm;
    Model *model = &firm->whole;
    firm->is_whole = true;
    if (!a || !is_complete(a)) {
        error_set(&firm->error, STATUS_INPUT, "an array is missing, or a count is out of range");
        return;
    }
    model->maximise = a->sense == HIERPLAN_MAXIMISE;
    model->constant = a->constant;
    Draft draft = {.model = model, .path = "the objective", .error = &firm->error};
    bool ok = take_names(a->row_names, a->rows, &model->rows, &firm->error) &&
              take_names(a->variable_names, a->variables, &model->columns, &firm->error) &&
              take_numbers(a, &draft);
    if (draft_finish(&draft, ok) && a->divisions > 0)
        take_divisions(a, firm);
}

hierplan_firm *hierplan_firm_of_arrays(const hierplan_arrays *arrays)
{
    hierplan_firm *firm = hierplan_firm_create(arrays ? arrays->sense : HIERPLAN_MINIMISE);
    if (firm && firm->error.status == STATUS_OK)
        shielded(take_arrays, &(Intake){.arrays = arrays, .firm = firm}, &firm->error);
    return firm;
}

static int place_of(const Names *names, const Names *own, int k)
{
    return names_find((Names *)names, word_of(names_get(own, k)));
}

/* A linking variable has a copy in several divisions, and their reduced costs add up. */
static void add_party(const PartyOutput *party, const Model *model, double *values,
                      double *reduced_costs, double *prices)
{
    for (int k = 0; k < party->variables.count; k++) {
        int j = place_of(&model->columns, &party->variables, k);
        if (j < 0)
            continue;
        if (party->duals)
            reduced_costs[j] = party->duals[k] + (isnan(values[j]) ? 0 : reduced_costs[j]);
        values[j] = party->value[k];
    }
    for (int k = 0; party->duals && k < party->rows.count; k++) {
        int i = place_of(&model->rows, &party->rows, k);
        if (i >= 0)
            prices[i] = party->duals[party->variables.count + k];
    }
}

void hierplan_solution(const hierplan_result *result, const hierplan_firm *firm, double *values,
                       double *reduced_costs, double *prices)
{
    if (!firm || firm->error.status != STATUS_OK)
        return;
    const Model *model = &firm->whole;
    for (int j = 0; j < model->columns.count; j++)
        values[j] = reduced_costs[j] = NAN;
    for (int i = 0; i < model->rows.count; i++) {
        prices[i] = hierplan_price(result, names_get(&model->rows, i));
        if (range_is_free(model->program.rows[i]) && !isnan(hierplan_objective(result)))
            prices[i] = 0;
    }
    for (int i = 0; result && result->has_joined && i < model->rows.count; i++)
        if (firm_is_shared_name(names_get(&model->rows, i)))
            prices[i] = hierplan_price(result, names_get(&model->rows, i) + strlen(SHARED_PREFIX));
    for (int p = 0; result && p < result->parties.count; p++)
        add_party(&result->party_outputs[p], model, values, reduced_costs, prices);
}
