#include "report/audit/outline.h"

#include "common/base/memory.h"
#include "common/model/program.h"
#include "proto/seal/summand.h"

static void stretch(Range *range, double value, bool first)
{
    *range = first ? (Range){value, value} : range_join(*range, (Range){value, value});
}

static void add_point(Outline *outline, double cost, const Sparse *use)
{
    bool first = outline->points++ == 0;
    stretch(&outline->cost, cost, first);
    for (int i = 0; i < outline->glossary.resources.count; i++)
        stretch(&outline->use[i], sparse_at(use, i), first);
}

static void learn_proposals(Outline *outline, const Proposals *proposals, double sign, bool priced)
{
    for (int k = 0; k < proposals->count; k++) {
        const Proposal *proposal = &proposals->items[k];
        if (priced)
            rates_learn(&outline->costed, proposal);
        if (proposal->ray)
            outline->rays++;
        else
            add_point(outline, priced ? sign * proposal->cost : outline->cost.lower,
                      &proposal->use);
    }
}

/* An edge is a step, as a ray is. Each answer lists all the limits of its crossover. */
static void learn_edges(Outline *outline, const Edges *news, double sign, bool priced)
{
    for (int k = 0; priced && k < news->edges.count; k++) {
        Proposal step = news->edges.items[k];
        step.ray = true;
        rates_learn(&outline->costed, &step);
    }
    if (news->rest.count > 0)
        outline->limits_now = 0;
    if (news->limits.count > outline->limits_now) {
        outline->limits += news->limits.count - outline->limits_now;
        outline->limits_now = news->limits.count;
    }
    outline->edges += news->edges.count;
    learn_proposals(outline, &news->plan, sign, priced);
}

void outline_learn(Outline *outline, const Message *message, double sign, bool priced)
{
    glossary_learn(&outline->glossary, message);
    if (message->type == MESSAGE_JOIN) {
        free(outline->use);
        outline->use = NEW(Range, message->join.resources.count);
    }
    outline->slopes += message->type == MESSAGE_RESPONSE && message->response.slopes.count > 0;
    if (message->type == MESSAGE_DIRECTIONS)
        outline->directions += message->directions.directions.count;
    if (message->type == MESSAGE_TERM || message->type == MESSAGE_REPORT_TERM) {
        outline->terms++;
        outline->readable += term_readable_amounts(&message->term);
    }
    if (message->type == MESSAGE_SUMMAND) {
        outline->terms++;
        outline->readable += summand_readable_amounts(&message->summand);
    }
    outline->usages += message->type == MESSAGE_USAGE || message->type == MESSAGE_SOFTNESS ||
                       message->type == MESSAGE_PULLED;
    outline->margins += message->type == MESSAGE_VALUATION;
    outline->disclosed |= message->type == MESSAGE_MODEL;
    if (message->type == MESSAGE_PROPOSALS)
        learn_proposals(outline, &message->proposals.proposals, sign, priced);
    if (message->type == MESSAGE_EDGES)
        learn_edges(outline, &message->edges, sign, priced);
    if (message->type == MESSAGE_REPORT && message->report.ending != ENDING_VOID &&
        message->report.ending != ENDING_NO_PLAN) {
        add_point(outline, sign * message->report.cost, &message->report.use);
        outline->reported = true;
    }
}

static json_t *range_json(Range range)
{
    return json_pack("[ff]", range.lower + 0, range.upper + 0);
}

json_t *outline_json(const Outline *outline, const char *name, int most)
{
    json_t *use = json_object();
    for (int i = 0; outline->points > 0 && i < outline->glossary.resources.count && i < most; i++)
        json_put(use, names_get(&outline->glossary.resources, i), range_json(outline->use[i]));
    return json_pack("{ss si si si so so sb si si si si si si}", "name", name, "resources",
                     outline->glossary.resources.count, "points", outline->points, "rays",
                     outline->rays, "objective",
                     outline->points > 0 ? range_json(outline->cost) : json_null(), "use", use,
                     "whole_model", outline->disclosed, "slopes", outline->slopes, "directions",
                     outline->directions, "edges", outline->edges, "limits", outline->limits,
                     "terms", outline->terms, "readable_amounts", outline->readable);
}

void outline_free(Outline *outline)
{
    json_decref(forecast_finish(&outline->forecast, false));
    proposals_free(&outline->costed);
    price_path_free(&outline->path);
    glossary_free(&outline->glossary);
    free(outline->use);
}
