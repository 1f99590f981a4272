/* The cost of an accuracy. Methods that end at different precisions are compared by what they spend
 * to reach the same one: the plan's distance from the optimum and its worst shared row are both
 * within it, and stay so. */
#pragma once

#include "report/run/run.h"

enum { ACCURACY_FIGURES = 4 };
extern const char *const accuracy_names[ACCURACY_FIGURES];

/* Of a plan's cost from the run's own optimum, beside that or 1. */
double accuracy_distance(const Run *run, RoundPlan plan);
/* The rounds or bytes that accuracy_names[which] stands for, or -1 if they are not known. */
long long accuracy_figure(const Run *run, int which);
void accuracy_put(const Run *run, json_t *root);
