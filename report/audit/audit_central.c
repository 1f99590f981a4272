/* What the central unit learned of each division. */
#include "common/base/memory.h"
#include "common/model/program.h"
#include "report/audit/auditor.h"

/* The points of a division's cost-and-use set that it has shown. */
typedef struct {
    Glossary glossary;
    int points, rays;
    int margins;            /* sets of marginal prices */
    int slopes, directions; /* how many matrices, and how many vectors of L_j */
    int edges, limits;      /* of all its crossovers */
    int limits_now;         /* of the present one */
    Range cost, *use;       /* over the points; the use by resource */
    bool disclosed, reported;
    bool open_ties; /* under protocol 1, the second objective was no secret */
    Forecast forecast;
    Proposals costed;
} Outline;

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

/* `priced` says that the proposals carry the firm's own costs, not those that break ties. */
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

static void learn(Outline *outline, const Message *message, double sign, bool priced)
{
    glossary_learn(&outline->glossary, message);
    if (message->type == MESSAGE_JOIN) {
        free(outline->use);
        outline->use = NEW(Range, message->join.resources.count);
    }
    outline->slopes += message->type == MESSAGE_RESPONSE && message->response.slopes.count > 0;
    if (message->type == MESSAGE_DIRECTIONS)
        outline->directions += message->directions.directions.count;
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

static json_t *outline_json(const Outline *outline, const char *name, int most)
{
    json_t *use = json_object();
    for (int i = 0; outline->points > 0 && i < outline->glossary.resources.count && i < most; i++)
        json_put(use, names_get(&outline->glossary.resources, i), range_json(outline->use[i]));
    return json_pack("{ss si si si so so sb si si si si}", "name", name, "resources",
                     outline->glossary.resources.count, "points", outline->points, "rays",
                     outline->rays, "objective",
                     outline->points > 0 ? range_json(outline->cost) : json_null(), "use", use,
                     "whole_model", outline->disclosed, "slopes", outline->slopes, "directions",
                     outline->directions, "edges", outline->edges, "limits", outline->limits);
}

static void conclude_from_discovery(json_t *entry, const Outline *all)
{
    if (all->margins > 0)
        audit_say(entry, "can_deduce",
                  "From %d sets of marginal prices, what one more unit of each resource is worth "
                  "to a division. That is the unit cost or margin of its last activity, exactly. A "
                  "quota that it cannot meet draws a cut, which is a sum of its private limits and "
                  "can be one of them alone.",
                  all->margins);
    if (all->slopes > 0)
        audit_say(entry, "can_deduce",
                  "From %d sets of slopes, how each division's use answers every price, and so in "
                  "what proportions it can trade one resource for another. For a division with few "
                  "activities those are its recipes. The slopes also show which resources its "
                  "private rows tie together, and its demands trace the way to its plan.",
                  all->slopes);
    if (all->edges > 0)
        audit_say(entry, "can_deduce",
                  "From %d edges, the exact cost and use of changing one activity while others "
                  "follow. An edge's range is how far that activity is from its bounds, so the two "
                  "ends give its capacity, in a unit that is a power of two.",
                  all->edges);
    if (all->limits > 0)
        audit_say(
            entry, "can_deduce",
            "From %d limits, how far the edges can go before a private bound is met. Each is a "
            "combination of the division's private rows, without names, and can be one of them "
            "alone. With the edges they are its exact model near its plan.",
            all->limits);
    if (all->directions > 0)
        audit_say(entry, "can_deduce",
                  "%d directions in which a division's use can move at no loss. Along each, the "
                  "prices give its cost exactly.",
                  all->directions);
}

static void conclude(json_t *entry, const Outline *all)
{
    audit_say(entry, "can_deduce", "Which resources each division touches.");
    if (all->disclosed) {
        audit_say(
            entry, "can_deduce",
            "Everything: the divisions sent it their whole models, with A_j, d_j, costs and names, "
            "and it solved for their plans.");
        return;
    }
    if (all->points + all->rays > 0)
        audit_say(
            entry, "can_deduce",
            "%d points and %d rays of the divisions' cost-and-use sets. Every mixture of a "
            "division's "
            "points is within its means, so they outline what it can do, and a point can equal a "
            "private limit exactly.",
            all->points, all->rays);
    conclude_from_discovery(entry, all);
    if (all->reported)
        audit_say(
            entry, "can_deduce",
            "Each division's final cost and use, and so every remainder that passed between them.");
    if (all->edges == 0)
        audit_say(entry, "never_saw", "The divisions' private constraints A_j and limits d_j.");
    if (all->open_ties)
        audit_say(
            entry, "can_deduce",
            "Perhaps whole plans x_j: under protocol 1 it could compute the second objective.");
    audit_say(entry, "never_saw", "The names of their variables and private rows.");
    audit_say(
        entry, "can_deduce",
        "Costs. A proposal's cost over its use, or the same for the difference of two, is often "
        "the unit cost of one activity; the rates are listed. A final price is often one too.");
    audit_say(entry, "can_deduce",
              "No message holds a plan x_j, but where one activity alone uses a resource, the use "
              "is its level.");
}

static void add_up(Outline *all, const Outline *outline)
{
    all->points += outline->points;
    all->slopes += outline->slopes;
    all->directions += outline->directions;
    all->edges += outline->edges;
    all->limits += outline->limits;
    all->margins += outline->margins;
    all->rays += outline->rays;
    all->disclosed |= outline->disclosed;
    all->reported |= outline->reported;
}

void audit_central(const Auditor *auditor, const Transcript *transcript, json_t *entry)
{
    Outline *outlines = NEW(Outline, auditor->parties), all = {0};
    bool maximise = false, priced = true, old = false;
    for (int r = 0; r < transcript->count; r++) {
        Message message = transcript_message(transcript, r);
        maximise |= message.type == MESSAGE_INVITE && message.invite.maximise;
        old |= message.type == MESSAGE_INVITE && message.invite.version == 1;
        all.open_ties |= old && message.type == MESSAGE_TIED;
        forecast_learn(&outlines[message.from == CENTRAL ? message.to : message.from].forecast,
                       &message);
        priced = message.type == MESSAGE_CONFINE || message.type == MESSAGE_REPLAN ||
                 (priced && message.type != MESSAGE_TIE_BREAK);
        if (!transcript->records[r].sent)
            learn(&outlines[message.from], &message, maximise ? -1 : 1, priced);
        message_free(&message);
    }
    json_t *divisions = json_array();
    for (int party = 1; party < auditor->parties; party++) {
        Outline *outline = &outlines[party];
        bool shown = party <= auditor->scope.entries;
        json_t *prediction = forecast_finish(&outline->forecast, shown);
        if (shown) {
            json_array_append_new(
                divisions, outline_json(outline, auditor->names[party], auditor->scope.entries));
            json_put(json_array_get(divisions, (size_t)party - 1), "prediction", prediction);
            json_put(
                json_array_get(divisions, (size_t)party - 1), "rates",
                rates_finish(&outline->costed, &outline->glossary.resources, maximise ? -1 : 1));
        }
        proposals_free(&outline->costed);
        add_up(&all, outline);
        glossary_free(&outline->glossary);
        free(outline->use);
    }
    free(outlines);
    json_put(entry, "knows",
             json_pack("{ss so}", "sense", maximise ? "max" : "min", "divisions", divisions));
    conclude(entry, &all);
}
