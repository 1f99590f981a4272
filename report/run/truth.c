#include "report/run/truth.h"

#include "common/base/memory.h"
#include "common/base/number.h"
#include "common/input/formats/json.h"
#include "common/model/proof.h"
#include "report/run/accounts.h"

/* The claimed use is what the firm has planned with, and what is paid for. */
static bool uses_as_claimed(const Part *claimed, const Sparse *said, Part *actual, const double *x)
{
    Sparse use = part_use(actual, x), renumbered = {0};
    bool is_same = true;
    FOR_ENTRIES (e, *said) {
        int row =
            names_find(&actual->model.rows,
                       word_of(names_get(&claimed->model.rows, claimed->private_rows + e->index)));
        is_same &= row >= actual->private_rows;
        sparse_add(&renumbered, row - actual->private_rows, e->value);
    }
    sparse_sort(&renumbered);
    Sparse miss = sparse_difference(&use, &renumbered);
    FOR_ENTRIES (e, miss)
        is_same &= fabs(e->value) <= TOL_CHECK * larger(fabs(sparse_at(&use, e->index)), 1);
    sparse_free(&miss);
    sparse_free(&renumbered);
    sparse_free(&use);
    return is_same;
}

Truth truth_find(const Part *claimed, Part *actual, const double *x, const double *prices)
{
    Model *model = &actual->model;
    double *plan = NEW(double, model->columns.count);
    Account account = {.result = model->constant};
    for (int j = 0; j < claimed->model.columns.count; j++) {
        int k = names_find(&model->columns, word_of(names_get(&claimed->model.columns, j)));
        plan[k] = x[j];
        account.result += model->program.columns[k].cost * x[j];
    }
    Sparse use = part_use(claimed, x);
    account_trade(&account, &use, prices);
    account_close(&account, model_sign(model));
    bool holds = proof_plan(&(Subject){&model->program, actual->private_rows}, plan) <= TOL_CHECK &&
                 uses_as_claimed(claimed, &use, actual, plan);
    sparse_free(&use);
    free(plan);
    return (Truth){
        .is_known = true, .breaks_row = !holds, .result = account.result, .profit = account.profit};
}

void truth_csv(Truth truth, Buffer *out)
{
    buffer_printf(out, "true_result,true_profit,breaks_true_row\n%s,%s,%d\n",
                  number_exact(truth.result + 0).text, number_exact(truth.profit + 0).text,
                  truth.breaks_row);
}

/* NAN where the central unit does not keep that party's accounts. */
static double profit_in(const Run *run, int party)
{
    if (!run->result.prices || !run_holds_plans(run) || party >= accounts_count(run))
        return NAN;
    Account *accounts = accounts_of(run);
    double profit = accounts[party].profit;
    free(accounts);
    return profit;
}

static void add_figure(Table *table, double value)
{
    table_add(table, isnan(value) ? "-" : number_short(value + 0, 7).text);
}

void truth_print(const Run *runs, int count, Buffer *out)
{
    Table table = {0};
    for (const Run *run = runs; run < runs + count; run++) {
        for (int party = 1; party < run->parties; party++) {
            Truth truth = run->party_outputs[party].truth;
            if (!truth.is_known)
                continue;
            if (!table.align) {
                table.align = "llrrrrl";
                TABLE_ADD(&table, "method", "division", "honest profit", "claimed profit",
                          "true profit", "true result", "");
            }
            char *label = run_label(&run->settings);
            TABLE_ADD(&table, label, run_party_name(run, party));
            add_figure(&table, run > runs ? profit_in(run - 1, party) : NAN);
            add_figure(&table, profit_in(run, party));
            add_figure(&table, truth.profit);
            add_figure(&table, truth.result);
            table_add(&table, truth.breaks_row ? "the plan breaks a true row" : "");
            free(label);
        }
    }
    if (!table.align)
        return;
    buffer_puts(out, "True accounts (which only the division that made the claim knows)\n");
    table_print(&table, out);
    buffer_puts(out, "\n");
}
