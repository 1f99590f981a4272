#include "common/input/generate/families.h"

#include "common/base/memory.h"
#include "common/input/generate/drawing.h"

enum { POOL_RESOURCES = 10, GOODS = 2, PRODUCTS = 3 };

/* A plant has machines of limited capacity, and each activity needs up to three of them. */
static Part start_plant(const Recipe *recipe, Random *random, bool maximise)
{
    Part part = {.model.maximise = maximise, .private_rows = (recipe->size + 1) / 2};
    for (int i = 0; i < part.private_rows; i++)
        model_add_row(&part.model, label("machine", i, -1).text,
                      (Range){-INFINITY, random_int(random, 40, 120)});
    return part;
}

static void add_activity(Part *part, Random *random, int j, double cost)
{
    model_add_column(&part->model, label("make", j, -1).text, cost, RANGE_POSITIVE);
    int third = (part->private_rows + 2) / 3;
    for (int first = 0; first < part->private_rows; first += third) {
        int last = first + third < part->private_rows ? first + third : part->private_rows;
        double hours = draw(random, 1, 6);
        program_put(&part->model.program, random_int(random, first, last - 1), hours);
    }
}

static Firm pool_firm(const Recipe *recipe)
{
    Firm firm = {.model.maximise = true};
    Random random = stream(recipe, -1);
    for (int i = 0; i < POOL_RESOURCES; i++)
        model_add_row(
            &firm.model, label("pool", i, -1).text,
            (Range){-INFINITY, ceil(draw(&random, 1, 2) * recipe->divisions * recipe->size)});
    return firm;
}

static Part pool_part(const Recipe *recipe, int division)
{
    Random random = stream(recipe, division);
    Part part = start_plant(recipe, &random, true);
    for (int i = 0; i < POOL_RESOURCES; i++)
        model_add_row(&part.model, label("pool", i, -1).text, RANGE_FREE);
    for (int j = 0; j < recipe->size; j++) {
        add_activity(&part, &random, j, draw(&random, 5, 25));
        for (int i = 0; i < POOL_RESOURCES; i++)
            if (random_int(&random, 1, 10) <= 3)
                program_put(&part.model.program, part.private_rows + i, draw(&random, 1, 4));
    }
    return part;
}

/* Rows that pass `count` things from each division to the next, where what is given is taken. */
static Firm chain_firm(const Recipe *recipe, const char *stem, int count, bool maximise)
{
    Firm firm = {.model.maximise = maximise};
    for (int d = 0; d + 1 < recipe->divisions; d++)
        for (int g = 0; g < count; g++)
            model_add_row(&firm.model, label(stem, d, g).text, (Range){0, 0});
    return firm;
}

/* Adds the pass-over rows behind and before a division, and gives the first of each, or -1. */
static void add_passes(Part *part, const Recipe *recipe, const char *stem, int count, int division,
                       int first[2])
{
    for (int side = 0; side < 2; side++) {
        int link = division - 1 + side;
        first[side] = link >= 0 && link + 1 < recipe->divisions ? part->model.rows.count : -1;
        for (int g = 0; first[side] >= 0 && g < count; g++)
            model_add_row(&part->model, label(stem, link, g).text, RANGE_FREE);
    }
}

static Firm supply_firm(const Recipe *recipe)
{
    return chain_firm(recipe, "pass", GOODS, true);
}

/* Each stage sells some of what it makes, and turns goods from the stage before into goods for the
 * next. It may also buy its inputs outside, dearly. */
static Part supply_part(const Recipe *recipe, int division)
{
    Random random = stream(recipe, division);
    Part part = start_plant(recipe, &random, true);
    Program *program = &part.model.program;
    int first[2];
    add_passes(&part, recipe, "pass", GOODS, division, first);
    for (int j = 0; j < recipe->size; j++) {
        bool sells = first[1] < 0 || j % 2 == 1;
        add_activity(&part, &random, j, sells ? draw(&random, 10, 30) : -draw(&random, 1, 4));
        if (first[0] >= 0) {
            double need = draw(&random, 0.5, 1.2);
            program_put(program, first[0] + random_int(&random, 0, GOODS - 1), need);
        }
        if (!sells)
            program_put(program, first[1] + j / 2 % GOODS, -draw(&random, 1.5, 3));
    }
    for (int g = 0; first[0] >= 0 && g < GOODS; g++) {
        model_add_column(&part.model, label("buy", g, -1).text, -draw(&random, 12, 20),
                         RANGE_POSITIVE);
        program_put(program, first[0] + g, -1);
    }
    return part;
}

static Firm periods_firm(const Recipe *recipe)
{
    Firm firm = chain_firm(recipe, "stock", PRODUCTS, false);
    model_add_row(&firm.model, "overtime", (Range){-INFINITY, recipe->divisions * recipe->size});
    return firm;
}

/* Each period meets a seasonal demand from its plant, from stock, from overtime or from outside. */
static Part periods_part(const Recipe *recipe, int division)
{
    static const double season[] = {0.5, 0.7, 1.2, 1.8, 1.3, 0.6};
    Random random = stream(recipe, division);
    Part part = start_plant(recipe, &random, false);
    Model *model = &part.model;
    int demand = part.private_rows, first[2];
    for (int g = 0; g < PRODUCTS; g++) {
        double wanted =
            ceil(draw(&random, 1, 2) * season[division % LENGTH(season)] * recipe->size);
        model_add_row(model, label("demand", g, -1).text, (Range){wanted, wanted});
    }
    add_passes(&part, recipe, "stock", PRODUCTS, division, first);
    int overtime = model_add_row(model, "overtime", RANGE_FREE);
    for (int j = 0; j < recipe->size; j++) {
        add_activity(&part, &random, j, draw(&random, 4, 12));
        program_put(&model->program, demand + j % PRODUCTS, 1);
    }
    part.private_rows += PRODUCTS;
    for (int g = 0; g < PRODUCTS; g++) {
        for (int side = 0; side < 2; side++) {
            if (first[side] < 0)
                continue;
            model_add_column(model, label(side ? "store" : "draw", g, -1).text,
                             side ? draw(&random, 0.3, 1.5) : 0, (Range){0, 2 * recipe->size});
            program_put(&model->program, demand + g, side ? -1 : 1);
            program_put(&model->program, first[side] + g, side ? -1 : 1);
        }
        model_add_column(model, label("rush", g, -1).text, draw(&random, 13, 16), RANGE_POSITIVE);
        program_put(&model->program, demand + g, 1);
        program_put(&model->program, overtime, draw(&random, 1, 3));
        model_add_column(model, label("buy", g, -1).text, draw(&random, 25, 35), RANGE_POSITIVE);
        program_put(&model->program, demand + g, 1);
    }
    return part;
}

/* The network is a two-way ring with one chord from each node. Arc a leaves node a / 3. */
static int node_count(const Recipe *recipe)
{
    return recipe->size < 4 ? 4 : recipe->size;
}

static int arc_head(const Recipe *recipe, int arc, Random *network)
{
    int nodes = node_count(recipe), steps[] = {1, nodes - 1, random_int(network, 2, nodes - 2)};
    return (arc / 3 + steps[arc % 3]) % nodes;
}

static Firm flow_firm(const Recipe *recipe)
{
    Firm firm = {0};
    Random random = stream(recipe, recipe->divisions);
    double load = 10.0 * recipe->divisions / node_count(recipe);
    for (int a = 0; a < 3 * node_count(recipe); a++)
        model_add_row(&firm.model, label("arc", a, -1).text,
                      (Range){-INFINITY, ceil(draw(&random, 0.5, 1.5) * load)});
    return firm;
}

/* Each commodity goes from one node to another, over the shared arcs or by a dear courier. */
static Part flow_part(const Recipe *recipe, int division)
{
    Random random = stream(recipe, division), network = stream(recipe, -1);
    int nodes = node_count(recipe), source = random_int(&random, 0, nodes - 1);
    int sink = (source + random_int(&random, 1, nodes - 1)) % nodes,
        amount = random_int(&random, 5, 15);
    Part part = {.private_rows = nodes};
    for (int n = 0; n < nodes; n++) {
        double out = n == source ? amount : n == sink ? -amount : 0;
        model_add_row(&part.model, label("node", n, -1).text, (Range){out, out});
    }
    for (int a = 0; a <= 3 * nodes; a++) {
        bool courier = a == 3 * nodes;
        int tail = courier ? source : a / 3, head = courier ? sink : arc_head(recipe, a, &network);
        double cost =
            courier ? 20.0 * nodes : random_int(&network, 2, 12) + random_int(&random, 0, 3);
        model_add_column(&part.model, courier ? "courier" : label("send", a, -1).text, cost,
                         RANGE_POSITIVE);
        program_put(&part.model.program, tail < head ? tail : head, tail < head ? 1 : -1);
        program_put(&part.model.program, tail < head ? head : tail, tail < head ? -1 : 1);
        if (!courier)
            program_put(&part.model.program,
                        model_add_row(&part.model, label("arc", a, -1).text, RANGE_FREE), 1);
    }
    return part;
}

const Family families[FAMILY_COUNT] = {
    {"supply", "supply-chain", "stage", supply_firm, supply_part},
    {"flow", "multi-commodity", "commodity", flow_firm, flow_part},
    {"pool", "common-pool", "plant", pool_firm, pool_part},
    {"periods", "multi-period", "period", periods_firm, periods_part},
    {"trade", "regional-trade", "region", trade_firm, trade_part},
    {"sectors", "national-plan", "sector", sectors_firm, sectors_part},
};
