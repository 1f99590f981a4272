/* Small programs written as dense matrices, for tests that are checked by hand. */
#pragma once

#include "common/model/program.h"

/* matrix[rows][columns]. Columns are positive and cost nothing, and rows are {0, 0}. */
Program dense_program(int rows, int columns, const double *matrix);

#define assert_near(value, wanted, tolerance)                                                      \
    assert_near_at(value, wanted, tolerance, __FILE__, __LINE__)
void assert_near_at(double value, double wanted, double tolerance, const char *file, int line);
