/* Numbers as spreadsheets write them. "1.250" is 1.25 in London and 1250 in Oslo, so a file's
 * habits are gathered from all its cells before any is read. */
#pragma once

#include <stdbool.h>

enum { MARK_POINT, MARK_COMMA, MARK_COUNT };

/* What each mark has plainly been used for. */
typedef struct {
    bool for_decimals[MARK_COUNT], for_thousands[MARK_COUNT];
} Habits;

typedef enum { READING_DONE, READING_UNCLEAR, READING_NO_NUMBER } Reading;

void habits_learn(Habits *habits, const char *cell);

/* `separator` stands between the file's cells. */
Reading habits_read(const Habits *habits, char separator, const char *cell, double *value);
