/* A run's traffic and its plans as CSV. */
#include "common/base/number.h"
#include "report/run/run.h"
#include "report/table.h"

void run_traffic_csv(const Run *run, Buffer *out)
{
    Table table = {"llllrr"};
    TABLE_ADD(&table, "sender", "receiver", "type", "phase", "messages", "bytes");
    for (int f = 0; f < run->ledger.flow_count; f++) {
        const Flow *flow = &run->ledger.flows[f];
        const Schema *schema = &message_schemas[flow->type];
        TABLE_ADD(&table, run_party_name(run, flow->from), run_party_name(run, flow->to),
                  schema->name, phase_names[schema->phase]);
        table_addf(&table, "%lld", flow->tally.messages);
        table_addf(&table, "%lld", flow->tally.bytes);
    }
    table_csv(&table, out);
}

static void add_plan(Table *table, const PartyOutput *party_output, bool with_party)
{
    for (int j = 0; party_output->value && j < party_output->variables.count; j++) {
        if (with_party)
            table_add(table, party_output->name);
        TABLE_ADD(table, names_get(&party_output->variables, j),
                  number_exact(party_output->value[j] + 0).text,
                  number_exact(party_output->revised_price[j] + 0).text);
    }
}

void plan_csv(const PartyOutput *party_output, Buffer *out)
{
    Table table = {"lrr"};
    TABLE_ADD(&table, "variable", "value", "revised_price");
    add_plan(&table, party_output, false);
    table_csv(&table, out);
}

void run_plans_csv(const Run *run, Buffer *out)
{
    Table table = {"llrr"};
    TABLE_ADD(&table, "party", "variable", "value", "revised_price");
    for (int party = 0; party < run->parties; party++)
        add_plan(&table, &run->party_outputs[party], true);
    table_csv(&table, out);
}

void period_plans_csv(const PartyOutput *party_output, Buffer *out)
{
    Table table = {"rlr"};
    TABLE_ADD(&table, "period", "variable", "value");
    for (int t = 0; t < party_output->period_count; t++) {
        for (int j = 0; party_output->periods[t] && j < party_output->variables.count; j++) {
            table_addf(&table, "%d", t + 1);
            TABLE_ADD(&table, names_get(&party_output->variables, j),
                      number_exact(party_output->periods[t][j] + 0).text);
        }
    }
    table_csv(&table, out);
}

void changes_csv(const Schedule *changes, const Model *model, Buffer *out)
{
    Table table = {"rlrrr"};
    TABLE_ADD(&table, "period", "name", "lower", "upper", "cost");
    for (int c = 0; c < changes->count; c++) {
        Change change = changes->changes[c];
        int row = change.variable - model->columns.count;
        double numbers[] = {change.range.lower, change.range.upper, change.cost};
        table_addf(&table, "%d", change.period);
        table_add(&table, row < 0 ? names_get(&model->columns, change.variable)
                                  : names_get(&model->rows, row));
        for (int k = 0; k < 3; k++)
            table_add(&table, isnan(numbers[k]) ? "" : number_exact(numbers[k]).text);
    }
    table_csv(&table, out);
}
