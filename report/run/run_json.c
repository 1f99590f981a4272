/* A run as JSON. */
#include "common/base/memory.h"
#include "common/base/number.h"
#include "report/run/accounts.h"
#include "report/run/accuracy.h"
#include "report/study/periods.h"

static const char *row_name(const Run *run, int row)
{
    return names_get(&run->firm->model.rows, row);
}

static json_t *prices_json(const Run *run)
{
    json_t *prices = json_object();
    for (int i = 0; run->result.prices && i < run->firm->model.rows.count; i++)
        json_put(prices, row_name(run, i), json_finite(run_in_sense(run, run->result.prices[i])));
    return prices;
}

static json_t *order_json(const Run *run)
{
    json_t *order = json_array();
    for (int k = 0; run->result.delegation.order && k < run->result.division_count; k++)
        json_array_append_new(
            order, json_string(run_party_name(run, run->result.delegation.order[k] + 1)));
    return order;
}

static json_t *resources_json(const Run *run)
{
    json_t *resources = json_array();
    Total *used =
        run_holds_plans(run) ? result_total_use(&run->result, &run->firm->model.program) : NULL;
    for (int i = 0; i < run->firm->model.rows.count; i++) {
        Range range = run->firm->model.program.rows[i];
        json_array_append_new(
            resources,
            json_pack("{ss so so so so}", "name", row_name(run, i), "used",
                      json_finite(used ? total_clean(used[i]) : NAN), "lower",
                      json_finite(range.lower), "upper", json_finite(range.upper), "start",
                      json_finite(run->result.delegation.order
                                      ? sparse_at(&run->result.delegation.start, i)
                                      : NAN)));
    }
    free(used);
    return resources;
}

static json_t *division_json(const Run *run, int d)
{
    const DivisionResult *division = &run->result.divisions[d];
    json_t *roles = json_object();
    FOR_LABELS (e, division->touches)
        json_put(roles, row_name(run, e->index), json_string(role_names[e->value]));
    json_t *goal_rows = json_array();
    FOR_ENTRIES (e, division->goals)
        json_array_append_new(goal_rows, json_string(row_name(run, e->index)));
    json_t *own = json_pack("{ss si si si si si si si so so}", "name", run_party_name(run, d + 1),
                            "r", division->r, "m0", division->m0, "goals", division->goals.count,
                            "tie_goals", division->tie_goals, "weights", division->weights,
                            "remembered", division->remembered, "rank", run->rank_of[d + 1],
                            "roles", roles, "goal_rows", goal_rows);
    if (run->settings.sealed)
        return own;
    json_put(own, "objective",
             json_finite(run_has_plans(run) ? run_in_sense(run, division->cost) : NAN));
    json_put(own, "goal_values", run_by_row(run, &division->goals));
    json_put(own, "use", run_by_row(run, &division->use));
    return own;
}

static json_t *progress_json(const Run *run)
{
    json_t *rounds = json_array();
    for (int r = 0; r < run->result.search.round_count; r++) {
        const Round *round = &run->result.search.rounds[r];
        Range bounds = run_bounds(run, round->bounds);
        json_t *prices = json_array();
        for (int i = 0; round->priced && i < TRACKED_PRICES && i < run->firm->model.rows.count; i++)
            json_array_append_new(prices, json_finite(run_in_sense(run, round->prices[i])));
        json_t *entry = json_pack("{so so sI sb so so}", "lower", json_finite(bounds.lower),
                                  "upper", json_finite(bounds.upper), "bytes",
                                  (json_int_t)round->bytes, "tie_break", round->tie_break, "prices",
                                  prices, "estimate", json_finite(round->estimate.gap));
        if (round->kind == ROUND_ADMM) {
            json_put(entry, "worst_row", json_finite(number_shorten(round->estimate.worst_row, 8)));
            json_put(entry, "price_change",
                     json_finite(number_shorten(round->estimate.price_change, 8)));
        }
        if (round->plan.is_known && run->result.status == STATUS_OK) {
            json_put(entry, "distance", json_finite(accuracy_distance(run, round->plan)));
            json_put(entry, "miss", json_finite(round->plan.miss));
        }
        json_array_append_new(rounds, entry);
    }
    return rounds;
}

static json_t *tally_json(Tally tally)
{
    return json_pack("{sI sI}", "messages", (json_int_t)tally.messages, "bytes",
                     (json_int_t)tally.bytes);
}

/* [sender, receiver, messages, bytes], with parties by number. */
static json_t *links_json(const Ledger *ledger)
{
    json_t *links = json_array();
    Tally sum = {0, 0};
    for (int f = 0; f < ledger->flow_count; f++) {
        const Flow *flow = &ledger->flows[f];
        sum = (Tally){sum.messages + flow->tally.messages, sum.bytes + flow->tally.bytes};
        if (f + 1 < ledger->flow_count && flow[1].from == flow->from && flow[1].to == flow->to)
            continue;
        json_array_append_new(links, json_pack("[ii II]", flow->from, flow->to,
                                               (json_int_t)sum.messages, (json_int_t)sum.bytes));
        sum = (Tally){0, 0};
    }
    return links;
}

static json_t *traffic_json(const Run *run)
{
    const Ledger *ledger = &run->ledger;
    json_t *traffic = tally_json(ledger->total), *phases = json_object();
    for (int phase = 0; phase < PHASE_COUNT; phase++)
        json_put(phases, phase_names[phase], tally_json(ledger->phases[phase]));
    json_put(traffic, "mpi_bytes", json_integer(ledger->mpi_bytes));
    json_put(traffic, "central_bytes", json_integer(ledger->central_bytes));
    json_put(traffic, "longest_chain", json_integer(ledger->longest_chain));
    json_put(traffic, "network_seconds",
             json_finite(run_has_network(run) ? ledger->network_seconds : NAN));
    json_put(traffic, "complete", json_boolean(ledger->complete));
    json_put(traffic, "phases", phases);
    json_put(traffic, "links", links_json(ledger));
    return traffic;
}

static json_t *residuals_json(const Run *run)
{
    Residuals r = run_has_plans(run) ? run->result.residuals : (Residuals){NAN, NAN, NAN};
    return json_pack("{so so so}", "shared", json_finite(r.shared), "private",
                     json_finite(r.private_rows), "gap", json_finite(r.gap));
}

static void put_settings(const Run *run, json_t *root)
{
    const Settings *settings = &run->settings;
    bool hierarchical = settings->method == METHOD_HIERARCHICAL;
    char *label = run_label(settings);
    json_put(root, "model", json_text(run->model));
    json_put(root, "sense", json_string(run->firm->model.maximise ? "max" : "min"));
    json_put(root, "label", json_string(label));
    json_put(root, "method", json_string(method_names[settings->method]));
    json_put(root, "ties", hierarchical ? json_string(ties_names[settings->ties]) : json_null());
    json_put(root, "route", hierarchical ? json_string(route_names[settings->route]) : json_null());
    json_put(root, "settled",
             hierarchical ? json_string(settled_names[settings->settled]) : json_null());
    json_put(root, "remainders",
             hierarchical ? json_string(remainders_names[settings->remainders]) : json_null());
    json_put(root, "discovery", run_discovery(run) ? json_string(run_discovery(run)) : json_null());
    DiscoveryKind for_ties = run->result.search.tie_discovery;
    json_put(root, "tie_discovery",
             for_ties == DISCOVERY_AUTO ? json_null() : json_string(discovery_names[for_ties]));
    json_put(root, "central", json_string(central_names[settings->central]));
    json_put(root, "sealed", json_boolean(settings->sealed));
    json_put(root, "ranks", json_integer(run->ranks));
    json_put(root, "isolated", json_boolean(run->isolated));
    free(label);
}

static void put_economics(const Run *run, json_t *root)
{
    const Result *result = &run->result;
    Sparse v = result->prices ? sparse_from_dense(result->prices, run->firm->model.rows.count)
                              : (Sparse){0};
    json_put(root, "prices", prices_json(run));
    json_put(root, "charges", result->prices ? charges_json(run, &v) : json_object());
    json_put(root, "accounts", accounts_json(run));
    sparse_free(&v);
    bool has_best = run_holds_plans(run) && !run_has_plans(run);
    json_put(root, "best_plan",
             has_best ? json_pack("{so so}", "objective",
                                  json_finite(run_total(run, result->best_objective)), "gap",
                                  json_finite(run_best_gap(run)))
                      : json_null());
}

static void put_gap(const Run *run, json_t *root)
{
    const Result *result = &run->result;
    bool is_known = result->status == STATUS_OK;
    double gap = result->gap > 0 ? result->gap / fabs(run_total(run, result->objective)) : 0;
    json_put(root, "gap", json_finite(is_known ? gap : NAN));
    json_put(root, "bound_proved", json_boolean(is_known));
}

json_t *run_json(const Run *run)
{
    const Result *result = &run->result;
    Range bounds = run_bounds(run, result->bounds);
    json_t *root = json_object(), *divisions = json_array();
    for (int d = 0; d < result->division_count; d++)
        json_array_append_new(divisions, division_json(run, d));
    json_put(root, "format", json_integer(RESULT_FORMAT));
    json_put(root, "status", json_string(run_status(run)));
    if (run->provenance)
        json_object_update(root, run->provenance);
    if (run->settings.gap > 0)
        put_gap(run, root);
    json_put(root, "objective", json_finite(run_total(run, result->objective)));
    json_put(root, "bounds",
             json_pack("{so so}", "lower", json_finite(bounds.lower), "upper",
                       json_finite(bounds.upper)));
    json_put(root, "residuals", residuals_json(run));
    json_put(root, "message", json_text(buffer_text(&result->message)));
    json_put(root, "recovery",
             result->recovery.size > 0 ? json_text(result->recovery.data) : json_null());
    json_put(root, "stopped", json_boolean(result->stopped));
    json_put(root, "fallbacks", json_integer(result->fallbacks));
    put_settings(run, root);
    json_put(root, "rounds", json_integer(result->search.round_count));
    json_put(root, "rule_rounds", json_integer(result->search.rule_rounds));
    json_put(root, "crossover_pivots", json_integer(result->search.crossover_pivots));
    accuracy_put(run, root);
    json_put(root, "tie_break_rounds", json_integer(run_tie_break_rounds(run)));
    json_put(root, "dictated", json_integer(result_dictated(result)));
    json_put(root, "fewest_goals",
             result->delegation.order ? json_integer(result->delegation.fewest_goals)
                                      : json_null());
    json_put(root, "roles", json_integer(run_roles(run)));
    json_put(root, "tie_prices", json_integer(result->delegation.tie_prices));
    json_put(root, "undictated_divisions", json_integer(run_undictated_divisions(run)));
    json_put(root, "withdrawn", json_integer(result->delegation.withdrawn));
    json_put(root, "free_divisions", json_integer(run_free_divisions(run)));
    json_put(root, "remembered", json_integer(run_remembered(run)));
    json_put(root, "seconds", json_real(round(run->seconds * 1e6) / 1e6));
    put_economics(run, root);
    json_put(root, "order", order_json(run));
    json_put(root, "broken", run_by_row(run, &result->broken));
    json_put(root, "resources", resources_json(run));
    json_put(root, "divisions", divisions);
    json_put(root, "progress", progress_json(run));
    json_put(root, "traffic", traffic_json(run));
    if (run->observer)
        periods_put(run, root);
    return root;
}

json_t *party_json(const Run *run, const PartyOutput *own)
{
    json_t *root = json_pack("{si so ss ss sb}", "format", RESULT_FORMAT, "division",
                             json_text(own->name), "status", run_status(run), "message",
                             buffer_text(&run->result.message), "sealed", run->settings.sealed);
    if (run->provenance)
        json_object_update(root, run->provenance);
    if (own->books)
        json_object_update(root, own->books);
    truth_put(own->truth, json_object_get(root, "account"));
    return root;
}
