#include "report/study/comparison.h"

#include "common/base/memory.h"
#include "common/base/number.h"
#include "report/run/accuracy.h"
#include "report/run/truth.h"

/* The counts that are compared. The phases' bytes follow BYTES. */
enum {
    ROUNDS,
    MESSAGES,
    BYTES,
    CENTRAL_BYTES = BYTES + 1 + PHASE_COUNT,
    LONGEST_CHAIN,
    DICTATED,
    FREE_DIVISIONS,
    REMEMBERED,
    MPI_BYTES,
    UNDICTATED, /* this and the next come after the times in CSV */
    ROLES,
    TIE_PRICES,
    FIGURE_COUNT,
};

static long long figure(const Run *run, int which)
{
    switch (which) {
    case ROUNDS:
        return run->result.search.round_count;
    case MESSAGES:
        return run->ledger.total.messages;
    case BYTES:
        return run->ledger.total.bytes;
    case CENTRAL_BYTES:
        return run->ledger.central_bytes;
    case LONGEST_CHAIN:
        return run->ledger.longest_chain;
    case DICTATED:
        return result_dictated(&run->result);
    case FREE_DIVISIONS:
        return run_free_divisions(run);
    case REMEMBERED:
        return run_remembered(run);
    case MPI_BYTES:
        return run->ledger.mpi_bytes;
    case UNDICTATED:
        return run_undictated_divisions(run);
    case ROLES:
        return run_roles(run);
    case TIE_PRICES:
        return run->result.delegation.tie_prices;
    default:
        return run->ledger.phases[which - BYTES - 1].bytes;
    }
}

static void add_label(Table *table, const Run *run)
{
    char *label = run_label(&run->settings);
    table_add(table, label);
    free(label);
}

/* Two cells: the discovery, and the outcome. */
static void add_outcome(Table *table, const Run *run)
{
    table_add(table, run_discovery(run) ? run_discovery(run) : "-");
    table_addf(table, "%s%s", run_outcome(run), run->result.fallbacks > 0 ? " (fell back)" : "");
}

static void print_outcomes(const Run *runs, int count, Buffer *out)
{
    static const int shown[] = {ROUNDS, UNDICTATED, DICTATED, ROLES, TIE_PRICES, REMEMBERED};
    Table table = {"lllrrrrrrrr"};
    TABLE_ADD(&table, "method", "discovery", "outcome", "objective", "rounds", "undictated",
              "dictated", "roles", "tie prices", "kept", "seconds");
    for (const Run *run = runs; run < runs + count; run++) {
        add_label(&table, run);
        add_outcome(&table, run);
        TABLE_ADD(&table, run_has_plans(run)
                              ? number_short(run_total(run, run->result.objective), 10).text
                              : "-");
        for (int f = 0; f < LENGTH(shown); f++)
            table_add(&table, number_grouped(figure(run, shown[f])).text);
        table_addf(&table, "%.3f", run->seconds);
    }
    buffer_puts(out, "Outcome and autonomy (undictated: divisions told no number to obey; "
                     "dictated: such numbers;\nroles: rows that a division is told to close; kept: "
                     "proposals that the divisions must remember;\nincoherent: the divisions' own "
                     "choices break a shared row, or miss the optimum)\n");
    table_print(&table, out);
}

static void print_communication(const Run *runs, int count, Buffer *out)
{
    bool network = run_has_network(runs);
    Table table = {network ? "lrrrrrrrrrr" : "lrrrrrrrrr"};
    TABLE_ADD(&table, "method", "messages", "bytes");
    for (int phase = 0; phase < PHASE_COUNT; phase++)
        table_add(&table, phase_names[phase]);
    TABLE_ADD(&table, "via central", "chain", network ? "network s" : NULL);
    for (const Run *run = runs; run < runs + count; run++) {
        add_label(&table, run);
        for (int f = MESSAGES; f <= LONGEST_CHAIN; f++)
            table_add(&table, number_grouped(figure(run, f)).text);
        if (network)
            table_add(&table, number_short(run->ledger.network_seconds, 4).text);
    }
    buffer_puts(out, "\nCommunication (bytes in all and by phase; chain: the longest run of "
                     "dependent messages)\n");
    table_print(&table, out);
}

static void add_accuracies(Table *table, const Run *run, bool for_people)
{
    for (int which = 0; which < ACCURACY_FIGURES; which++) {
        long long figure = accuracy_figure(run, which);
        if (figure < 0)
            table_add(table, for_people ? "-" : "");
        else if (for_people)
            table_add(table, number_grouped(figure).text);
        else
            table_addf(table, "%lld", figure);
    }
}

static void add_accuracy_names(Table *table)
{
    for (int which = 0; which < ACCURACY_FIGURES; which++)
        table_add(table, accuracy_names[which]);
}

static void print_accuracies(const Run *runs, int count, Buffer *out)
{
    Table table = {"lrrrr"};
    table_add(&table, "method");
    add_accuracy_names(&table);
    for (const Run *run = runs; run < runs + count; run++) {
        add_label(&table, run);
        add_accuracies(&table, run, true);
    }
    buffer_puts(out, "\nCost of an accuracy (until the objective and every shared row are within "
                     "it for good)\n");
    table_print(&table, out);
    buffer_puts(out, "\n");
}

static bool competes(const Run *run, CentralKind central)
{
    return run->result.status == STATUS_OK && !run->settings.claims &&
           run->settings.central == central;
}

/* Names all who share the least figure, among the optimal runs with this kind of central unit. */
static void print_winners(const Run *runs, int count, CentralKind central, int which,
                          const char *title, Buffer *out)
{
    const Run *best = NULL;
    for (const Run *run = runs; run < runs + count; run++)
        if (competes(run, central) && (!best || figure(run, which) < figure(best, which)))
            best = run;
    if (!best)
        return;
    Names winners = {0};
    for (const Run *run = runs; run < runs + count; run++) {
        char *label = run_label(&run->settings);
        if (competes(run, central) && figure(run, which) == figure(best, which))
            names_add(&winners, word_of(label));
        free(label);
    }
    Buffer line = {0};
    buffer_printf(&line, "%s (%s): ", title, number_grouped(figure(best, which)).text);
    names_list(&winners, count, &line);
    print_wrapped("  - ", line.data, out);
    buffer_free(&line);
    names_free(&winners);
}

static void print_cost_of_masks(const Run *runs, int count, Buffer *out)
{
    for (const Run *masked = runs; masked < runs + count; masked++) {
        Settings twin = masked->settings;
        twin.remainders = REMAINDERS_OPEN;
        char *wanted = run_label(&twin);
        for (const Run *open = runs;
             masked->settings.remainders == REMAINDERS_MASKED && open < masked; open++) {
            char *label = run_label(&open->settings);
            if (strcmp(label, wanted) == 0)
                buffer_printf(out, "  - masks add %s bytes to %s\n",
                              number_grouped(figure(masked, BYTES) - figure(open, BYTES)).text,
                              label);
            free(label);
        }
        free(wanted);
    }
}

static void print_findings(const Run *runs, int count, Buffer *out)
{
    buffer_puts(out, "Findings, among the runs that reach the optimum\n");
    print_winners(runs, count, CENTRAL_BLIND, BYTES, "fewest bytes with models hidden", out);
    print_cost_of_masks(runs, count, out);
    print_winners(runs, count, CENTRAL_BLIND, LONGEST_CHAIN, "shortest chain with models hidden",
                  out);
    print_winners(runs, count, CENTRAL_BLIND, DICTATED,
                  "fewest numbers dictated with models hidden", out);
    print_winners(runs, count, CENTRAL_INFORMED, BYTES, "fewest bytes with models disclosed", out);
    for (const Run *run = runs; run < runs + count; run++) {
        char *label = run_label(&run->settings);
        char *line = string_format("%s is out: %s", label, buffer_text(&run->result.message));
        char *note = string_format("%s: %s", label, buffer_text(&run->result.recovery));
        if (run->result.status != STATUS_OK)
            print_wrapped("  - ", line, out);
        if (run->result.recovery.size > 0)
            print_wrapped("  - ", note, out);
        free(note);
        free(line);
        free(label);
    }
    if (!runs->isolated)
        buffer_puts(out, "  These runs were not isolated: one process read the whole model.\n");
}

void comparison_print(const Run *runs, int count, Buffer *out)
{
    print_outcomes(runs, count, out);
    print_communication(runs, count, out);
    print_accuracies(runs, count, out);
    truth_print(runs, count, out);
    print_findings(runs, count, out);
}

static void add_figures(Table *table, const Run *run)
{
    const Settings *settings = &run->settings;
    bool hierarchical = settings->method == METHOD_HIERARCHICAL;
    add_label(table, run);
    TABLE_ADD(table, method_names[settings->method], hierarchical ? ties_names[settings->ties] : "",
              hierarchical ? route_names[settings->route] : "", central_names[settings->central],
              run_status(run),
              run_has_plans(run) ? number_exact(run_total(run, run->result.objective)).text : "");
    for (int f = 0; f < UNDICTATED; f++)
        table_addf(table, "%lld", figure(run, f));
    table_addf(table, "%.6f", run->seconds);
    table_add(table, run_has_network(run) ? number_exact(run->ledger.network_seconds).text : "");
    for (int f = UNDICTATED; f < FIGURE_COUNT; f++)
        table_addf(table, "%lld", figure(run, f));
    TABLE_ADD(table,
              run->result.delegation.order
                  ? number_short(run->result.delegation.fewest_goals, 10).text
                  : "",
              run_discovery(run) ? run_discovery(run) : "",
              hierarchical ? settled_names[settings->settled] : "",
              hierarchical ? remainders_names[settings->remainders] : "", run->model);
    table_addf(table, "%d", run->firm->divisions.count);
    table_addf(table, "%d", run->firm->model.rows.count);
    table_addf(table, "%d", run->result.stopped);
    table_addf(table, "%d", run->result.fallbacks);
    table_add(table, buffer_text(&run->result.recovery));
    table_addf(table, "%d", run->result.search.rule_rounds);
    add_accuracies(table, run, false);
}

void comparison_add_figures(Table *table, const Run *runs, int count)
{
    if (!table->align) {
        table->align = "llllllrrrrrrrrrrrrrrrrrrrrrllllrrrrlrrrrr";
        TABLE_ADD(table, "label", "method", "ties", "route", "central", "status", "objective",
                  "rounds", "messages", "bytes");
        for (int phase = 0; phase < PHASE_COUNT; phase++)
            table_addf(table, "%s_bytes", phase_names[phase]);
        TABLE_ADD(table, "central_bytes", "longest_chain", "dictated", "free_divisions",
                  "remembered", "mpi_bytes", "seconds", "network_seconds", "undictated_divisions",
                  "roles", "tie_prices", "fewest_goals", "discovery", "settled", "remainders",
                  "model", "divisions", "shared_rows", "stopped", "fallbacks", "recovery",
                  "rule_rounds");
        add_accuracy_names(table);
    }
    for (int r = 0; r < count; r++)
        add_figures(table, &runs[r]);
}

void comparison_add_outline(Table *table, const Run *runs, int count)
{
    static const int shown[] = {ROUNDS,   BYTES, LONGEST_CHAIN, UNDICTATED,
                                DICTATED, ROLES, TIE_PRICES};
    bool network = count > 0 && run_has_network(runs);
    if (!table->align) {
        table->align = network ? "lrrlllrrrrrrrrrrrrr" : "lrrlllrrrrrrrrrrrr";
        TABLE_ADD(table, "model", "divisions", "shared rows", "method", "discovery", "outcome",
                  "rounds", "bytes", "chain", "undictated", "dictated", "roles", "tie prices",
                  network ? "network s" : NULL);
        table_add(table, "objective");
        add_accuracy_names(table);
    }
    for (const Run *run = runs; run < runs + count; run++) {
        TABLE_ADD(table, run->model, number_grouped(run->firm->divisions.count).text,
                  number_grouped(run->firm->model.rows.count).text);
        add_label(table, run);
        add_outcome(table, run);
        for (int f = 0; f < LENGTH(shown); f++)
            table_add(table, number_grouped(figure(run, shown[f])).text);
        if (network)
            table_add(table, number_short(run->ledger.network_seconds, 4).text);
        table_add(table, run_has_plans(run)
                             ? number_short(run_total(run, run->result.objective), 10).text
                             : "-");
        add_accuracies(table, run, true);
    }
}

void comparison_csv(const Run *runs, int count, Buffer *out)
{
    Table table = {0};
    comparison_add_figures(&table, runs, count);
    table_csv(&table, out);
}

json_t *comparison_json(json_t *runs)
{
    return json_pack("{si so}", "format", RESULT_FORMAT, "runs", runs);
}
