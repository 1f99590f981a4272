#include "report/run/accounts.h"
#include "common/base/memory.h"
#include "common/base/number.h"
#include "report/table.h"

void account_trade(Account *account, const Sparse *use, const double *prices)
{
    FOR_ENTRIES (e, *use) {
        double payment = charge_of(prices[e->index]) * e->value;
        account->pays += larger(payment, 0);
        account->earns += larger(-payment, 0);
    }
}

void account_close(Account *account, double sign)
{
    Sum profit = {0, 0};
    sum_add(&profit, -sign * account->result);
    sum_add(&profit, account->earns);
    sum_add(&profit, -account->pays);
    account->profit = sum_clean(profit);
    account->net = 0 - sign * account->profit;
}

int accounts_count(const Run *run)
{
    return run->settings.sealed ? 1 : run->result.division_count + 1;
}

Account *accounts_of(const Run *run)
{
    const Result *result = &run->result;
    const Model *firm = &run->firm->model;
    Account *accounts = NEW(Account, accounts_count(run)), all = {0};
    account_trade(&all, &result->summed.use, result->prices);
    for (int party = 1; party < accounts_count(run); party++) {
        const DivisionResult *division = &result->divisions[party - 1];
        Account *account = &accounts[party];
        account->result = run_in_sense(run, division->cost);
        account_trade(account, &division->use, result->prices);
        account_close(account, model_sign(firm));
        all.pays += account->pays;
        all.earns += account->earns;
    }
    accounts[CENTRAL] = (Account){.result = firm->constant, .pays = all.earns, .earns = all.pays};
    for (int j = 0; j < firm->program.column_count; j++)
        accounts[CENTRAL].result += firm->program.columns[j].cost * result->own[j];
    account_close(&accounts[CENTRAL], model_sign(firm));
    return accounts;
}

json_t *account_json(Account a)
{
    return json_pack("{so so so so so}", "result", json_finite(a.result), "pays",
                     json_finite(a.pays), "earns", json_finite(a.earns), "net", json_finite(a.net),
                     "profit", json_finite(a.profit));
}

void truth_put(Truth truth, json_t *account)
{
    if (!truth.is_known || !account)
        return;
    json_put(account, "true_result", json_finite(truth.result));
    json_put(account, "true_profit", json_finite(truth.profit));
    json_put(account, "breaks_true_row", json_boolean(truth.breaks_row));
}

json_t *accounts_json(const Run *run)
{
    json_t *list = json_array();
    Account *accounts = run_holds_plans(run) ? accounts_of(run) : NULL;
    for (int party = 0; accounts && party < accounts_count(run); party++) {
        json_t *line = json_pack("{ss}", "party", run_party_name(run, party));
        json_object_update_new(line, account_json(accounts[party]));
        if (party < run->parties)
            truth_put(run->party_outputs[party].truth, line);
        json_array_append_new(list, line);
    }
    free(accounts);
    return list;
}

json_t *charges_json(const Run *run, const Sparse *v)
{
    json_t *charges = json_object();
    for (int i = 0; i < run->firm->model.rows.count; i++)
        json_put(charges, names_get(&run->firm->model.rows, i),
                 json_finite(charge_of(sparse_at(v, i))));
    return charges;
}

static void add_number(Table *table, double value)
{
    table_add(table, isfinite(value) ? number_exact(value + 0).text : "");
}

Table accounts_table(void)
{
    Table table = {"lrrrrr"};
    TABLE_ADD(&table, "party", "result", "pays", "earns", "net", "profit");
    return table;
}

void account_add_line(Table *table, const char *party, Account a)
{
    double numbers[] = {a.result, a.pays, a.earns, a.net, a.profit};
    table_add(table, party);
    for (int k = 0; k < LENGTH(numbers); k++)
        add_number(table, numbers[k]);
}

void accounts_csv(const Run *run, Buffer *out)
{
    Table table = accounts_table();
    Account *accounts = accounts_of(run);
    for (int party = 0; party < accounts_count(run); party++)
        account_add_line(&table, run_party_name(run, party), accounts[party]);
    free(accounts);
    table_csv(&table, out);
}

void prices_csv(const Run *run, Buffer *out)
{
    const Result *result = &run->result;
    Table table = {"rlrr"};
    TABLE_ADD(&table, "period", "resource", "price", "charge");
    for (int t = 0; t <= result->period_count; t++) {
        for (int i = 0; i < run->firm->model.rows.count; i++) {
            double v = t == 0 ? result->prices[i] : sparse_at(&result->periods[t - 1].prices, i);
            table_addf(&table, "%d", t);
            table_add(&table, names_get(&run->firm->model.rows, i));
            add_number(&table, run_in_sense(run, v));
            add_number(&table, charge_of(v));
        }
    }
    table_csv(&table, out);
}

static void add_margin(Table *table, const char *kind, const char *name, Sum value, Range range,
                       double dual)
{
    double level = sum_clean(value), slack = smaller(level - range.lower, range.upper - level);
    TABLE_ADD(table, kind, name);
    add_number(table, level);
    add_number(table, slack <= TOL_CLOSED * value.size ? 0 : slack);
    add_number(table, dual);
}

void margins_csv(const Part *part, const double *x, const double *duals, Buffer *out)
{
    const Model *model = &part->model;
    const Program *program = &model->program;
    int n = program->column_count;
    Total *rows = NEW(Total, program->row_count);
    program_activities(program, 0, x, rows);
    Table table = {"llrrr"};
    TABLE_ADD(&table, "kind", "name", "value", "slack", "marginal");
    for (int i = 0; i < part->private_rows; i++)
        add_margin(&table, "row", names_get(&model->rows, i), total_sum(rows[i]), program->rows[i],
                   duals ? duals[n + i] : NAN);
    for (int j = 0; j < n; j++)
        add_margin(&table, "variable", names_get(&model->columns, j), (Sum){x[j], fabs(x[j])},
                   program->columns[j].range, duals ? duals[j] : NAN);
    free(rows);
    table_csv(&table, out);
}
