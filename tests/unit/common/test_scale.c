/* Natural units. */
#include "tests/support/testing.h"

#include "common/base/memory.h"
#include "common/model/scale.h"
#include "tests/support/dense.h"

enum { ROWS = 2, COLUMNS = 3 };

TEST(a_power_of_two_is_the_nearest_by_ratio)
{
    assert_true(scale_power_of_two(1.4) == 1 && scale_power_of_two(1.42) == 2);
    assert_true(scale_power_of_two(1000) == 1024 && scale_power_of_two(0.1) == 0.125);
}

/* Takes over the units. Rounding two of them to powers of two can cost a factor of 2. */
static void assert_balanced(const Program *program, double *unit)
{
    for (int k = 0; k < COLUMNS + ROWS; k++)
        assert_true(frexp(unit[k], &(int){0}) == 0.5);
    for (int j = 0; j < COLUMNS; j++) {
        FOR_COLUMN (e, program, j) {
            double size = fabs(e->value) * unit[j] / unit[COLUMNS + e->index];
            assert_true(size >= 0.5 && size <= 2);
        }
    }
    free(unit);
}

/* A matrix of ones, with its rows and columns in units that lie far apart. */
TEST(every_scaling_undoes_a_change_of_units)
{
    Program program = dense_program(ROWS, COLUMNS, (double[]){1e3, -1e-2, 7, 1e9, 1e4, -7e6});
    Range ranges[] = {{0, 1}, {0, 1}, {0, 1}, {0, 1}, {0, 1}};
    assert_balanced(&program, scale_units(&program, ROWS));
    assert_balanced(&program, scale_units_plainly(&program, ROWS));
    assert_balanced(&program, scale_units_evenly(&program, ranges));
    program_free(&program);
}

TEST(a_fixed_column_does_not_move_the_even_units)
{
    Program program = dense_program(1, 2, (double[]){1, 1e12});
    double *unit = scale_units_evenly(&program, (Range[]){{0, 1}, {3, 3}, {0, 1}});
    assert_true(unit[0] == 1 && unit[2] == 1);
    free(unit);
    program_free(&program);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_power_of_two_is_the_nearest_by_ratio),
        cmocka_unit_test(every_scaling_undoes_a_change_of_units),
        cmocka_unit_test(a_fixed_column_does_not_move_the_even_units),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
