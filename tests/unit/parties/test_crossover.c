/* The crossover's parts: folded rows, a basis, edges and limits, and their master. */
#include "tests/support/testing.h"

#include "central/discovery/crossover/edge_master.h"
#include "central/discovery/levelling.h"
#include "common/base/memory.h"
#include "common/base/random.h"
#include "common/simplex/basis.h"
#include "division/discovery/partition.h"
#include "proto/message.h"
#include "tests/support/dense.h"

/* -2 x + 3 f <= 0  with f fixed at 4,  x <= 9,  and a row of two variables. */
TEST(a_row_of_one_variable_becomes_a_bound_and_gets_its_price_back)
{
    Program program = dense_program(3, 3, (double[]){-2, 0, 3, 1, 0, 0, 1, 1, 0});
    Range ranges[] = {RANGE_FREE, RANGE_FREE, {4, 4}, {-INFINITY, 0}, {-INFINITY, 9}, {0, 1}};
    Fold fold = fold_rows(&program, 3, ranges);
    assert_true(fold.range[0].lower == 6 && fold.range[0].upper == 9);
    assert_true(range_is_free(fold.range[3]) && range_is_free(fold.range[4]));
    assert_false(range_is_free(fold.range[5]));
    double rate[6] = {10};
    fold_return_rates(&fold, 3, rate);
    assert_true(rate[0] == 0 && rate[3] == -5);
    fold_free(&fold);
    program_free(&program);
}

enum { ROWS = 7, COLUMNS = 12, VARIABLES = ROWS + COLUMNS };

static void assert_rows_hold(const double *matrix, const double *x)
{
    for (int i = 0; i < ROWS; i++) {
        double sum = -x[COLUMNS + i];
        for (int j = 0; j < COLUMNS; j++)
            sum += matrix[i * COLUMNS + j] * x[j];
        assert_near(sum, 0, 1e-10);
    }
}

static void check_solutions(Basis *basis, const double *matrix)
{
    Total cost[VARIABLES];
    double point[VARIABLES];
    long double y[ROWS];
    for (int k = 0; k < VARIABLES; k++)
        cost[k] = (Total){point[k] = k + 1, k + 1};
    basis_mend_rows(basis, point);
    assert_rows_hold(matrix, point);
    basis_solve_prices(basis, cost, y);
    for (int k = 0; k < VARIABLES; k++) {
        double rate = k + 1 + (k < COLUMNS ? 0 : (double)y[k - COLUMNS]), x[VARIABLES] = {0};
        for (int i = 0; k < COLUMNS && i < ROWS; i++)
            rate -= matrix[i * COLUMNS + k] * (double)y[i];
        Terms edge = basis_holds(basis, k) ? (Terms){0} : basis_edge(basis, k);
        FOR_TERMS (t, edge) {
            x[t->index] = (double)t->value;
            rate -= (t->index + 1) * x[t->index];
        }
        free(edge.items);
        assert_near(rate, 0, 1e-8); /* a reduced cost is the cost of its edge */
        assert_rows_hold(matrix, x);
    }
}

TEST(a_basis_skips_dependent_columns_and_solves_as_dense_algebra_does)
{
    for (int seed = 1; seed <= 50; seed++) {
        Random random = {(uint64_t)seed};
        double matrix[ROWS * COLUMNS], unit[VARIABLES];
        for (int k = 0; k < ROWS * COLUMNS; k++) {
            matrix[k] = random_int(&random, 0, 2) == 0 ? 0.1 * random_int(&random, -9, 9) : 0;
            if (k % COLUMNS == 2)
                matrix[k] = 0.3 * matrix[k - 2] - 0.7 * matrix[k - 1];
        }
        Program program = dense_program(ROWS, COLUMNS, matrix);
        Range ranges[VARIABLES] = {0};
        Preference preferences[COLUMNS];
        for (int k = 0; k < VARIABLES; k++)
            unit[k] = 1;
        for (int j = 0; j < COLUMNS; j++)
            preferences[j] = (Preference){.variable = j, .rank = j};
        Crash crash = {
            .program = &program, .rows = ROWS, .range = ranges, .unit = unit, .independence = 1e-6};
        Basis *basis = basis_choose(crash, preferences, COLUMNS);
        int basic = 0;
        for (int k = 0; k < VARIABLES; k++)
            basic += basis_holds(basis, k);
        assert_int_equal(basic, ROWS);
        assert_false(basis_holds(basis, 2));
        check_solutions(basis, matrix);
        basis_free(basis);
        program_free(&program);
    }
}

/* A plant meets  idle + old + 2 new = 10.  Old costs 3 and supplies 1 unit, and new costs 4 and
 * supplies
 * 3. It rests at (6, 4, 0), so idle is basic, old is an edge, and new is on its bound. */
TEST(edges_come_when_they_pay_and_limits_when_they_are_broken)
{
    Program program = dense_program(2, 3, (double[]){1, 1, 2, 0, -1, -3});
    Fold fold = {.range = (Range[]){RANGE_POSITIVE, {0, 20}, {0, 1}, {10, 10}}};
    Guess guesses[] = {
        {STANCE_INSIDE, 6}, {STANCE_INSIDE, 4}, {STANCE_ON_BOUND, 0}, {STANCE_ON_BOUND, 10}};
    Holding holding = {.program = &program,
                       .private_rows = 1,
                       .cost = (double[]){0, 3, 4},
                       .fold = fold,
                       .unit = (double[]){1, 1, 1, 1, 1}};
    Partition *partition = partition_create(holding, COPY(guesses, 4));
    Message first = {MESSAGE_EDGES}, second = {MESSAGE_EDGES}, third = {MESSAGE_EDGES};
    partition_begin(partition, false, &first.edges);
    assert_true(first.edges.edges.count == 1 && first.edges.limits.count == 0);
    const Proposal *old = first.edges.edges.items;
    assert_true(old->cost == 3 && sparse_at(&old->use, 0) == -1);
    assert_true(sparse_at(&first.edges.lower, 0) == -4 && sparse_at(&first.edges.upper, 0) == 16);

    /* At a price of 1 new does not pay. 7 more of old leave idle at -1. */
    Levels far = {.levels = {1, &(Entry){0, 7}}};
    assert_false(partition_answer(partition, &far, (double[]){-1}, &second.edges));
    assert_true(second.edges.edges.count == 0 && second.edges.limits.count == 1);
    assert_true(second.edges.limits.items->cost == 6 &&
                sparse_at(&second.edges.limits.items->use, 0) == 1);

    /* At 3 it pays, and takes two units of that limit. */
    Levels near = {.levels = {1, &(Entry){0, 6}}};
    assert_true(partition_answer(partition, &near, (double[]){-3}, &third.edges));
    assert_true(partition_point(partition)[0] == 0 && partition_point(partition)[1] == 10);
    assert_true(third.edges.edges.count == 1 && third.edges.edges.items->cost == 4);
    assert_near(sparse_at(&third.edges.limits.items->use, 1), 2, 0);
    message_free(&first);
    message_free(&second);
    message_free(&third);
    partition_free(partition);
    program_free(&program);
}

/* A firm needs 10 units. A division rests at 4, and can add units at 3 until a limit of 5. The
 * central unit can buy them at 8. */
TEST(the_master_prices_rows_and_limits)
{
    Program firm = dense_program(1, 1, (double[]){1});
    firm.rows[0] = (Range){10, 10};
    firm.columns[0].cost = 8;
    Guess guesses[] = {{STANCE_ON_BOUND, 0}, {STANCE_ON_BOUND, 10}};
    EdgeMaster master = edge_master_create(&firm, 1, COPY(guesses, 2), INFINITY);
    Edges news = {.rest = {1, &(Proposal){.cost = 12, .use = {1, &(Entry){0, 4}}}},
                  .edges = {1, &(Proposal){.cost = 3, .use = {1, &(Entry){0, 1}}}},
                  .lower = {1, &(Entry){0, -4}},
                  .inside = 1};
    assert_true(edge_master_add(&master, 0, &news));
    assert_int_equal(edge_master_solve(&master), LP_OPTIMAL);
    assert_true(master.sections->edges->level == 6 && master.v[0] == 3 && master.cost == 30);
    news = (Edges){.limits = {1, &(Proposal){.cost = 5, .use = {1, &(Entry){0, 1}}}}};
    assert_true(edge_master_add(&master, 0, &news));
    assert_int_equal(edge_master_solve(&master), LP_OPTIMAL);
    assert_true(master.own[0] == 1 && master.v[0] == 8 && master.sections->limits->price == -5);
    news.limits.items->use.entries->index = 1;
    assert_false(edge_master_add(&master, 0, &news));
    edge_master_free(&master);
    program_free(&firm);
}

/* The ray costs 7 and uses (1, 2, 5). The central unit's free activity ties the first two prices:
 * v_1 = 3 v_0. So both break even at (1, 3, 0). */
TEST(a_ray_that_pays_through_rounding_is_levelled_and_one_that_truly_pays_is_not)
{
    Program firm = dense_program(3, 1, (double[]){3, -1, 0});
    firm.columns[0].cost = 0;
    firm.columns[0].range = RANGE_FREE;
    Master *master = master_create(firm, 1, INFINITY);
    master_add(master, 0, (Proposal){0});
    master_add(
        master, 0,
        (Proposal){.ray = true, .cost = 7, .use = sparse_from_dense((double[]){1, 2, 5}, 3)});
    double rounded[] = {1 + 1e-12, 3 + 3e-12, 0}, wrong[] = {1.1, 3.3, 0};
    assert_true(isinf(master_bound(master, rounded, TOL_LEVEL_RAY).value));
    assert_true(level_known_rays(master, rounded));
    assert_true(isfinite(master_bound(master, rounded, TOL_LEVEL_RAY).value));
    assert_near(rounded[0], 1, 1e-13);
    assert_true(rounded[2] == 0);
    assert_false(level_known_rays(master, wrong));
    master_free(master);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_row_of_one_variable_becomes_a_bound_and_gets_its_price_back),
        cmocka_unit_test(a_basis_skips_dependent_columns_and_solves_as_dense_algebra_does),
        cmocka_unit_test(edges_come_when_they_pay_and_limits_when_they_are_broken),
        cmocka_unit_test(
            a_ray_that_pays_through_rounding_is_levelled_and_one_that_truly_pays_is_not),
        cmocka_unit_test(the_master_prices_rows_and_limits)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
