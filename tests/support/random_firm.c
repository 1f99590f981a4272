#include "tests/support/random_firm.h"

#include "common/base/memory.h"
#include "common/base/random.h"

static bool chance(Random *random, int percent)
{
    return random_int(random, 1, 100) <= percent;
}

/* A range of any kind that holds `point`. `open` is the chance that it has one end only. */
static Range range_around(Random *random, double point, int open)
{
    Range range = {point - random_int(random, 0, 2), point};
    range.upper += random_int(random, 0, 3);
    if (!chance(random, open))
        return chance(random, 40) ? (Range){point, point} : range;
    return chance(random, 65) ? (Range){-INFINITY, range.upper} : (Range){range.lower, INFINITY};
}

static Range column_range(Random *random, double point, int open)
{
    if (chance(random, open))
        return chance(random, 88) ? RANGE_POSITIVE : RANGE_FREE;
    return chance(random, 80) ? (Range){0, point + random_int(random, 0, 4)}
                              : range_around(random, point, 20);
}

/* The limits are laid around a random point, so most firms are feasible. */
static void add_columns(Sample *sample, Random *random, int block, int count, int open,
                        double *activity)
{
    Model *model = &sample->model;
    int density = random_int(random, 20, 70), spread = random_int(random, 1, 5);
    for (int j = 0; j < count; j++) {
        char *name = string_format("x%d", model->columns.count);
        double point = random_int(random, 0, 3);
        GROW(sample->blocks.of_column, model->columns.count);
        sample->blocks.of_column[model->columns.count] = block;
        Range range = column_range(random, point, open);
        model_add_column(model, name, random_int(random, -spread, spread), range);
        free(name);
        for (int i = 0; i < model->rows.count; i++) {
            int owner = sample->blocks.of_row[i];
            bool present =
                owner == SHARED ? chance(random, density) : chance(random, owner == block ? 70 : 0);
            double value = present ? random_int(random, -2, 3) : 0;
            program_put(&model->program, i, value);
            activity[i] += value * point;
        }
    }
}

Sample sample_draw(int seed, int most_divisions, int most_columns)
{
    Random random = {(uint64_t)seed};
    Sample sample = {.model.maximise = chance(&random, 50)};
    sample.model.constant = random_int(&random, -3, 3);
    int divisions = random_int(&random, 1, most_divisions), open = random_int(&random, 0, 70);
    for (int block = SHARED; block < divisions; block++) {
        for (int rows = random_int(&random, block != SHARED ? 0 : seed % 10 != 0, most_columns);
             rows > 0; rows--) {
            char *name = string_format("r%d", sample.model.rows.count);
            GROW(sample.blocks.of_row, sample.model.rows.count);
            sample.blocks.of_row[model_add_row(&sample.model, name, RANGE_FREE)] = block;
            free(name);
        }
        if (block != SHARED)
            blocks_add(&sample.blocks);
    }
    double *activity = NEW(double, sample.model.rows.count);
    add_columns(&sample, &random, SHARED, chance(&random, 40) ? random_int(&random, 1, 3) : 0, open,
                activity);
    for (int block = 0; block < divisions; block++)
        add_columns(&sample, &random, block, random_int(&random, 1, most_columns), open, activity);
    bool spoilt = chance(&random, 25);
    for (int i = 0; i < sample.model.rows.count; i++) {
        int shift = spoilt && chance(&random, sample.blocks.of_row[i] == SHARED ? 50 : 5)
                        ? random_int(&random, -25, 25)
                        : 0;
        sample.model.program.rows[i] = range_around(&random, activity[i] + shift, 60);
    }
    free(activity);
    return sample;
}

void sample_box(Sample *sample, double size)
{
    for (int j = 0; j < sample->model.columns.count; j++) {
        Range *range = &sample->model.program.columns[j].range;
        *range = (Range){larger(range->lower, -size), smaller(range->upper, size)};
    }
}

static double draw_factor(Random *random, int digits)
{
    return pow(10, random_int(random, -digits, digits));
}

double sample_rescale(Sample *sample, int seed, int digits, double *unit)
{
    Program *program = &sample->model.program;
    Random random = {(uint64_t)seed};
    double money = draw_factor(&random, digits), *row_factor = NEW(double, program->row_count);
    sample->model.constant *= money;
    for (int i = 0; i < program->row_count; i++) {
        row_factor[i] = draw_factor(&random, digits);
        program->rows[i] =
            (Range){program->rows[i].lower * row_factor[i], program->rows[i].upper * row_factor[i]};
    }
    for (int j = 0; j < program->column_count; j++) {
        Column *column = &program->columns[j];
        unit[j] = draw_factor(&random, digits);
        column->cost *= money * unit[j];
        column->range = (Range){column->range.lower / unit[j], column->range.upper / unit[j]};
        for (int k = column->start; k < column->end; k++)
            program->entries[k].value *= unit[j] * row_factor[program->entries[k].index];
    }
    free(row_factor);
    return money;
}

void sample_free(Sample *sample)
{
    model_free(&sample->model);
    blocks_free(&sample->blocks);
}
