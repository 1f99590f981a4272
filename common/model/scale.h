/* Scaling by powers of two, which changes no digit. */
#pragma once

#include "common/model/program.h"

/* A natural unit for each column and for each of the first `rows` rows: measured in these units,
 * the coefficients lie around 1 and the bounds are neither all tiny nor all huge. The caller frees
 * the array, which is numbered by variable. */
double *scale_units(const Program *program, int rows);

/* The same by each row's and column's largest entry alone, which stray tiny
 * entries cannot upset. */
double *scale_units_plainly(const Program *program, int rows);
/* The same by geometric means and then Ruiz's equilibration of all rows, with no notice of the
 * bounds. It moves units only as far as the coefficients demand, so parties that scale on their own
 * stay comparable. Columns that ranges[variables] fix are passed over, and rows that they free. */
double *scale_units_evenly(const Program *program, const Range *ranges);
/* The power of two that is nearest to a positive number. */
double scale_power_of_two(double value);
