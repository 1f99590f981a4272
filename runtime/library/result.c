#include "common/base/memory.h"
#include "runtime/library/handles.h"

/* A list fills its index at the first look-up. Here that is done in advance, so that the caller's
 * look-ups change nothing and cannot run out of memory. */
static void index_names(Names *names)
{
    names_find(names, word_of(""));
}

static int look_up(const Names *names, const char *name)
{
    return name ? names_find((Names *)names, word_of(name)) : -1;
}

static void take_prices(hierplan_result *result, const Run *run)
{
    result->objective = run_total(run, run->result.objective);
    result->sense = model_sign(&run->firm->model);
    if (!run_holds_plans(run))
        return;
    result->resources = names_copy(&run->firm->model.rows);
    result->prices = NEW(double, result->resources.count);
    for (int i = 0; i < result->resources.count; i++)
        result->prices[i] = run_in_sense(run, run->result.prices[i]);
}

static void take_own_prices(hierplan_result *result, json_t *books, bool maximise)
{
    json_t *charges = json_object_get(books, "charges"), *charge = NULL;
    const char *resource = NULL;
    result->has_joined = true;
    result->sense = maximise ? -1 : 1;
    result->prices = NEW(double, json_object_size(charges));
    json_object_foreach (charges, resource, charge)
        result->prices[names_add(&result->resources, word_of(resource))] =
            0 - result->sense * json_number_value(charge);
}

void result_take_run(hierplan_result *result, Run *run, bool is_central)
{
    result->is_near = run->result.is_near;
    if (is_central) {
        buffer_puts(&result->message, buffer_text(&run->result.message));
        take_prices(result, run);
    }
    for (PartyOutput *party_output = run->party_outputs;
         party_output < run->party_outputs + run->parties; party_output++) {
        if (!party_output->value)
            continue;
        if (party_output->books)
            take_own_prices(result, party_output->books, run->firm->model.maximise);
        index_names(&party_output->variables);
        GROW(result->party_outputs, result->parties.count);
        result->party_outputs[names_add(&result->parties, word_of(party_output->name))] =
            *party_output;
        *party_output = (PartyOutput){0};
    }
    index_names(&result->parties);
    index_names(&result->resources);
}

const char *hierplan_message(const hierplan_result *result)
{
    return result ? buffer_text(&result->message) : "out of memory";
}

const char *hierplan_warnings(const hierplan_result *result)
{
    return result ? buffer_text(&result->warnings) : "";
}

const char *hierplan_json(const hierplan_result *result)
{
    return result ? buffer_text(&result->json) : "";
}

int hierplan_is_near(const hierplan_result *result)
{
    return result && result->is_near;
}

double hierplan_objective(const hierplan_result *result)
{
    return result ? result->objective : NAN;
}

double hierplan_price(const hierplan_result *result, const char *resource)
{
    int row = result && result->prices ? look_up(&result->resources, resource) : -1;
    return row < 0 ? NAN : result->prices[row];
}

static const char *name_at(const Names *names, int index)
{
    return index >= 0 && index < names->count ? names_get(names, index) : NULL;
}

const char *hierplan_party(const hierplan_result *result, int index)
{
    return result ? name_at(&result->parties, index) : NULL;
}

static const PartyOutput *party_output_of(const hierplan_result *result, const char *party)
{
    int at = result && result->party_outputs ? look_up(&result->parties, party) : -1;
    return at < 0 ? NULL : &result->party_outputs[at];
}

const char *hierplan_variable(const hierplan_result *result, const char *party, int index)
{
    const PartyOutput *party_output = party_output_of(result, party);
    return party_output ? name_at(&party_output->variables, index) : NULL;
}

double hierplan_value(const hierplan_result *result, const char *party, const char *variable)
{
    const PartyOutput *party_output = party_output_of(result, party);
    int j = party_output ? look_up(&party_output->variables, variable) : -1;
    return j < 0 ? NAN : party_output->value[j];
}

double hierplan_period_value(const hierplan_result *result, int period, const char *party,
                             const char *variable)
{
    const PartyOutput *party_output = party_output_of(result, party);
    int j = party_output && period >= 1 && period <= party_output->period_count
                ? look_up(&party_output->variables, variable)
                : -1;
    return j < 0 || !party_output->periods[period - 1] ? NAN : party_output->periods[period - 1][j];
}

double hierplan_charge(const hierplan_result *result, const char *resource)
{
    return result ? 0 - result->sense * hierplan_price(result, resource) : NAN;
}

const char *hierplan_margins(const hierplan_result *result, const char *party)
{
    const PartyOutput *party_output = party_output_of(result, party);
    return party_output ? buffer_text(&party_output->margins) : "";
}

const char *hierplan_accounts(const hierplan_result *result, const char *party)
{
    const PartyOutput *party_output = party_output_of(result, party);
    return party_output ? buffer_text(&party_output->accounts) : "";
}

const char *hierplan_audit(const hierplan_result *result)
{
    return result ? buffer_text(&result->audit) : "";
}

const char *hierplan_page(const hierplan_result *result)
{
    return result ? buffer_text(&result->page) : "";
}

void hierplan_result_free(hierplan_result *result)
{
    if (!result)
        return;
    for (int i = 0; i < result->parties.count; i++)
        party_output_free(&result->party_outputs[i]);
    free(result->party_outputs);
    free(result->prices);
    names_free(&result->parties);
    names_free(&result->resources);
    buffer_free(&result->message);
    buffer_free(&result->warnings);
    buffer_free(&result->json);
    buffer_free(&result->audit);
    buffer_free(&result->page);
    free(result);
}
