/* A run as text. A small firm is shown in full, and a large one is summarised. */
#include "common/base/memory.h"
#include "common/base/number.h"
#include "report/run/accounts.h"
#include "report/run/run.h"
#include "report/run/truth.h"
#include "report/table.h"

enum { MOST_LINES = 10, DIGITS = 7 };

static const char *row_name(const Run *run, int row)
{
    return names_get(&run->firm->model.rows, row);
}

static void add_party(Table *table, const Run *run, int party)
{
    const Names *titles = &run->firm->titles;
    if (party != CENTRAL && titles->count > 0 && *names_get(titles, party - 1))
        table_addf(table, "%s (%s)", run_party_name(run, party), names_get(titles, party - 1));
    else
        table_add(table, run_party_name(run, party));
}

static void note_rest(int rest, const char *things, Buffer *out)
{
    if (rest > 0)
        buffer_printf(out, "  and %s more %s (--json has them all)\n", number_grouped(rest).text,
                      things);
}

static void print_prices(const Run *run, Buffer *out)
{
    Table table = {"lrr"};
    TABLE_ADD(&table, "resource", "charge", "price v");
    int priced = 0;
    for (int i = 0; i < run->firm->model.rows.count; i++) {
        double price = run_in_sense(run, run->result.prices[i]);
        if ((price != 0 || firm_is_small(run->firm)) && priced++ < MOST_LINES)
            TABLE_ADD(&table, row_name(run, i),
                      number_short(charge_of(run->result.prices[i]), DIGITS).text,
                      number_short(price, DIGITS).text);
    }
    buffer_puts(out, priced > 0
                         ? "Prices (a user pays the charge for each unit, and a supplier gets it)\n"
                         : "Prices\n  none: no shared row has a price\n");
    if (priced > 0)
        table_print(&table, out);
    else
        names_free(&table.cells);
    note_rest(priced - MOST_LINES, "rows with a price", out);
    buffer_puts(out, "\n");
}

static void print_accounts(const Run *run, Buffer *out)
{
    Table table = {"lrrrr"};
    TABLE_ADD(&table, "party", run->firm->model.maximise ? "own result" : "own cost", "pays",
              "earns", "profit");
    Account *accounts = accounts_of(run);
    for (int party = 0; party < accounts_count(run) && party <= MOST_LINES; party++) {
        Account a = accounts[party];
        add_party(&table, run, party);
        TABLE_ADD(&table, number_short(a.result, DIGITS).text, number_short(a.pays, DIGITS).text,
                  number_short(a.earns, DIGITS).text, number_short(a.profit, DIGITS).text);
    }
    free(accounts);
    buffer_puts(
        out, "Accounts (at those charges; the central unit is the other side of each payment)\n");
    table_print(&table, out);
    note_rest(accounts_count(run) - MOST_LINES - 1, "divisions", out);
    if (run->settings.sealed)
        buffer_puts(out, "  Under seal each division keeps its own, in its folder of --out.\n");
    buffer_puts(out, "\n");
}

static void print_best_plan(const Run *run, Buffer *out)
{
    buffer_printf(out, "  the divisions hold a feasible plan with the objective %s",
                  number_short(run_total(run, run->result.best_objective), 10).text);
    if (isnan(run_best_gap(run)))
        buffer_puts(out, ", which may be far from the optimum\n");
    else
        buffer_printf(out, ", within %s%% of the optimum\n",
                      number_percent(run_best_gap(run)).text);
}

static void print_order(const Run *run, Buffer *out)
{
    const Result *result = &run->result;
    Table table = {"rlrrrl"};
    TABLE_ADD(&table, "turn", "division", "r", "m0", "goals", "");
    for (int k = 0; k < result->division_count && k < MOST_LINES; k++) {
        const DivisionResult *division = &result->divisions[result->delegation.order[k]];
        table_addf(&table, "%d", k + 1);
        add_party(&table, run, result->delegation.order[k] + 1);
        table_addf(&table, "%d", division->r);
        table_addf(&table, "%d", division->m0);
        table_addf(&table, "%d", division->goals.count);
        if (division->tie_goals > 0)
            table_addf(&table, "(%d of them on request)", division->tie_goals);
        else
            table_add(&table, "");
    }
    buffer_puts(out,
                "Order (prices leave a division r directions open; its settled rows close m0, and "
                "goals the rest)\n");
    table_print(&table, out);
    note_rest(result->division_count - MOST_LINES, "divisions", out);
    buffer_puts(out, "\n");
}

static const char *describe_role(const DivisionResult *division, const Label *touch)
{
    FOR_ENTRIES (goal, division->goals)
        if (goal->index == touch->index)
            return "goal";
    return role_names[touch->value];
}

static void print_turns(const Run *run, Buffer *out)
{
    const Result *result = &run->result;
    Table table = {"llrrrl"};
    TABLE_ADD(&table, "division", "resource", "left before", "used", "left after", "role");
    Sparse left = sparse_copy(&result->delegation.start);
    for (int k = 0; k < result->division_count; k++) {
        const DivisionResult *division = &result->divisions[result->delegation.order[k]];
        Sparse after = sparse_difference(&left, &division->use);
        FOR_LABELS (e, division->touches)
            TABLE_ADD(
                &table,
                e == division->touches.items ? run_party_name(run, result->delegation.order[k] + 1)
                                             : "",
                row_name(run, e->index), number_short(sparse_at(&left, e->index), DIGITS).text,
                number_short(sparse_at(&division->use, e->index), DIGITS).text,
                number_short(sparse_at(&after, e->index), DIGITS).text, describe_role(division, e));
        sparse_free(&left);
        left = after;
    }
    sparse_free(&left);
    buffer_puts(out, "Turns (priced: it only pays the price; settled: it takes what is left; "
                     "at-most, at-least: what\nis left is its limit; goal: it is told a number)\n");
    table_print(&table, out);
    buffer_puts(out, "\n");
}

static void print_plans(const Run *run, Buffer *out)
{
    enum { MOST_VARIABLES = 15 };
    Table table = {"llrr"};
    TABLE_ADD(&table, "party", "variable", "value", "revised price");
    int shown = 0;
    for (const PartyOutput *h = run->party_outputs; h < run->party_outputs + run->parties; h++)
        for (int j = 0; h->value && j < h->variables.count && h->variables.count <= MOST_VARIABLES;
             j++, shown++)
            TABLE_ADD(&table, j == 0 ? h->name : "", names_get(&h->variables, j),
                      number_short(h->value[j], DIGITS).text,
                      number_short(h->revised_price[j], DIGITS).text);
    if (shown == 0) {
        names_free(&table.cells);
        return;
    }
    buffer_puts(out, run_roles(run) > 0
                         ? "Plans (a revised price leaves out the division's settled rows)\n"
                         : "Plans\n");
    table_print(&table, out);
    buffer_puts(out, "\n");
}

static void print_traffic(const Run *run, Buffer *out)
{
    const Ledger *ledger = &run->ledger;
    Table table = {"lrr"};
    TABLE_ADD(&table, "phase", "messages", "bytes");
    for (int phase = 0; phase <= PHASE_COUNT; phase++) {
        Tally tally = phase < PHASE_COUNT ? ledger->phases[phase] : ledger->total;
        if (tally.messages > 0)
            TABLE_ADD(&table, phase < PHASE_COUNT ? phase_names[phase] : "all",
                      number_grouped(tally.messages).text, number_grouped(tally.bytes).text);
    }
    buffer_puts(out, ledger->complete ? "Traffic\n"
                                      : "Traffic (of the central unit alone: a rank was lost)\n");
    table_print(&table, out);
    if (run_has_network(run))
        buffer_printf(out, "  On the given network these messages would take %s s.\n",
                      number_short(ledger->network_seconds, 4).text);
    buffer_puts(out, "\n");
}

static void print_summary(const Run *run, Buffer *out)
{
    const Result *result = &run->result;
    int ties = run_tie_break_rounds(run), dictated = result_dictated(result);
    if (run_has_plans(run))
        buffer_printf(out, "  residuals: shared rows %s, private rows %s, gap %s\n",
                      number_short(result->residuals.shared, 2).text,
                      number_short(result->residuals.private_rows, 2).text,
                      number_short(result->residuals.gap, 2).text);
    buffer_printf(out, "  %d round%s", result->search.round_count,
                  plural(result->search.round_count));
    if (discovery_has((int)result->search.discovery, IS_EXTRA))
        buffer_printf(out, " by --discovery %s", run_discovery(run));
    if (ties > 0)
        buffer_printf(out, " (%d to break ties)", ties);
    if (run_has_plans(run))
        buffer_printf(out, ", %d number%s dictated, %d of %d divisions told no number", dictated,
                      plural(dictated), run_undictated_divisions(run), result->division_count);
    if (run_has_plans(run) && result->delegation.order)
        buffer_printf(out,
                      "\n  %d role%s and %d tie-breaking price%s; no order needs fewer than %d "
                      "goal%s for this plan",
                      run_roles(run), plural(run_roles(run)), result->delegation.tie_prices,
                      plural(result->delegation.tie_prices), result->delegation.fewest_goals,
                      plural(result->delegation.fewest_goals));
    buffer_puts(out, "\n");
    if (result->recovery.size > 0)
        print_wrapped("  note: ", result->recovery.data, out);
    if (run->settings.sealed)
        buffer_puts(out, "  sealed: the central unit heard only sums over the divisions\n");
    if (!run->isolated)
        buffer_puts(out, "  not isolated: one process read the whole model; hierplan split makes a "
                         "firm that is\n");
}

static void print_verdict(const Run *run, bool colour, Buffer *out)
{
    const Result *result = &run->result;
    const char *paint = result->status == STATUS_OK ? "\033[1;32m" : "\033[1;31m";
    buffer_printf(out, "%s%s%s", colour ? paint : "", run_status(run), colour ? "\033[0m" : "");
    Range bounds = run_bounds(run, result->bounds);
    if (run_has_plans(run))
        buffer_printf(out, ": objective %s",
                      number_short(run_total(run, result->objective), 10).text);
    if (result->status == STATUS_INCOHERENT)
        buffer_printf(out, ", against an optimum of %s",
                      number_short(run_total(run, result->bounds.upper), 10).text);
    if (result->status == STATUS_LIMIT)
        buffer_printf(out, ": the best bounds so far are %s and %s",
                      number_short(bounds.lower, 10).text, number_short(bounds.upper, 10).text);
    buffer_puts(out, "\n");
    print_wrapped("  ", buffer_text(&result->message), out);
    if (run_holds_plans(run) && !run_has_plans(run))
        print_best_plan(run, out);
    print_summary(run, out);
}

void run_print(const Run *run, bool colour, Buffer *out)
{
    if (run_holds_plans(run)) {
        print_prices(run, out);
        print_accounts(run, out);
        truth_print(run, 1, out);
        if (run->result.delegation.order)
            print_order(run, out);
        if (run->result.delegation.order && firm_is_small(run->firm) &&
            run->firm->model.rows.count > 0 && !run->settings.sealed)
            print_turns(run, out);
        if (run->has_all_plans && firm_is_small(run->firm))
            print_plans(run, out);
    }
    print_traffic(run, out);
    print_verdict(run, colour, out);
}
