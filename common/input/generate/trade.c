/* Regions in a ring that trade electricity for `size` hours. Each has plants that ramp slowly,
 * wind, a store, and a price for load that it sheds. Neighbours share a row for each hour of their
 * line, and all share a cap on emissions. */
#include "common/base/memory.h"
#include "common/input/formats/draft.h"
#include "common/input/generate/drawing.h"

static const struct Plant {
    const char *name;
    double share; /* of the region's peak load */
    double cost, emissions;
    double ramp; /* the share of its size by which its output can change in an hour */
} plants[] = {{"nuclear", 0.3, 10, 0, 0.05}, {"coal", 0.3, 28, 0.9, 0.2}, {"gas", 0.4, 60, 0.4, 1}};

enum { LINE_CAPACITY = 120, SHEDDING_COST = 2000, MEAN_PEAK = 1000 };

/* Line k runs from region k to the next. Two regions have a single line. */
static int line_count(const Recipe *recipe)
{
    return recipe->divisions > 2 ? recipe->divisions : recipe->divisions - 1;
}

Firm trade_firm(const Recipe *recipe)
{
    Firm firm = {0};
    for (int line = 0; line < line_count(recipe); line++)
        for (int hour = 0; hour < recipe->size; hour++)
            model_add_row(&firm.model, label("line", line, hour).text, (Range){0, 0});
    double cap = 0.15 * MEAN_PEAK * recipe->divisions * recipe->size;
    model_add_row(&firm.model, "emissions", (Range){-INFINITY, cap});
    return firm;
}

/* A region's model as it is built. Its first rows balance each hour's load. */
typedef struct {
    Draft draft;
    Random random;
    int hours;
    double peak;
} Region;

static int add_hourly_rows(Region *region, const char *stem, int line, Range range)
{
    return add_rows_over_time(region->draft.model, stem, line, region->hours, range);
}
/* A variable of which a unit adds `supply` to the hour's balance. */
static int add_source(Region *region, const char *stem, int hour, double cost, Range range,
                      double supply)
{
    int column = model_add_column(region->draft.model, label(stem, hour, -1).text, cost, range);
    draft_put(&region->draft, hour, column, supply);
    return column;
}

/* Returns its first column. */
static int add_plant(Region *region, const struct Plant *plant)
{
    Model *model = region->draft.model;
    double size = round(region->peak * plant->share * draw(&region->random, 0.6, 1.4));
    double cost = draw(&region->random, 0.8 * plant->cost, 1.2 * plant->cost);
    int first = model->columns.count;
    for (int hour = 0; hour < region->hours; hour++) {
        int column = add_source(region, plant->name, hour, cost, (Range){0, size}, 1);
        if (hour == 0 || plant->ramp == 1)
            continue;
        double most = ceil(plant->ramp * size);
        int row = model_add_row(model, label("ramp", (int)(plant - plants), hour).text,
                                (Range){-most, most});
        draft_put(&region->draft, row, column, 1);
        draft_put(&region->draft, row, column - 1, -1);
    }
    return first;
}

/* The store ends as full as it began. */
static void add_store(Region *region)
{
    Draft *draft = &region->draft;
    Range power = {0, round(region->peak / 10)};
    int first = add_hourly_rows(region, "store", -1, (Range){0, 0});
    for (int hour = 0; hour < region->hours; hour++) {
        draft_put(draft, first + hour, add_source(region, "fill", hour, 0, power, -1), -0.9);
        draft_put(draft, first + hour, add_source(region, "draw", hour, 0, power, 1), 1.1);
        int level = model_add_column(draft->model, label("level", hour, -1).text, 0,
                                     (Range){0, 5 * power.upper});
        draft_put(draft, first + hour, level, 1);
        draft_put(draft, first + (hour + 1) % region->hours, level, -1);
    }
}

static void add_load_and_wind(Region *region, int time_zone)
{
    double wind = draw(&region->random, 0.2, 0.6);
    for (int hour = 0; hour < region->hours; hour++) {
        double daily = sin((hour + time_zone) * M_PI / 12);
        double load = round(region->peak * (draw(&region->random, 0.67, 0.73) + 0.2 * daily));
        model_add_row(region->draft.model, label("load", hour, -1).text, (Range){load, load});
        wind = range_clamp((Range){0, 1}, wind + draw(&region->random, -0.1, 0.1));
        add_source(region, "wind", hour, 0, (Range){0, round(0.6 * region->peak * wind)}, 1);
        add_source(region, "shed", hour, SHEDDING_COST, RANGE_POSITIVE, 1);
    }
}

/* An import uses the line's row, and an export supplies it. */
static void add_line(Region *region, const char *stem, int line)
{
    int first = add_hourly_rows(region, "line", line, RANGE_FREE);
    for (int hour = 0; hour < region->hours; hour++) {
        int import = add_source(region, stem, hour, 0, (Range){-LINE_CAPACITY, LINE_CAPACITY}, 1);
        draft_put(&region->draft, first + hour, import, 1);
    }
}

Part trade_part(const Recipe *recipe, int division)
{
    Part part = {0};
    Region region = {{.model = &part.model}, stream(recipe, division), recipe->size};
    region.peak = draw(&region.random, 0.5 * MEAN_PEAK, 1.5 * MEAN_PEAK);
    add_load_and_wind(&region, division);
    int first_column[LENGTH(plants)];
    for (int p = 0; p < LENGTH(plants); p++)
        first_column[p] = add_plant(&region, &plants[p]);
    add_store(&region);
    part.private_rows = part.model.rows.count;
    int behind = (division + recipe->divisions - 1) % recipe->divisions;
    if (behind < line_count(recipe))
        add_line(&region, "from_west", behind);
    if (division < line_count(recipe))
        add_line(&region, "from_east", division);
    int emissions = model_add_row(&part.model, "emissions", RANGE_FREE);
    for (int p = 0; p < LENGTH(plants); p++)
        for (int hour = 0; hour < region.hours; hour++)
            draft_put(&region.draft, emissions, first_column[p] + hour, plants[p].emissions);
    draft_finish(&region.draft, true);
    return part;
}
