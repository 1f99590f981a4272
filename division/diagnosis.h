/* Only a division knows why it is infeasible or unbounded. It tells its owner, in a warning, and
 * not the central unit. */
#pragma once

#include "common/model/model.h"

/* Names a few rows that conflict, if the division has no plan of its own. */
void diagnose_infeasible(const char *division, const Part *part, double deadline, Error *error);
/* Names the variables of ray[columns]. */
void diagnose_ray(const char *division, const Part *part, const double *ray, Error *error);
