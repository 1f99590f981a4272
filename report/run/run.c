#include "report/run/run.h"

#include "common/base/memory.h"
#include "common/input/firm/firm.h"
#include "common/model/rule.h"

void party_output_free(PartyOutput *party_output)
{
    free(party_output->name);
    names_free(&party_output->variables);
    names_free(&party_output->rows);
    free(party_output->duals);
    free(party_output->value);
    free(party_output->revised_price);
    for (int t = 0; t < party_output->period_count; t++)
        free(party_output->periods[t]);
    free((void *)party_output->periods);
    buffer_free(&party_output->changes);
    buffer_free(&party_output->transcript);
    buffer_free(&party_output->times);
    buffer_free(&party_output->margins);
    buffer_free(&party_output->market);
    buffer_free(&party_output->accounts);
    buffer_free(&party_output->trade);
    buffer_free(&party_output->statement);
    json_decref(party_output->books);
    buffer_free(&party_output->provenance);
    *party_output = (PartyOutput){0};
}

void run_free(Run *run)
{
    result_free(&run->result);
    json_decref(run->provenance);
    ledger_free(&run->ledger);
    for (int party = 0; party < run->parties; party++)
        party_output_free(&run->party_outputs[party]);
    free(run->party_outputs);
}

bool firm_is_small(const Firm *firm)
{
    return firm->divisions.count <= 8 && firm->model.rows.count <= 10;
}

const char *run_party_name(const Run *run, int party)
{
    return party == CENTRAL ? CENTRAL_NAME : names_get(&run->firm->divisions, party - 1);
}

char *run_label(const Settings *settings)
{
    Buffer label = {0};
    if (settings->claims)
        buffer_puts(&label, "claim-");
    if (settings->sealed)
        buffer_puts(&label, "sealed-");
    if (settings->rule)
        buffer_printf(&label, "%s-", settings->rule->name);
    if (settings->central == CENTRAL_INFORMED)
        buffer_puts(&label, "informed-");
    if (settings->is_rival)
        buffer_puts(&label, "columns-");
    if (discovery_has((int)settings->discovery, IS_EXTRA))
        buffer_printf(&label, "%s-", discovery_names[settings->discovery]);
    buffer_puts(&label, method_names[settings->method]);
    if (settings->method == METHOD_HIERARCHICAL)
        buffer_printf(&label, "-ties-%s", ties_names[settings->ties]);
    if (settings->route != ROUTE_CHAIN)
        buffer_printf(&label, "-%s", route_names[settings->route]);
    if (settings->settled == SETTLED_BY_PAPER)
        buffer_puts(&label, "-settled-paper");
    if (settings->remainders == REMAINDERS_MASKED && !settings->sealed)
        buffer_puts(&label, "-masked");
    if (settings->simulation.repair == REPAIR_LAP)
        buffer_puts(&label, "-lap");
    return label.data;
}

const char *run_status(const Run *run)
{
    return run->result.is_near ? "near" : status_name(run->result.status);
}

const char *run_outcome(const Run *run)
{
    return run->result.stopped ? "stopped" : run_status(run);
}

const char *run_discovery(const Run *run)
{
    if (run->settings.central == CENTRAL_INFORMED)
        return NULL;
    if (run->settings.rule)
        return run->settings.rule->name;
    if (run->result.search.discovery != DISCOVERY_AUTO)
        return discovery_names[run->result.search.discovery];
    /* The run ended before its first round. */
    DiscoveryKind wanted = run->settings.discovery;
    return discovery_names[wanted == DISCOVERY_AUTO ? DISCOVERY_DANTZIG_WOLFE : wanted];
}

double run_in_sense(const Run *run, double value)
{
    return value == 0 ? 0 : model_sign(&run->firm->model) * value;
}

double run_total(const Run *run, double value)
{
    return run_in_sense(run, value) + run->firm->model.constant;
}

Range run_bounds(const Run *run, Range bounds)
{
    Range total = {run_total(run, bounds.lower), run_total(run, bounds.upper)};
    return run->firm->model.maximise ? (Range){total.upper, total.lower} : total;
}

int run_tie_break_rounds(const Run *run)
{
    int count = 0;
    for (int r = 0; r < run->result.search.round_count; r++)
        count += run->result.search.rounds[r].tie_break;
    return count;
}

int run_undictated_divisions(const Run *run)
{
    int count = 0;
    for (int d = 0; run_has_plans(run) && d < run->result.division_count; d++)
        count += result_dictated_to(&run->result.divisions[d]) == 0;
    return count;
}

/* A single weight of 1 is no independent number, but it leaves the division no choice. */
int run_free_divisions(const Run *run)
{
    return run->settings.method == METHOD_DANTZIG_WOLFE ? 0 : run_undictated_divisions(run);
}

int run_roles(const Run *run)
{
    int count = 0;
    for (int d = 0; d < run->result.division_count; d++)
        FOR_LABELS (e, run->result.divisions[d].touches)
            count += e->value != ROLE_PRICED;
    return count;
}

int run_remembered(const Run *run)
{
    int count = 0;
    for (int d = 0; d < run->result.division_count; d++)
        count += run->result.divisions[d].remembered;
    return count;
}

bool run_has_plans(const Run *run)
{
    return !isnan(run->result.objective);
}

bool run_holds_plans(const Run *run)
{
    return run_has_plans(run) ||
           (run->result.status == STATUS_LIMIT && !isnan(run->result.best_objective));
}

double run_best_gap(const Run *run)
{
    double best = run->result.best_objective;
    double gap = larger(best - run->result.bounds.lower, 0) / fabs(run_total(run, best));
    return isfinite(gap) && !isnan(best) ? gap : NAN;
}

bool run_has_network(const Run *run)
{
    return run->network.latency > 0 || isfinite(run->network.bandwidth);
}

json_t *run_by_row(const Run *run, const Sparse *vector)
{
    json_t *object = json_object();
    FOR_ENTRIES (e, *vector)
        json_put(object, names_get(&run->firm->model.rows, e->index), json_finite(e->value));
    return object;
}
