/* A national plan over `size` years, as in Leontief's dynamic model. Each sector makes one good
 * from a few others' goods and from labour, sells to households, and may build capacity for later
 * years. The shared rows balance each good in each year, and limit each year's labour. */
#include "common/base/memory.h"
#include "common/input/formats/draft.h"
#include "common/input/generate/drawing.h"

enum { MOST_SUPPLIERS = 3, FIRST_CAPACITY = 100 };
#define DISCOUNT 0.95

Firm sectors_firm(const Recipe *recipe)
{
    Firm firm = {.model.maximise = true};
    for (int good = 0; good < recipe->divisions; good++)
        for (int year = 0; year < recipe->size; year++)
            model_add_row(&firm.model, label("good", good, year).text, (Range){0, 0});
    for (int year = 0; year < recipe->size; year++) {
        double workers = FIRST_CAPACITY * recipe->divisions * (0.9 + 0.03 * year);
        model_add_row(&firm.model, label("labour", year, -1).text,
                      (Range){-INFINITY, round(workers)});
    }
    return firm;
}

/* A sector's model as it is built. Its first rows hold each year's output within its capacity, and
 * the next carry the capacity from year to year. */
typedef struct {
    Draft draft;
    Random random;
    int years;
    int goods[1 + MOST_SUPPLIERS], good_count; /* the first row of each; its own good comes first */
    int labour;                                /* the first row */
} Sector;

static int add_yearly_rows(Sector *sector, const char *stem, int good, Range range)
{
    return add_rows_over_time(sector->draft.model, stem, good, sector->years, range);
}
static int add_activity(Sector *sector, const char *stem, int year, double worth, Range range)
{
    double today = round(100 * worth * pow(DISCOUNT, year)) / 100;
    return model_add_column(sector->draft.model, label(stem, year, -1).text, today, range);
}

/* A way to make the good, with its own mix of inputs and labour. */
static void add_technique(Sector *sector, const char *stem, double labour)
{
    double inputs[1 + MOST_SUPPLIERS] = {-1};
    for (int g = 1; g < sector->good_count; g++)
        inputs[g] = draw(&sector->random, 0.03, 0.2 / labour);
    for (int year = 0; year < sector->years; year++) {
        int make = add_activity(sector, stem, year, 0, RANGE_POSITIVE);
        draft_put(&sector->draft, year, make, 1);
        draft_put(&sector->draft, sector->labour + year, make, labour);
        for (int g = 0; g < sector->good_count; g++)
            draft_put(&sector->draft, sector->goods[g] + year, make, inputs[g]);
    }
}

/* Capacity wears out, and what is built in one year serves from the next. */
static void add_capacity(Sector *sector)
{
    Draft *draft = &sector->draft;
    double outlay = draw(&sector->random, 1.5, 3);
    for (int year = 0; year < sector->years; year++) {
        int capacity = add_activity(sector, "capacity", year, 0, RANGE_POSITIVE);
        draft_put(draft, year, capacity, -1);
        draft_put(draft, sector->years + year, capacity, 1);
        if (year + 1 == sector->years)
            break;
        draft_put(draft, sector->years + year + 1, capacity, -0.94);
        int build = add_activity(sector, "build", year, 0, RANGE_POSITIVE);
        draft_put(draft, sector->years + year + 1, build, -1);
        draft_put(draft, sector->goods[sector->good_count - 1] + year, build, outlay);
    }
}

/* Households pay most for what they need, and less for more. Imports are dear. */
static void add_markets(Sector *sector)
{
    Draft *draft = &sector->draft;
    for (int year = 0; year < sector->years; year++) {
        int row = sector->goods[0] + year;
        Range needs = {0, round(draw(&sector->random, 0.2, 0.4) * FIRST_CAPACITY)};
        draft_put(draft, row,
                  add_activity(sector, "needs", year, draw(&sector->random, 20, 30), needs), 1);
        draft_put(draft, row,
                  add_activity(sector, "wants", year, draw(&sector->random, 8, 12), RANGE_POSITIVE),
                  1);
        draft_put(draft, row, add_activity(sector, "import", year, -25, needs), -1);
    }
}

Part sectors_part(const Recipe *recipe, int division)
{
    Part part = {.model.maximise = true, .private_rows = 2 * recipe->size};
    Sector sector = {{.model = &part.model}, stream(recipe, division), recipe->size};
    add_yearly_rows(&sector, "output", -1, (Range){-INFINITY, 0});
    int stock = add_yearly_rows(&sector, "stock", -1, (Range){0, 0});
    if (part.model.program.rows)
        part.model.program.rows[stock] = (Range){FIRST_CAPACITY, FIRST_CAPACITY};
    /* Its suppliers come from different stretches of the list, so none comes twice. */
    int stretch = recipe->divisions > MOST_SUPPLIERS ? (recipe->divisions - 1) / MOST_SUPPLIERS : 1;
    for (int g = 0; g <= MOST_SUPPLIERS && g < recipe->divisions; g++) {
        int ahead = g == 0 ? 0 : (g - 1) * stretch + random_int(&sector.random, 1, stretch);
        sector.goods[sector.good_count++] =
            add_yearly_rows(&sector, "good", (division + ahead) % recipe->divisions, RANGE_FREE);
    }
    sector.labour = add_yearly_rows(&sector, "labour", -1, RANGE_FREE);
    add_technique(&sector, "by_hand", draw(&sector.random, 1.1, 1.5));
    add_technique(&sector, "by_machine", draw(&sector.random, 0.7, 1));
    add_capacity(&sector);
    add_markets(&sector);
    draft_finish(&sector.draft, true);
    return part;
}
