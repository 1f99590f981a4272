/* What the central unit learned in a sealed run. Each sentence rests on a search that was made. */
#include "report/audit/outline.h"

static json_t *lone_rows_json(const Auditor *auditor, const SumReader *reader, const Outline *sum,
                              int *count)
{
    json_t *list = json_array();
    for (int row = 0; row < sum->glossary.resources.count; row++) {
        if (reader->touchers[row] != 1 || ++*count > auditor->scope.entries)
            continue;
        json_array_append_new(list, json_pack("{ss ss s[ff]}", "resource",
                                              names_get(&sum->glossary.resources, row), "division",
                                              auditor->names[reader->last_toucher[row]], "use",
                                              sum->use[row].lower + 0, sum->use[row].upper + 0));
    }
    return list;
}

static void conclude_from_terms(const Auditor *auditor, const Outline *outlines, int lone,
                                json_t *entry)
{
    int terms = 0, readable = 0, directions = 0, indifferent = 0;
    for (int party = 1; party < auditor->parties; party++) {
        terms += outlines[party].terms;
        readable += outlines[party].readable;
        directions += outlines[party].directions;
        indifferent += outlines[party].directions > 0;
    }
    if (auditor->parties == 2)
        audit_say(entry, "can_deduce", "Every figure of the one division, since it is the sum.");
    else if (lone > 0)
        audit_say(entry, "can_deduce",
                  "The use of %d row%s that one division alone touches, in every round; they are "
                  "listed. In all, %d amounts of the %d terms read as numbers.",
                  lone, plural(lone), readable, terms);
    if (readable == 0)
        audit_say(entry, "never_saw",
                  "One division's cost or use by itself: no amount of its %d terms reads as a "
                  "number.",
                  terms);
    if (indifferent > 0)
        audit_say(
            entry, "can_deduce",
            "That %d division%s indifferent at the final prices, on which rows, and which rows "
            "each plans to use. Their %d direction%s came with every resource scaled by a "
            "secret factor.",
            indifferent, indifferent == 1 ? " is" : "s are", directions, plural(directions));
}

static void conclude_from_rates(const json_t *rates, int compared, json_t *entry)
{
    int found = (int)json_array_size(rates), pinned = 0;
    for (size_t k = 0; k < json_array_size(rates); k++)
        pinned += json_is_string(json_object_get(json_array_get(rates, k), "pinned_on"));
    if (found == 0) {
        audit_say(entry, "never_saw",
                  "A rate of cost to use, among the first %d different sums and their differences, "
                  "that moves three resources or fewer.",
                  compared);
        return;
    }
    audit_say(
        entry, "can_deduce",
        "%d rate%s of cost to use, from the first %d different sums and their differences. "
        "Where one division alone changed its plan, such a rate is one of its unit costs. Of "
        "these, %d can be pinned on a division, as no other touches any of the resources that "
        "moved.",
        found, plural(found), compared, pinned);
}

void audit_sums(const Auditor *auditor, const SumReader *reader, Outline *outlines, double sign,
                json_t *entry)
{
    Outline *sum = &outlines[CENTRAL];
    json_t *known = outline_json(sum, "all divisions", auditor->scope.entries);
    RateSearch search = {.resources = &sum->glossary.resources,
                         .sign = sign,
                         .sums = reader,
                         .party_names = auditor->names};
    int lone = 0;
    json_put(known, "count", json_integer(reader->sum_count));
    json_put(known, "prediction", forecast_finish(&sum->forecast, true));
    json_put(known, "rates", rates_find(&sum->costed, &search));
    json_put(known, "lone_rows", lone_rows_json(auditor, reader, sum, &lone));
    json_put(json_object_get(entry, "knows"), "sums", known);
    audit_say(entry, "can_deduce",
              "From %d sums, the firm's total cost and demand at each price that it asked, and the "
              "rough size of the terms behind them.",
              reader->sum_count);
    conclude_from_terms(auditor, outlines, lone, entry);
    conclude_from_rates(json_object_get(known, "rates"), sum->costed.count, entry);
    audit_say(entry, "can_deduce", "The final prices, each of which is often someone's unit cost.");
    audit_say(entry, "never_saw", "The names of the divisions' variables and private rows.");
    audit_say(entry, "caveats",
              "With the help of all of a division's partners on a row, or of its neighbours on the "
              "route, it could read that division's figures. This audit does not try that.");
}
