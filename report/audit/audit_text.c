/* The audit as text. */
#include "common/base/memory.h"
#include "common/base/number.h"
#include "report/audit/audit.h"
#include "report/table.h"

enum { MOST_LINES = 10, DIGITS = 7 };

static void add_number(Table *table, const json_t *value)
{
    table_add(table,
              json_is_number(value) ? number_short(json_number_value(value), DIGITS).text : "-");
}

static void note_rest(size_t count, Buffer *out)
{
    if (count > MOST_LINES)
        buffer_printf(out, "    and %zu more\n", count - MOST_LINES);
}

static void print_told(const json_t *told, Buffer *out)
{
    Table table = {"lllrrl"};
    TABLE_ADD(&table, "", "message", "from", "count", "bytes", "");
    for (size_t i = 0; i < json_array_size(told); i++) {
        const json_t *item = json_array_get(told, i), *from = json_object_get(item, "from");
        TABLE_ADD(&table, "", json_text_at(item, "type"));
        if (json_array_size(from) == 1)
            table_add(&table, json_string_value(json_array_get(from, 0)));
        else
            table_addf(&table, "%zu divisions", json_array_size(from));
        TABLE_ADD(&table, number_grouped((long long)json_number_at(item, "messages")).text,
                  number_grouped((long long)json_number_at(item, "bytes")).text,
                  json_text_at(item, "content"));
    }
    buffer_puts(out, "  was told\n");
    table_print(&table, out);
}

static void print_resources(const json_t *resources, Buffer *out)
{
    static const char *const keys[] = {"price", "received", "used", "passed", "goal"};
    Table table = {"llrrrrrl"};
    TABLE_ADD(&table, "", "resource", "price", "received", "used", "passed on", "goal", "role");
    for (size_t i = 0; i < json_array_size(resources) && i < MOST_LINES; i++) {
        const json_t *item = json_array_get(resources, i);
        TABLE_ADD(&table, "", json_text_at(item, "name"));
        for (int k = 0; k < LENGTH(keys); k++)
            add_number(&table, json_object_get(item, keys[k]));
        table_add(&table, json_text_at(item, "role"));
    }
    table_print(&table, out);
    note_rest(json_array_size(resources), out);
}

static void add_span(Buffer *text, const char *name, const json_t *range)
{
    buffer_printf(text, "%s%s %s to %s", text->size > 0 ? ", " : "", name,
                  number_short(json_number_value(json_array_get(range, 0)), DIGITS).text,
                  number_short(json_number_value(json_array_get(range, 1)), DIGITS).text);
}

static void print_outlines(const json_t *divisions, Buffer *out)
{
    Table table = {"llrrl"};
    TABLE_ADD(&table, "", "division", "points", "rays", "which span");
    for (size_t i = 0; i < json_array_size(divisions) && i < MOST_LINES; i++) {
        const json_t *item = json_array_get(divisions, i);
        Buffer spans = {0};
        if (json_number_at(item, "points") > 0)
            add_span(&spans, "objective", json_object_get(item, "objective"));
        const char *name = NULL;
        json_t *range = NULL;
        int shown = 0;
        json_object_foreach (json_object_get(item, "use"), name, range)
            if (shown++ < 2)
                add_span(&spans, name, range);
        TABLE_ADD(&table, "", json_text_at(item, "name"));
        add_number(&table, json_object_get(item, "points"));
        add_number(&table, json_object_get(item, "rays"));
        table_addf(&table, "%s%s", buffer_text(&spans), shown > 2 ? ", ..." : "");
        buffer_free(&spans);
    }
    table_print(&table, out);
    note_rest(json_array_size(divisions), out);
}

static void print_rates(const json_t *divisions, Buffer *out)
{
    for (size_t i = 0; i < json_array_size(divisions) && i < MOST_LINES; i++) {
        const json_t *division = json_array_get(divisions, i);
        const json_t *rates = json_object_get(division, "rates");
        if (json_array_size(rates) > 0)
            buffer_printf(out, "  and these rates of objective to use, of %s\n",
                          json_text_at(division, "name"));
        for (size_t k = 0; k < json_array_size(rates) && k < MOST_LINES; k++) {
            const json_t *rate = json_array_get(rates, k);
            buffer_printf(out, "    %s / %s = %s for a unit of %s%s%s\n",
                          number_short(json_number_at(rate, "objective"), DIGITS).text,
                          number_short(json_number_at(rate, "use"), DIGITS).text,
                          number_short(json_number_at(rate, "rate"), DIGITS).text,
                          json_text_at(rate, "resource"),
                          *json_text_at(rate, "pinned_on") ? ", pinned on " : "",
                          json_text_at(rate, "pinned_on"));
        }
        note_rest(json_array_size(rates), out);
    }
}

/* The divisions' own outlines are empty, so the sum's stands in their place. */
static void print_sums(json_t *sums, Buffer *out)
{
    json_t *list = json_pack("[O]", sums);
    print_outlines(list, out);
    print_rates(list, out);
    json_decref(list);
    const json_t *lone = json_object_get(sums, "lone_rows");
    if (json_array_size(lone) > 0)
        buffer_puts(out, "  and these uses, of rows that one division alone touches\n");
    for (size_t i = 0; i < json_array_size(lone) && i < MOST_LINES; i++) {
        const json_t *row = json_array_get(lone, i);
        Buffer span = {0};
        add_span(&span, json_text_at(row, "resource"), json_object_get(row, "use"));
        buffer_printf(out, "    %s: %s\n", json_text_at(row, "division"), span.data);
        buffer_free(&span);
    }
    note_rest(json_array_size(lone), out);
}

static void print_sentences(const char *title, const json_t *list, Buffer *out)
{
    if (json_array_size(list) > 0)
        buffer_printf(out, "  %s\n", title);
    for (size_t i = 0; i < json_array_size(list); i++)
        print_wrapped("    - ", json_string_value(json_array_get(list, i)), out);
}

static void print_exposed(const json_t *party, Buffer *out)
{
    const json_t *exposed = json_object_get(party, "exposed");
    for (size_t i = 0; i < json_array_size(exposed) && i < MOST_LINES; i++) {
        const json_t *item = json_array_get(exposed, i);
        buffer_printf(out, "    - Given away: %s uses %s of %s.\n", json_text_at(item, "division"),
                      number_short(json_number_at(item, "use"), DIGITS).text,
                      json_text_at(item, "resource"));
    }
    note_rest((size_t)json_number_at(party, "exposed_count"), out);
}

static void print_messages(const json_t *messages, Buffer *out)
{
    if (messages)
        buffer_puts(out,
                    "  messages (on the wire, costs and prices are those of a minimisation)\n");
    for (size_t i = 0; i < json_array_size(messages); i++) {
        const json_t *item = json_array_get(messages, i);
        buffer_printf(out, "    %zu. %s -> %s, %s, %.0f bytes: ", i + 1, json_text_at(item, "from"),
                      json_text_at(item, "to"), json_text_at(item, "type"),
                      json_number_at(item, "bytes"));
        json_print(json_object_get(item, "fields"), 0, out);
        if (json_object_get(item, "sum")) {
            buffer_puts(out, "       which completes the sum ");
            json_print(json_object_get(item, "sum"), 0, out);
        }
    }
}

static void print_party(const json_t *party, Buffer *out)
{
    const json_t *knows = json_object_get(party, "knows"),
                 *divisions = json_object_get(knows, "divisions");
    buffer_printf(out, "%s (rank %.0f)\n", json_text_at(party, "name"),
                  json_number_at(party, "rank"));
    print_told(json_object_get(party, "told"), out);
    buffer_puts(out, "  so it knows\n");
    if (json_object_get(knows, "sums"))
        print_sums(json_object_get(knows, "sums"), out);
    else if (divisions)
        print_outlines(divisions, out);
    else
        print_resources(json_object_get(knows, "resources"), out);
    print_rates(divisions, out);
    print_sentences("can deduce", json_object_get(party, "can_deduce"), out);
    print_exposed(party, out);
    print_sentences("never saw, in any message", json_object_get(party, "never_saw"), out);
    print_sentences("but note", json_object_get(party, "caveats"), out);
    print_messages(json_object_get(party, "messages"), out);
    buffer_puts(out, "\n");
}

static void add_prediction(Table *table, const json_t *parties, const json_t *party)
{
    const json_t *outlines =
        json_object_get(json_object_get(json_array_get(parties, 0), "knows"), "divisions");
    const json_t *outline = json_array_get(outlines, (size_t)json_number_at(party, "number") - 1),
                 *prediction = json_object_get(outline, "prediction");
    if (json_is_object(prediction))
        table_addf(table, "%s%%", number_percent(json_number_at(prediction, "mean_gap")).text);
    else
        table_add(table, json_is_true(json_object_get(outline, "whole_model")) ? "0%" : "-");
}

static void print_measures(const json_t *parties, Buffer *out)
{
    Table table = {"lrrrrr"};
    TABLE_ADD(&table, "division", "others' figures", "worked out", "if open", "unavoidable",
              "central's gap");
    Buffer hidden = {0};
    size_t count = 0;
    for (size_t i = 0; i < json_array_size(parties); i++) {
        const json_t *party = json_array_get(parties, i),
                     *figures = json_object_get(party, "figures"),
                     *first = json_array_get(json_object_get(party, "hidden_by_masks"), 0);
        if (!figures || count++ >= MOST_LINES)
            continue;
        table_add(&table, json_text_at(party, "name"));
        add_number(&table, json_object_get(figures, "of_others"));
        add_number(&table, json_object_get(party, "exposed_count"));
        add_number(&table, json_object_get(figures, "open"));
        add_number(&table, json_object_get(figures, "unavoidable"));
        add_prediction(&table, parties, party);
        if (first)
            buffer_printf(&hidden, "  Masks hid from %s that %s uses %s of %s.\n",
                          json_text_at(party, "name"), json_text_at(first, "division"),
                          number_short(json_number_at(first, "use"), DIGITS).text,
                          json_text_at(first, "resource"));
    }
    if (count == 0) {
        names_free(&table.cells);
        return;
    }
    print_wrapped("",
                  "What leaked. A figure is one division's use of one resource. Masks leave only "
                  "the unavoidable ones, which a role needs. The gap is how loosely the central "
                  "unit can predict the division's best value between the prices that it asked.",
                  out);
    table_print(&table, out);
    note_rest(count, out);
    buffer_printf(out, "%s\n", buffer_text(&hidden));
    buffer_free(&hidden);
}

void audit_print(const json_t *audit, Buffer *out)
{
    const json_t *parties = json_object_get(audit, "parties");
    print_measures(parties, out);
    for (size_t i = 0; i < json_array_size(parties); i++)
        print_party(json_array_get(parties, i), out);
    double found = json_number_at(audit, "transcripts");
    buffer_printf(out, "From %.0f of the %.0f parties' transcripts%s.\n", found,
                  found + json_number_at(audit, "missing"),
                  found > 1 ? ", which agree byte for byte" : "");
}
