#include "common/admm/party.h"

#include "common/admm/tuning.h"
#include "common/base/memory.h"
#include "common/model/scale.h"
#include "common/model/tolerance.h"
#include <limits.h>

/* What a party keeps of one resource, besides its price, target and softness. */
typedef struct {
    double length; /* of its row of C; 0 if it cannot move its use */
    double unit;

    double anchor_target;
} Resource;

struct Party {
    StandardForm form;
    Quadratic *quadratic;
    int count, columns, variables;
    double *unit;  /* [variables] */
    double *start; /* [variables] a plan to start from, with the fixed variables' values */
    Resource *resources;
    long double *anchor_price;
    double *price; /* from the anchor */
    double *target, *softness;
    Typical typical;
    double cost_factor;
    bool has_begun;
    int rounds;        /* since the last restart */
    double error;      /* of the last solve */
    double fixed_cost; /* of the variables that the form leaves out */
    double work_told;
};

static double fixed_cost(const Party *party, const double *cost)
{
    bool *moves = NEW(bool, party->variables);
    for (int j = 0; j < party->form.matrix.column_count; j++)
        moves[party->form.variable[j]] = true;
    double sum = 0;
    for (int j = 0; j < party->columns; j++)
        sum += moves[j] ? 0 : cost[j] * party->start[j];
    free(moves);
    return sum;
}

Party *party_create(Stake stake)
{
    int count = stake.program->row_count - stake.private_rows;
    int variables = stake.program->column_count + stake.program->row_count;
    Party *party = NEW(Party, 1);
    *party = (Party){.form = standard_form_create(stake, INT_MAX),
                     .count = count,
                     .columns = stake.program->column_count,
                     .variables = variables,
                     .unit = COPY(stake.unit, variables),
                     .start = NEW(double, variables),
                     .resources = NEW(Resource, count),
                     .anchor_price = NEW(long double, count),
                     .price = NEW(double, count),
                     .target = NEW(double, count),
                     .softness = NEW(double, count)};
    party->quadratic = quadratic_create(&party->form);
    for (int k = 0; k < variables; k++)
        party->start[k] = range_clamp(stake.ranges[k], 0);
    party->fixed_cost = fixed_cost(party, stake.cost);
    const Program *matrix = &party->form.matrix;
    for (int k = 0; k < matrix->entry_count; k++) {
        int i = matrix->entries[k].index - party->form.private_rows;
        if (i >= 0)
            party->resources[i].length =
                hypot(party->resources[i].length, matrix->entries[k].value);
    }
    return party;
}

/* Only the rough size of a number enters. A speck beside the largest is rounding, and would pull
 * the mean far down. */
static void add_logarithms(const Sparse *numbers, double *sum, int *count)
{
    double largest = 0;
    FOR_ENTRIES (e, *numbers)
        largest = larger(largest, fabs(e->value));
    FOR_ENTRIES (e, *numbers) {
        if (fabs(e->value) <= TOL_BINDING * largest)
            continue;
        *sum += ilogb(e->value);
        ++*count;
    }
}

static void list_limit(double limit, double unit, Sparse *amounts)
{
    if (fabs(limit * unit) < DISTANT_BOUND)
        sparse_add(amounts, amounts->count, limit);
}

Gauge party_gauge(const Party *party)
{
    Gauge gauge = {0};
    const StandardForm *form = &party->form;
    for (int i = 0; i < party->count; i++)
        if (party->resources[i].length > 0)
            sparse_add(&gauge.lengths, i, scale_power_of_two(party->resources[i].length));
    Sparse amounts = {0}, costs = {0};
    for (int j = 0; j < form->matrix.column_count; j++) {
        const Column *column = &form->matrix.columns[j];
        sparse_add(&costs, j, column->cost);
        list_limit(column->range.lower, party->unit[form->variable[j]], &amounts);
        list_limit(column->range.upper, party->unit[form->variable[j]], &amounts);
    }
    for (int i = 0; i < form->private_rows; i++)
        list_limit(total_clean(form->b[i]), 1, &amounts);
    add_logarithms(&amounts, &gauge.log_amounts, &gauge.amounts);
    add_logarithms(&costs, &gauge.log_costs, &gauge.costs);
    sparse_free(&amounts);
    sparse_free(&costs);
    return gauge;
}

/* The slacks follow from the columns. */
void party_start_at(Party *party, const double *x)
{
    const StandardForm *form = &party->form;
    int columns = party->columns;
    long double *excess = NEW(long double, form->matrix.row_count);
    for (int i = 0; i < form->matrix.row_count; i++)
        excess[i] = -form->b[i].value;
    for (int j = 0; j < form->matrix.column_count; j++) {
        int k = form->variable[j];
        Sparse entries = program_column(&form->matrix, j);
        double level = 0;
        if (k < columns)
            level = x[k] / party->unit[k];
        else if (entries.entries) /* a slack has one entry */
            level = (double)-excess[entries.entries->index] / entries.entries->value;
        level = range_clamp(form->matrix.columns[j].range, level);
        party->start[k] = level * party->unit[k];
        FOR_ENTRIES (e, entries)
            excess[e->index] += e->value * level;
    }
    for (int i = 0; i < party->count; i++)
        party->target[i] = (double)excess[form->private_rows + i];

    free(excess);
}

void party_take_over(Party *party, const Party *former)
{
    double *x = NEW(double, former->variables);
    party_plan(former, x);
    party_start_at(party, x);
    free(x);
    for (int i = 0; i < party->count; i++)
        party->target[i] = former->target[i] + quadratic_use_origin(former->quadratic, i);
    memcpy(party->softness, former->softness, (size_t)party->count * sizeof(double));
}

bool party_has_begun(const Party *party)
{
    return party->has_begun;
}

/* A typical cost for each of its variables would move a typical amount of each. */
static double first_softness(const Party *party, int i)
{
    double length = party->resources[i].length;
    return FIRST_SOFTNESS * length * length * party->typical.amount / party->typical.cost;
}

static void drop_anchor(Party *party)
{
    for (int i = 0; i < party->count; i++) {
        party->anchor_price[i] += party->price[i];
        party->price[i] = 0;
        party->resources[i].anchor_target = party->target[i];
    }
    party->rounds = 0;
    quadratic_move_price_origin(party->quadratic, party->anchor_price);
    quadratic_weigh(party->quadratic, party->cost_factor, party->softness, party->typical);
}

static void begin(Party *party, const Adjustment *adjustment)
{
    const StandardForm *form = &party->form;
    party->typical = adjustment->typical;
    party->cost_factor = adjustment->costless ? 0 : 1;
    for (int i = 0; i < party->count; i++) {
        double unit = sparse_at(&adjustment->units, i);
        party->resources[i].unit = unit > 0 ? unit : 1;
        party->anchor_price[i] = sparse_at(&adjustment->steps, i);
        party->price[i] = 0;
        if (party->softness[i] == 0 || party->resources[i].length == 0)
            party->softness[i] = first_softness(party, i);
    }
    double *x = NEW(double, form->matrix.column_count);
    for (int j = 0; j < form->matrix.column_count; j++)
        x[j] = party->start[form->variable[j]] / party->unit[form->variable[j]];
    quadratic_start_at(party->quadratic, x, party->anchor_price);
    free(x);
    party->has_begun = true;
    drop_anchor(party);
}

enum { PLAIN_STEP = 1, REFLECTED_STEP = 2 };

/* Goes `reach` times as far as plain ADMM would. */
static void advance(Party *party, const Sparse *steps, double reach)
{
    for (int i = 0; i < party->count; i++)
        party->target[i] += reach * (quadratic_use(party->quadratic, i) - party->target[i]);
    FOR_ENTRIES (e, *steps) {
        party->target[e->index] += reach * party->softness[e->index] * e->value;
        party->price[e->index] += reach * e->value;
    }
}

static void draw_back(Party *party)
{
    double share = 1.0 / (++party->rounds + 1);
    for (int i = 0; i < party->count; i++) {
        const Resource *resource = &party->resources[i];
        party->price[i] -= share * party->price[i];
        party->target[i] += share * (resource->anchor_target - party->target[i]);
    }
}

static double money(const Party *party)
{
    return party->typical.amount * party->typical.cost;
}

static double target_travel(const Party *party, int i)
{
    double change = party->target[i] - party->resources[i].anchor_target;
    return change * change / party->softness[i] / money(party);
}

/* A party whose use stands still while the price moves grows stiff, and one that is indifferent
 * grows soft. So each step of a price is as long as the parties that answer it can bear. */
static void tune_softness(Party *party, double stillness)
{
    for (int i = 0; i < party->count; i++) {
        if (party->resources[i].length == 0 || stillness <= 0)
            continue;
        double change = party->price[i];
        double price_travel = change * change * party->softness[i] / money(party);
        double factor =
            pow((target_travel(party, i) + stillness) / (price_travel + stillness), 0.25);
        double first = first_softness(party, i);
        party->softness[i] = range_clamp((Range){first / SOFTNESS_SPREAD, first * SOFTNESS_SPREAD},
                                         party->softness[i] * factor);
    }
}

static void move_origin(Party *party)
{
    for (int i = 0; i < party->count; i++)
        party->target[i] -= quadratic_use(party->quadratic, i);
    quadratic_move_origin(party->quadratic);
}

static Usage describe(Party *party, bool with_softness)
{
    Usage usage = {0};
    for (int i = 0; i < party->count; i++) {
        double use = quadratic_use(party->quadratic, i), unit = party->resources[i].unit;
        if (use != 0)
            sparse_add(&usage.use, i, use / unit);
        if (party->resources[i].length == 0)
            continue;
        if (with_softness)
            sparse_add(&usage.softness, i, party->softness[i] * money(party) / (unit * unit));
        usage.strain +=
            (use - party->target[i]) * (use - party->target[i]) / party->softness[i] / money(party);
        usage.travel += target_travel(party, i);
    }
    usage.work = party_effort(party).work - party->work_told;
    party->work_told += usage.work;
    if (isfinite(party->error + usage.strain + usage.travel))
        return usage;
    usage_free(&usage);
    return (Usage){.failed = true};
}

double party_cost(const Party *party)
{
    double cost = party->fixed_cost;
    for (int j = 0; j < party->form.matrix.column_count; j++)
        cost += party->form.matrix.columns[j].cost * quadratic_level(party->quadratic, j);
    return cost;
}

/* No later round mends its error, so it solves to the end. */
static Usage pull(Party *party, const Adjustment *adjustment)
{
    enum { MOST_SOLVES = 50 };
    for (int i = 0; i < party->count; i++) {
        if (party->has_begun)
            party->target[i] = quadratic_use(party->quadratic, i);
        party->softness[i] = 1 / adjustment->weight;
    }
    if (party->has_begun)
        party_plan(party, party->start);
    begin(party, adjustment);
    party->error = INFINITY;
    for (int k = 0; k < MOST_SOLVES && party->error > adjustment->tolerance; k++)
        party->error = quadratic_solve(party->quadratic,
                                       (Pull){party->price, party->target, adjustment->tolerance});
    Usage usage = describe(party, false);
    usage.cost = usage.failed ? 0 : party_cost(party);
    return usage;
}

Usage party_adjust(Party *party, const Adjustment *adjustment)
{
    switch ((AdjustmentKind)adjustment->kind) {
    case ADJUST_BEGIN:
        begin(party, adjustment);
        break;
    case ADJUST_STEP:
        advance(party, &adjustment->steps, REFLECTED_STEP);
        draw_back(party);
        break;
    case ADJUST_RESTART:
        advance(party, &adjustment->steps, PLAIN_STEP);
        tune_softness(party, adjustment->stillness);
        move_origin(party);
        drop_anchor(party);
        break;
    case ADJUST_PULL:
        return pull(party, adjustment);
    case ADJUST_REPEAT:
        return describe(party, false);
    }

    party->error = quadratic_solve(party->quadratic,
                                   (Pull){party->price, party->target, adjustment->tolerance});
    return describe(party, adjustment_tunes(adjustment));
}

double party_price(const Party *party, int resource)
{
    return (double)(party->anchor_price[resource] + party->price[resource]);
}

void party_plan(const Party *party, double *x)
{
    memcpy(x, party->start, (size_t)party->variables * sizeof *x);
    for (int j = 0; j < party->form.matrix.column_count; j++) {
        int k = party->form.variable[j];
        x[k] = quadratic_level(party->quadratic, j) * party->unit[k];
    }
}

void party_rates(const Party *party, double *rate)
{
    memset(rate, 0, (size_t)party->variables * sizeof *rate);
    for (int j = 0; j < party->form.matrix.column_count; j++) {
        Range range = party->form.matrix.columns[j].range;
        Sum loss = quadratic_rate(party->quadratic, j);
        bool is_held =
            quadratic_level(party->quadratic, j) == (loss.value > 0 ? range.lower : range.upper);
        if (is_held && fabs(loss.value) > TOL_TIE * larger(loss.size, party->typical.cost))
            rate[party->form.variable[j]] = loss.value / party->unit[party->form.variable[j]];
    }
}

Effort party_effort(const Party *party)
{
    return quadratic_effort(party->quadratic);
}

void party_free(Party *party)
{
    if (!party)
        return;
    quadratic_free(party->quadratic);
    standard_form_free(&party->form);
    free(party->unit);
    free(party->start);
    free(party->resources);
    free(party->price);
    free(party->anchor_price);
    free(party->target);
    free(party->softness);
    free(party);
}
