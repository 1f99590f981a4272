/* How one party's own data changes from period to period. */
#pragma once

#include "common/model/model.h"

#define SCHEDULE_FILE "periods.csv"

/* A number that does not change is NAN. */
typedef struct {
    int period, variable, line;
    Range range;
    double cost; /* in the model's own sense */
} Change;

typedef struct {
    Change *changes; /* by period, and then by variable */
    int count;
    double shock; /* each number that is struck is multiplied by a factor within this of 1 */
    int seed;
    unsigned shock_on; /* a bit for each ShockKind */
} Schedule;

/* Reads periods.csv for the model's variables and its first `rows` rows. The caller frees the
 * schedule in any case. */
bool schedule_read(const char *path, Model *model, int rows, Schedule *schedule, Error *error);
bool schedule_parse(const char *path, const char *text, Model *model, int rows, Schedule *schedule,
                    Error *error);

int schedule_last_period(const Schedule *schedule);
/* The program as it is in a period. A division's own limits are its first `rows` rows. Shocks
 * differ by party. The caller frees the result. */
Program schedule_program(const Schedule *schedule, const Program *original, int rows, int party,
                         int period);
/* The same in place. */
void schedule_apply(const Schedule *schedule, Program *program, int rows, int party, int period);
/* All that differs from one period to the next, as a periods.csv would give it. The caller frees
 * the list. */
Schedule schedule_unfold(const Schedule *schedule, const Program *original, int rows, int party,
                         int periods);
void schedule_free(Schedule *schedule);

/* Gives `now` the costs and limits of `next`, and returns whether any differed. */
bool program_update(Program *now, const Program *next);
