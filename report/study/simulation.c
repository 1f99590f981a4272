/* A whole simulation, as JSON, as text and as CSV. */
#include "common/base/memory.h"
#include "common/base/number.h"
#include "report/study/periods.h"
#include "report/table.h"

enum { MOST_LISTED = 24 };

json_t *simulation_json(const Run *runs, int count)
{
    const Simulation *simulation = &runs->settings.simulation;
    const Ledger *seen = &runs->observer->ledger;
    json_t *list = json_array();
    for (int r = 0; r < count; r++)
        json_array_append_new(list, run_json(&runs[r]));
    json_t *struck = json_array();
    for (int kind = 0; shock_names[kind]; kind++)
        if (simulation->shock_on >> kind & 1)
            json_array_append_new(struck, json_string(shock_names[kind]));
    return json_pack("{si sf si ss sf so sf s{sI sI sI sf} so}", "format", RESULT_FORMAT, "shock",
                     simulation->shock, "seed", simulation->seed, "replan",
                     replan_names[simulation->replan], "tolerance", simulation->tolerance,
                     "shock_on", struck, "penalty", simulation->penalty, "observer", "messages",
                     (json_int_t)seen->total.messages, "bytes", (json_int_t)seen->total.bytes,
                     "mpi_bytes", (json_int_t)seen->mpi_bytes, "seconds",
                     round(runs->observer->seconds * 1e6) / 1e6, "runs", list);
}

static void add_percent(Table *table, const json_t *share)
{
    if (json_number_value(share) != 0)
        table_addf(table, "%s%%", number_percent(json_number_value(share)).text);
    else
        table_add(table, json_is_number(share) ? "0" : "-");
}

static void add_count(Table *table, const json_t *object, const char *key)
{
    table_add(table, number_grouped(llround(json_number_at(object, key))).text);
}

/* Its method, and what sets it apart from another run of that. */
static void add_name(Table *table, const json_t *run)
{
    table_addf(table, "%s%s", json_text_at(run, "method"),
               strcmp(json_text_at(run, "repair"), "lap") == 0 ? "+lap" : "");
}

static void print_outcomes(const json_t *runs, Buffer *out)
{
    Table table = {"lrrrrrrrr"};
    TABLE_ADD(&table, "method", "optimal", "feasible", "broken", "no plan", "mean gap", "violation",
              "mean loss", "worst");
    for (size_t r = 0; r < json_array_size(runs); r++) {
        const json_t *run = json_array_get(runs, r), *summary = json_object_get(run, "summary");
        add_name(&table, run);
        add_count(&table, summary, "optimal");
        add_count(&table, summary, "feasible");
        add_count(&table, summary, "broken");
        add_count(&table, summary, "without_plan");
        add_percent(&table, json_object_get(summary, "mean_gap"));
        add_percent(&table, json_object_get(summary, "mean_violation"));
        add_percent(&table, json_object_get(summary, "mean_loss"));
        add_percent(&table, json_object_get(summary, "worst_loss"));
    }
    table_print(&table, out);
}

static void print_traffic(const json_t *runs, Buffer *out)
{
    bool network = json_is_number(
        json_object_get(json_object_get(json_array_get(runs, 0), "plan"), "network_seconds"));
    Table table = {network ? "lrrrrrr" : "lrrrrr"};
    TABLE_ADD(&table, "run", "replans", "fall-backs", "messages", "bytes", "plan bytes",
              network ? "network s" : NULL);
    for (size_t r = 0; r < json_array_size(runs); r++) {
        const json_t *run = json_array_get(runs, r), *summary = json_object_get(run, "summary");
        table_add(&table, json_text_at(run, "label"));
        add_count(&table, summary, "replans");
        add_count(&table, summary, "fallbacks");
        add_count(&table, summary, "messages");
        add_count(&table, summary, "bytes");
        add_count(&table, json_object_get(run, "plan"), "bytes");
        double seconds = json_number_at(json_object_get(run, "traffic"), "network_seconds");
        if (network)
            table_add(&table, number_short(seconds, 4).text);
    }
    buffer_puts(out, "\nTraffic (messages and bytes are means for a period)\n");
    table_print(&table, out);
}

static void add_outcome(Table *table, const json_t *period)
{
    const json_t *gap = json_object_get(period, "gap");
    const char *status = json_text_at(period, "status");
    const char *mark = json_is_true(json_object_get(period, "replanned")) ? " *" : "";
    const char *fell = json_number_at(period, "fallbacks") > 0 ? " (fell back)" : "";
    if (strcmp(status, "feasible") != 0)
        table_addf(table, "%s%s%s", status, mark, fell);
    else if (json_is_number(gap))
        table_addf(table, "loses %s%%%s%s", number_percent(json_number_value(gap)).text, mark,
                   fell);
    else
        table_addf(table, "loses %s%s%s",
                   number_short(json_number_at(period, "absolute_gap"), 4).text, mark, fell);
}

static void print_reasons(const json_t *periods, Buffer *out)
{
    for (size_t t = 0, listed = 0; t < json_array_size(periods) && listed < MOST_LISTED; t++) {
        const json_t *period = json_array_get(periods, t);
        if (*json_text_at(period, "message"))
            buffer_printf(out, "%sPeriod %zu is %s: %s.\n", listed++ == 0 ? "\n" : "", t + 1,
                          json_text_at(period, "status"), json_text_at(period, "message"));
    }
}

static void print_heading(const json_t *simulation, size_t count, Buffer *out)
{
    buffer_printf(out, "%zu period%s", count, plural((int)count));
    if (json_number_at(simulation, "shock") > 0) {
        const json_t *struck = json_object_get(simulation, "shock_on");
        int kinds = (int)json_array_size(struck);
        Buffer list = {0};
        for (int k = 0; k < kinds; k++)
            buffer_list_item(&list, json_string_value(json_array_get(struck, (size_t)k)), k, kinds,
                             kinds);
        buffer_printf(out, ", shocks of %g%% on %s with seed %.0f",
                      100 * json_number_at(simulation, "shock"), buffer_text(&list),
                      json_number_at(simulation, "seed"));
        buffer_free(&list);
    }
    buffer_printf(out, ", --replan %s\n", json_text_at(simulation, "replan"));
}

static void print_key(const json_t *simulation, Buffer *out)
{
    double bytes = json_number_at(json_object_get(simulation, "observer"), "bytes");
    char *text = string_format(
        "Feasible periods include the optimal ones. The gap is by how much the objective is worse "
        "than the optimum, and is negative where breaking a row gains. The violation adds up the "
        "misses, each as a share of its limit. A loss is the gap with each miss charged at %g "
        "times its price. An optimum of 0 has no shares. The observer found each optimum apart, "
        "with %s bytes that are not counted above.",
        json_number_at(simulation, "penalty"), number_grouped(llround(bytes)).text);
    buffer_puts(out, "\n");
    print_wrapped("", text, out);
    free(text);
}

static void print_periods(const json_t *runs, size_t count, Buffer *out)
{
    char align[] = "rrllllll";
    align[2 + json_array_size(runs)] = '\0';
    Table table = {align};
    TABLE_ADD(&table, "period", "optimum");
    for (size_t r = 0; r < json_array_size(runs); r++)
        add_name(&table, json_array_get(runs, r));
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
        print_heading(simulation, count, out);
        print_outcomes(runs, out);
        print_traffic(runs, out);
        if (count <= MOST_LISTED)
            print_periods(runs, count, out);
        print_reasons(json_object_get(json_array_get(runs, 0), "periods"), out);
        print_key(simulation, out);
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
        "objective", "optimum",         "loss", "rounds",       "messages",
        "bytes",     "network_seconds", "gap",  "absolute_gap", "violation",
        "repairs",   "fallbacks",       NULL};
    const json_t *runs = json_object_get(simulation, "runs");
    Table table = {"llrlrrrrrrrrrrrrrr"};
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
