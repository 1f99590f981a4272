#include "tests/support/dense.h"

#include "tests/support/testing.h"

Program dense_program(int rows, int columns, const double *matrix)
{
    Program program = {0};
    for (int i = 0; i < rows; i++)
        program_add_row(&program, (Range){0, 0});
    for (int j = 0; j < columns; j++) {
        program_add_column(&program, 0, RANGE_POSITIVE);
        for (int i = 0; i < rows; i++)
            program_put(&program, i, matrix[i * columns + j]);
    }
    return program;
}

void assert_near_at(double value, double wanted, double tolerance, const char *file, int line)
{
    if (fabs(value - wanted) <= tolerance)
        return;
    print_error("%.17g is not within %g of %.17g\n", value, tolerance, wanted);
    _fail(file, line);
}
