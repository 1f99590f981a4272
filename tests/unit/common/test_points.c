/* Points that no simplex method found: their specks, their last digits, and the prices that prove
 * them. */
#include "tests/support/testing.h"

#include "common/model/specks.h"
#include "common/newton/price_fit.h"
#include "common/simplex/basis.h"
#include "common/simplex/lp.h"
#include "tests/support/dense.h"

/* Only the first column's tiny entries are small beside both their row and their column. The second
 * row and the third column are in small units. The last row is shared. */
TEST(specks_are_small_beside_their_row_and_their_column)
{
    const double matrix[] = {1e-17, 1, 1e-15, 1e-14, 1e-14, 0, 1, 0, 0, -1e-16, 1e-9, 0};
    Part part = {.model.program = dense_program(4, 3, matrix), .private_rows = 3};
    Program swept;
    assert_true(specks_sweep(&part, &swept));
    const int kept[] = {2, 3, 1};
    for (int j = 0; j < 3; j++)
        assert_int_equal(program_column(&swept, j).count, kept[j]);
    assert_int_equal(swept.entries[swept.columns[0].start].index, 1);
    program_free(&part.model.program);
    part.model.program = swept;
    assert_false(specks_sweep(&part, &swept));
    program_free(&part.model.program);
}

/* A row that adds up costs, as energy models have: total = 36263.9 x. */
TEST(a_large_row_may_miss_by_its_last_digit_and_no_more)
{
    Program program = dense_program(1, 2, (double[]){-36263.9, 1});
    Subject subject = {.program = &program, .rows = 1};
    double x[] = {65536, nextafter(36263.9 * 65536, INFINITY)};
    assert_true(proof_plan(&subject, x) > TOL_FEASIBLE);
    assert_true(proof_plan_is_feasible(&subject, x));
    x[1] += 3e-6;
    assert_false(proof_plan_is_feasible(&subject, x));
    program_free(&program);
}

TEST(polishing_mends_what_passes_for_rounding)
{
    Program program = dense_program(1, 2, (double[]){1, -1});
    const Range ranges[] = {{0, INFINITY}, {0, INFINITY}, {0, 0}};
    Crash crash = {&program, 1, ranges, (double[]){1, 1, 1}, 1e-4};
    Basis *basis = basis_choose(crash, &(Preference){.variable = 0}, 1);
    double x[] = {1e9 + 2e-6, 1e9, 0};
    basis_mend_rows(basis, x);
    assert_true(x[0] > x[1]);
    basis_polish(basis, x);
    assert_true(x[0] == 1e9 && x[1] == 1e9);
    basis_free(basis);
    program_free(&program);
}

/* min x + y + 2 z  with  x + y + z = 4.  Every split of 4 between x and y is optimal. */
TEST(a_point_between_corners_is_adopted_only_with_its_proof)
{
    Program program = dense_program(1, 3, (double[]){1, 1, 1});
    program.rows[0] = (Range){4, 4};
    for (int j = 0; j < 3; j++)
        program.columns[j].cost = j < 2 ? 1 : 2;
    Lp *lp = lp_create(&program, 1, INFINITY);
    assert_false(lp_adopt(lp, (double[]){1, 2, 1}, (double[]){1}));   /* too dear */
    assert_false(lp_adopt(lp, (double[]){1, 2, 0}, (double[]){0}));   /* no plan */
    assert_false(lp_adopt(lp, (double[]){1, 3, 0}, (double[]){1.1})); /* no bound */
    assert_true(lp_adopt(lp, (double[]){1, 3, 0}, (double[]){1}));
    assert_true(lp->gap == 0 && lp->value[1] == 3 && lp->value[3] == 4);
    assert_true(lp->dual[0] == 0 && lp->dual[2] == 1);
    lp_free(lp);
    program_free(&program);
}

/* min 1000 x - 999 y + z  with  x - y = 0  and  y + z = 0  is level but for rounding. The given
 * prices fit x and y exactly, and leave z the rounding of terms that are a thousand times its own.
 */
TEST(a_fit_moves_rounding_to_the_columns_that_can_bear_it)
{
    const Range ranges[] = {RANGE_FREE, RANGE_FREE, RANGE_FREE, {0, 0}, {0, 0}};
    Program program = dense_program(2, 3, (double[]){1, -1, 0, 0, 1, 1});
    const double cost[] = {1000, -999, 1 + 1e-13}, x[] = {0, 0, 0};

    Subject subject = {.program = &program, .rows = 2, .range = ranges, .cost = cost};
    double y[] = {1000, 1};
    assert_true(isinf(proof_gap(&subject, x, y)));
    assert_false(price_fit(&subject, x, 0, y));
    assert_true(price_fit(&subject, x, INFINITY, y));
    assert_near(proof_gap(&subject, x, y), 0, 1e-12);
    assert_near(y[1], 1 + 1e-13, 1e-15);
    program_free(&program);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(specks_are_small_beside_their_row_and_their_column),
        cmocka_unit_test(a_large_row_may_miss_by_its_last_digit_and_no_more),
        cmocka_unit_test(polishing_mends_what_passes_for_rounding),
        cmocka_unit_test(a_point_between_corners_is_adopted_only_with_its_proof),
        cmocka_unit_test(a_fit_moves_rounding_to_the_columns_that_can_bear_it)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
