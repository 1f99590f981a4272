/* Costs are not secret from the central unit. Two proposals that differ by one activity differ in
 * cost and use by that activity's, so the quotient is its cost for a unit of the resource. */
#include "common/base/memory.h"
#include "common/model/tolerance.h"
#include "report/audit/auditor.h"

enum { MOST_COMPARED = 40, MOST_RATES = 60, MOST_MOVED = 3 };

void rates_learn(Proposals *seen, const Proposal *proposal)
{
    if (seen->count < MOST_COMPARED)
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

/* Lists the rates of the step from one proposal to another, if it moves so many resources. */
static void add_step(json_t *rates, const Proposal *from, const Proposal *to, int moved,
                     const Names *resources, double sign)
{
    double cost = sign * clean_difference(to->cost, from->cost);
    Sparse step = sparse_difference(&to->use, &from->use);
    for (int k = 0; cost != 0 && step.count == moved && k < moved; k++) {
        Entry e = step.entries[k];
        if (e.index >= resources->count || json_array_size(rates) >= MOST_RATES)
            break;
        const char *name = names_get(resources, e.index);
        if (isfinite(cost / e.value) && !is_listed(rates, name, cost / e.value))
            json_array_append_new(rates, json_pack("{ss sf sf sf si}", "resource", name, "rate",
                                                   cost / e.value, "objective", cost, "use",
                                                   e.value, "resources_moved", moved));
    }
    sparse_free(&step);
}

/* The fewer resources a step moves, the likelier it is one activity. Those come first. */
json_t *rates_finish(Proposals *seen, const Names *resources, double sign)
{
    static const Proposal nothing = {0};
    json_t *rates = json_array();
    for (int moved = 1; moved <= MOST_MOVED; moved++) {
        for (const Proposal *to = seen->items; to && to < seen->items + seen->count; to++) {
            add_step(rates, &nothing, to, moved, resources, sign);
            for (const Proposal *from = seen->items; from < to; from++)
                if (!from->ray && !to->ray)
                    add_step(rates, from, to, moved, resources, sign);
        }
    }
    proposals_free(seen);
    return rates;
}
