/* Random numbers and names for the families. */
#pragma once

#include <stdio.h>

#include "common/base/random.h"
#include "common/input/generate/families.h"

/* Each party draws from a stream of its own. The firm's is number -1. */
static inline Random stream(const Recipe *recipe, int division)
{
    Random random = {(uint64_t)recipe->seed << 32 | (uint32_t)(division + 1)};
    return (Random){random_next(&random)};
}

/* A number with two decimals. */
static inline double draw(Random *random, double low, double high)
{
    return round(100 * random_real(random, low, high)) / 100;
}

typedef struct {
    char text[48];
} Name;

/* "stem1" or "stem1_2", for numbers from 0. A second number of -1 is left out. */
static inline Name label(const char *stem, int first, int second)
{
    Name name;
    int length = snprintf(name.text, sizeof name.text, "%s%d", stem, first + 1);
    if (second >= 0)
        snprintf(name.text + length, sizeof name.text - (size_t)length, "_%d", second + 1);
    return name;
}

/* Adds a row for each of so many hours or years, and returns the first. `which` is the line or the
 * good that they are about, or -1. */
static inline int add_rows_over_time(Model *model, const char *stem, int which, int count,
                                     Range range)
{
    int first = model->rows.count;
    for (int time = 0; time < count; time++) {
        Name name = which < 0 ? label(stem, time, -1) : label(stem, which, time);
        model_add_row(model, name.text, range);
    }
    return first;
}
