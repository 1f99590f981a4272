#include "report/run/books.h"

#include "common/base/memory.h"
#include "common/base/number.h"
#include "report/table.h"

enum { MOST_LINES = 20, DIGITS = 7 };

static Account account_of(const Standing *standing)
{
    const Model *model = &standing->part->model;
    Total result = {model->constant, fabs(model->constant)};
    for (int j = 0; j < model->program.column_count; j++)
        total_add(&result, model->program.columns[j].cost, standing->x[j]);
    Account account = {.result = total_clean(result)};
    Sparse use = part_use(standing->part, standing->x);
    account_trade(&account, &use, standing->prices);
    account_close(&account, model_sign(model));
    sparse_free(&use);
    return account;
}

void books_accounts_csv(const char *party, const Standing *standing, Buffer *out)
{
    Table table = accounts_table();
    account_add_line(&table, party, account_of(standing));
    table_csv(&table, out);
}

/* One resource, as the division has it. */
typedef struct {
    const char *name, *role;
    double charge, use;
    double goal; /* or NAN */
} Trade;

/* By resource. The caller frees them. */
static Trade *list_trade(const Standing *standing)
{
    const Part *part = standing->part;
    Trade *list = NEW(Trade, part_resource_count(part));
    Sparse use = part_use(part, standing->x);
    for (int i = 0; i < part_resource_count(part); i++)
        list[i] = (Trade){.name = names_get(&part->model.rows, part->private_rows + i),
                          .role = role_names[labels_at(standing->roles, i)],
                          .charge = charge_of(standing->prices[i]),
                          .use = sparse_at(&use, i),
                          .goal = NAN};
    FOR_ENTRIES (e, *standing->goals) {
        list[e->index].goal = e->value;
        list[e->index].role = "goal";
    }
    sparse_free(&use);
    return list;
}

void books_trade_csv(const Standing *standing, Buffer *out)
{
    Table table = {"lrrrlr"};
    TABLE_ADD(&table, "resource", "charge", "use", "payment", "role", "goal");
    Trade *list = list_trade(standing);
    for (const Trade *t = list; t < list + part_resource_count(standing->part); t++)
        TABLE_ADD(&table, t->name, number_exact(t->charge).text, number_exact(t->use).text,
                  number_exact(t->charge * t->use + 0).text, t->role,
                  isnan(t->goal) ? "" : number_exact(t->goal).text);
    free(list);
    table_csv(&table, out);
}

static void note_rest(int count, const char *things, Buffer *out)
{
    if (count > MOST_LINES)
        buffer_printf(out, "  and %s more %s (--out and --json have them all)\n",
                      number_grouped(count - MOST_LINES).text, things);
    buffer_puts(out, "\n");
}

static void print_plan(const Standing *standing, Buffer *out)
{
    const Names *variables = &standing->part->model.columns;
    Table table = {"lr"};
    TABLE_ADD(&table, "variable", "value");
    for (int j = 0; j < variables->count && j < MOST_LINES; j++)
        TABLE_ADD(&table, names_get(variables, j), number_short(standing->x[j] + 0, DIGITS).text);
    buffer_puts(out, "Your plan\n");
    table_print(&table, out);
    note_rest(variables->count, "variables", out);
}

static void print_trade(const Standing *standing, Buffer *out)
{
    int count = part_resource_count(standing->part);
    Table table = {"lrrrl"};
    TABLE_ADD(&table, "resource", "charge", "use", "payment", "role");
    Trade *list = list_trade(standing);
    for (const Trade *t = list; t < list + count && t < list + MOST_LINES; t++)
        TABLE_ADD(&table, t->name, number_short(t->charge, DIGITS).text,
                  number_short(t->use, DIGITS).text,
                  number_short(t->charge * t->use + 0, DIGITS).text, t->role);
    free(list);
    buffer_puts(out, "Your charges (you pay for each unit that you use, and earn for each that you "
                     "supply)\n");
    table_print(&table, out);
    note_rest(count, "resources", out);
}

void books_print(const Standing *standing, Buffer *out)
{
    print_plan(standing, out);
    print_trade(standing, out);
    Account a = account_of(standing);
    Table table = {"rrrr"};
    TABLE_ADD(&table, standing->part->model.maximise ? "own result" : "own cost", "pays", "earns",
              "profit");
    TABLE_ADD(&table, number_short(a.result, DIGITS).text, number_short(a.pays, DIGITS).text,
              number_short(a.earns, DIGITS).text, number_short(a.profit, DIGITS).text);
    buffer_puts(out, "Your accounts\n");
    table_print(&table, out);
    buffer_puts(out, "\n");
}

json_t *books_json(const Standing *standing)
{
    const Names *variables = &standing->part->model.columns;
    json_t *plan = json_object(), *charges = json_object(), *prices = json_object(),
           *use = json_object(), *roles = json_object();
    for (int j = 0; j < variables->count; j++)
        json_put(plan, names_get(variables, j), json_finite(standing->x[j] + 0));
    Trade *list = list_trade(standing);
    for (const Trade *t = list; t < list + part_resource_count(standing->part); t++) {
        json_put(charges, t->name, json_finite(t->charge));
        json_put(prices, t->name, json_finite(0 - model_sign(&standing->part->model) * t->charge));
        json_put(use, t->name, json_finite(t->use));
        json_put(roles, t->name, json_string(t->role));
    }
    free(list);
    return json_pack("{so so so so so so}", "plan", plan, "prices", prices, "charges", charges,
                     "use", use, "roles", roles, "account", account_json(account_of(standing)));
}
