/* Two proposals that differ by one activity differ in
 * cost and use by that activity's, so the quotient is its cost for a unit of the resource. */
#include "common/base/memory.h"
#include "common/model/tolerance.h"
#include "report/audit/auditor.h"

enum { MOST_COMPARED = 200, MOST_RATES = 60, MOST_MOVED = 3 };

void rates_learn(Proposals *seen, const Proposal *proposal)
{
    if (seen->count == MOST_COMPARED)
        return;
    for (int k = 0; k < seen->count; k++)
        if (proposal_is_same(proposal, &seen->items[k]))
            return;
    APPEND(seen->items, seen->count,
           (Proposal){proposal->ray, proposal->cost, sparse_copy(&proposal->use)});
}

static bool is_listed(const json_t *rates, const char *resource, double rate)
{
    for (size_t i = 0; i < json_array_size(rates); i++) {
        const json_t *item = json_array_get(rates, i);
        if (strcmp(json_text_at(item, "resource"), resource) == 0 &&
            fabs(json_number_at(item, "rate") - rate) <= TOL_TIE * fabs(rate))
            return true;
    }
    return false;
}

static void add_rate(json_t *rates, const RateSearch *search, double cost, const Sparse *step,
                     Entry use)
{
    const char *name = names_get(search->resources, use.index);
    if (!isfinite(cost / use.value) || is_listed(rates, name, cost / use.value))
        return;
    json_t *rate = json_pack("{ss sf sf sf si}", "resource", name, "rate", cost / use.value,
                             "objective", cost, "use", use.value, "resources_moved", step->count);
    if (search->sums) {
        int party = sum_reader_pin(search->sums, step);
        json_put(rate, "pinned_on",
                 party == CENTRAL ? json_null() : json_string(search->party_names[party]));
    }
    json_array_append_new(rates, rate);
}

/* Lists the rates of the step from one proposal to another, if it moves so many resources. */
static void add_step(json_t *rates, const RateSearch *search, const Proposal *from,
                     const Proposal *to, int moved)
{
    if (json_array_size(rates) >= MOST_RATES || abs(to->use.count - from->use.count) > moved)
        return;
    double cost = search->sign * clean_difference(to->cost, from->cost);
    Sparse step = sparse_difference(&to->use, &from->use);
    if (cost != 0 && step.count == moved && sparse_fits(&step, search->resources->count))
        FOR_ENTRIES (e, step)
            add_rate(rates, search, cost, &step, *e);
    sparse_free(&step);
}

/* The fewer resources a step moves, the likelier it is one activity. Those come first. */
json_t *rates_find(const Proposals *seen, const RateSearch *search)
{
    static const Proposal nothing = {0};
    json_t *rates = json_array();
    for (int moved = 1; moved <= MOST_MOVED; moved++) {
        for (const Proposal *to = seen->items; to && to < seen->items + seen->count; to++) {
            add_step(rates, search, &nothing, to, moved);
            for (const Proposal *from = seen->items; from < to; from++)
                if (!from->ray && !to->ray)
                    add_step(rates, search, from, to, moved);
        }
    }
    return rates;
}
