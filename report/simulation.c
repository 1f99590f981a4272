/* A whole simulation, as JSON, as text and as CSV. */
#include "common/memory.h"
#include "common/number.h"
#include "report/periods.h"
#include "report/table.h"

enum { MOST_LISTED = 24 };

json_t *simulation_json(const Run *runs, int count)
{
    const Simulation *simulation = &runs->settings.simulation;
    const Ledger *seen = &runs->observer->ledger;
    json_t *list = json_array();
    for (int r = 0; r < count; r++)
        json_array_append_new(list, run_json(&runs[r]));
    return json_pack("{si sf si ss sf s{sI sI sI sf} so}", "format", RESULT_FORMAT, "shock",
                     simulation->shock, "seed", simulation->seed, "replan",
                     replan_names[simulation->replan], "tolerance", simulation->tolerance,
                     "observer", "messages", (json_int_t)seen->total.messages, "bytes",
                     (json_int_t)seen->total.bytes, "mpi_bytes", (json_int_t)seen->mpi_bytes,
                     "seconds", round(runs->observer->seconds * 1e6) / 1e6, "runs", list);
}

static void add_percent(Table *table, const json_t *share)
{
    if (json_number_value(share) > 0)
        table_addf(table, "%s%%", number_percent(json_number_value(share)).text);
    else
        table_add(table, json_is_number(share) ? "0" : "-");
}

static void add_count(Table *table, const json_t *object, const char *key)
{
    table_add(table, number_grouped(llround(json_number_at(object, key))).text);
}

static void print_summary(const json_t *runs, Buffer *out)
{
    bool network = json_is_number(
        json_object_get(json_object_get(json_array_get(runs, 0), "plan"), "network_seconds"));
    Table table = {network ? "lrrrrrrrrr" : "lrrrrrrrr"};
    TABLE_ADD(&table, "method", "optimal", "feasible", "mean loss", "worst", "replans", "messages",
              "bytes", "plan bytes", network ? "network s" : NULL);
    for (size_t r = 0; r < json_array_size(runs); r++) {
        const json_t *run = json_array_get(runs, r), *summary = json_object_get(run, "summary");
        table_add(&table, json_text_at(run, "label"));
        add_count(&table, summary, "optimal");
        add_count(&table, summary, "feasible");
        add_percent(&table, json_object_get(summary, "mean_loss"));
        add_percent(&table, json_object_get(summary, "worst_loss"));
        add_count(&table, summary, "replans");
        add_count(&table, summary, "messages");
        add_count(&table, summary, "bytes");
        add_count(&table, json_object_get(run, "plan"), "bytes");
        if (network)
            table_add(
                &table,
                number_short(json_number_at(json_object_get(run, "traffic"), "network_seconds"), 4)
                    .text);
    }
    table_print(&table, out);
}

static void add_outcome(Table *table, const json_t *period)
{
    const json_t *loss = json_object_get(period, "loss");
    bool lost = strcmp(json_text_at(period, "status"), "feasible") == 0 && json_is_number(loss);
    table_addf(table, "%s%s%s%s", lost ? "loses " : json_text_at(period, "status"),
               lost ? number_percent(json_number_value(loss)).text : "", lost ? "%" : "",
               json_is_true(json_object_get(period, "replanned")) ? " *" : "");
}

static void print_periods(const json_t *runs, size_t count, Buffer *out)
{
    char align[] = "rrllll";
    align[2 + json_array_size(runs)] = '\0';
    Table table = {align};
    TABLE_ADD(&table, "period", "optimum");
    for (size_t r = 0; r < json_array_size(runs); r++)
        table_add(&table, json_text_at(json_array_get(runs, r), "method"));
    for (size_t t = 0; t < count; t++) {
        for (size_t r = 0; r < json_array_size(runs); r++) {
            const json_t *period =
                             json_array_get(json_object_get(json_array_get(runs, r), "periods"), t),
                         *optimum = json_object_get(period, "optimum");
            if (r == 0) {
                add_count(&table, period, "period");
                table_add(&table, json_is_number(optimum)
                                      ? number_short(json_number_value(optimum), 8).text
                                      : "-");
            }
            add_outcome(&table, period);
        }
    }
    buffer_puts(out, "\nBy period (* replanned)\n");
    table_print(&table, out);
}

void simulation_print(const json_t *simulation, Buffer *out)
{
    const json_t *runs = json_object_get(simulation, "runs");
    size_t count = json_array_size(json_object_get(json_array_get(runs, 0), "periods"));
    if (count > 0) {
        buffer_printf(out, "%zu period%s", count, plural((int)count));
        if (json_number_at(simulation, "shock") > 0)
            buffer_printf(out, ", shocks of %g%% with seed %.0f",
                          100 * json_number_at(simulation, "shock"),
                          json_number_at(simulation, "seed"));
        buffer_printf(out, ", --replan %s (messages and bytes are means for a period)\n",
                      json_text_at(simulation, "replan"));
        print_summary(runs, out);
        if (count <= MOST_LISTED)
            print_periods(runs, count, out);
        buffer_printf(out,
                      "\nFeasible periods include the optimal ones. A loss charges a broken row at "
                      "ten times its price.\nThe observer found each optimum apart, with %s bytes "
                      "that are not counted above.\n",
                      number_grouped(
                          llround(json_number_at(json_object_get(simulation, "observer"), "bytes")))
                          .text);
    }
    for (size_t r = 0; r < json_array_size(runs); r++) {
        const json_t *run = json_array_get(runs, r);
        const char *status = json_text_at(run, "status");
        if (strcmp(status, "optimal") != 0 && strcmp(status, "incoherent") != 0)
            buffer_printf(out, "%s: %s: %s\n", json_text_at(run, "label"), status,
                          json_text_at(run, "message"));
    }
}

void simulation_csv(const json_t *simulation, Buffer *out)
{
    static const char *const numbers[] = {
        "objective", "optimum", "loss", "rounds", "messages", "bytes", "network_seconds", NULL};
    const json_t *runs = json_object_get(simulation, "runs");
    Table table = {"llrlrrrrrrrrr"};
    TABLE_ADD(&table, "label", "method", "period", "status", "broken", "replanned");
    table_add_all(&table, numbers);
    for (size_t r = 0; r < json_array_size(runs); r++) {
        const json_t *run = json_array_get(runs, r), *periods = json_object_get(run, "periods");
        for (size_t t = 0; t < json_array_size(periods); t++) {
            const json_t *period = json_array_get(periods, t);
            TABLE_ADD(&table, json_text_at(run, "label"), json_text_at(run, "method"),
                      number_short((double)t + 1, 10).text, json_text_at(period, "status"));
            table_addf(&table, "%zu", json_object_size(json_object_get(period, "broken")));
            table_addf(&table, "%d", json_is_true(json_object_get(period, "replanned")));
            for (const char *const *key = numbers; *key; key++)
                table_add(&table, json_is_number(json_object_get(period, *key))
                                      ? number_exact(json_number_at(period, *key)).text
                                      : "");
        }
    }
    table_csv(&table, out);
}
