/* What the central unit learned of each division. */
#include "common/base/memory.h"
#include "report/audit/outline.h"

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
    if (all->usages > 0)
        audit_say(entry, "can_deduce",
                  "From %d open answers to ADMM, each division's marginal price of each resource "
                  "in each round. That is the unit cost or margin of its last activity.",
                  all->usages);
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
    all->usages += outline->usages;
    all->rays += outline->rays;
    all->disclosed |= outline->disclosed;
    all->reported |= outline->reported;
}

/* The central unit's transcript, read to its end. */
typedef struct {
    Outline *outlines; /* by party; the central unit's place holds the sum of a sealed run */
    SumReader sums;
    bool maximise, open_ties;
} Reading;

static Reading read_transcript(const Auditor *auditor, const Transcript *transcript)
{
    Reading reading = {.outlines = NEW(Outline, auditor->parties),
                       .sums = sum_reader_create(auditor->parties)};
    bool priced = true, old = false;
    for (int r = 0; r < transcript->count; r++) {
        Message message = transcript_message(transcript, r), whole = {0};
        reading.maximise |= message.type == MESSAGE_INVITE && message.invite.maximise;
        old |= message.type == MESSAGE_INVITE && message.invite.version == 1;
        reading.open_ties |= old && message.type == MESSAGE_TIED;
        Outline *outline = &reading.outlines[message.from == CENTRAL ? message.to : message.from];
        forecast_learn(&outline->forecast, &message);
        price_path_learn(&outline->path, &message);
        priced = message.type == MESSAGE_CONFINE || message.type == MESSAGE_REPLAN ||
                 (priced && message.type != MESSAGE_TIE_BREAK);
        double sign = reading.maximise ? -1 : 1;
        if (!transcript->records[r].sent)
            outline_learn(outline, &message, sign, priced);
        if (auditor->sealed && sum_reader_hear(&reading.sums, &message, &whole)) {
            forecast_learn(&reading.outlines[CENTRAL].forecast, &whole);
            outline_learn(&reading.outlines[CENTRAL], &whole, sign, priced);
        }
        message_free(&whole);
        message_free(&message);
    }
    return reading;
}

void audit_central(const Auditor *auditor, const Transcript *transcript, json_t *entry)
{
    Reading reading = read_transcript(auditor, transcript);
    Outline all = {.open_ties = reading.open_ties};
    double sign = reading.maximise ? -1 : 1;
    json_t *divisions = json_array();
    for (int party = 1; party < auditor->parties; party++) {
        Outline *outline = &reading.outlines[party];
        add_up(&all, outline);
        if (party > auditor->scope.entries)
            continue;
        json_t *known = outline_json(outline, auditor->names[party], auditor->scope.entries);
        json_put(known, "prediction", forecast_finish(&outline->forecast, true));
        RateSearch search = {.resources = &outline->glossary.resources, .sign = sign};
        json_put(known, "rates", rates_find(&outline->costed, &search));
        if (outline->path.rounds > 0)
            json_put(known, "resting_prices",
                     price_path_rests(&outline->path, &outline->glossary.resources, sign,
                                      auditor->scope.entries));
        json_array_append_new(divisions, known);
    }
    json_put(
        entry, "knows",
        json_pack("{ss so}", "sense", reading.maximise ? "max" : "min", "divisions", divisions));
    audit_say(entry, "can_deduce", "Which resources each division touches.");
    if (auditor->parties > 1 && reading.outlines[1].path.rounds > 0)
        audit_say(entry, "can_deduce",
                  "From %d rounds of ADMM, the path of each price and of the excess. The prices at "
                  "which the path rested are listed, and each may be a unit cost.",
                  reading.outlines[1].path.rounds);
    if (auditor->sealed)
        audit_sums(auditor, &reading.sums, reading.outlines, sign, entry);
    else
        conclude(entry, &all);
    for (int party = 0; party < auditor->parties; party++)
        outline_free(&reading.outlines[party]);
    free(reading.outlines);
    sum_reader_free(&reading.sums);
}
