/* The library as a caller sees it. */
#include "tests/support/testing.h"

#include "runtime/hierplan.h"

#include <glpk.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Two plants share `steel`. The optimum is 2 * steel + 4, from 4 to 8 units of it. */
static hierplan_firm *two_plants(double steel)
{
    hierplan_firm *firm = hierplan_firm_create(HIERPLAN_MAXIMISE);
    hierplan_add_resource(firm, "steel", -HUGE_VAL, steel);
    for (int d = 0; d < 2; d++) {
        const char *name = d ? "shop" : "mill";
        hierplan_add_division(firm, name);
        hierplan_add_variable(firm, name, "x", 3 - d, 0, HUGE_VAL);
        hierplan_add_row(firm, name, "hours", -HUGE_VAL, 8);
        hierplan_add_term(firm, name, "hours", "x", 2);
        hierplan_add_use(firm, name, "steel", "x", 1);
    }
    return firm;
}

/* Returns the status that the change should lead to, and a word of its message. */
static hierplan_status spoil(hierplan_firm *firm, int way, const char **word)
{
    static const char *const words[] = {
        "not a number", "taken",       "no variable",         "copper",
        "no party",     "cannot name", "private constraints", "without limit"};
    *word = words[way];
    if (way == 0)
        hierplan_add_variable(firm, "mill", "y", NAN, 0, 1);
    if (way == 1)
        hierplan_add_row(firm, "mill", "hours", 0, 1);
    if (way == 2)
        hierplan_add_term(firm, "mill", "hours", "z", 1);
    if (way == 3)
        hierplan_add_use(firm, "shop", "copper", "x", 1);
    if (way == 4)
        hierplan_add_variable(firm, "nobody", "y", 1, 0, 1);
    if (way == 5)
        hierplan_add_division(firm, "a/b");
    if (way == 6)
        hierplan_add_row(firm, "mill", "empty", 1, 2);
    if (way == 7)
        hierplan_add_variable(firm, HIERPLAN_CENTRAL, "mint", 1, 0, HUGE_VAL);
    return way < 6 ? HIERPLAN_REFUSED : way == 6 ? HIERPLAN_INFEASIBLE : HIERPLAN_UNBOUNDED;
}

static int count_output(void *count, const char *text)
{
    *(int *)count += *text != '\0';
    return 1;
}

TEST(a_hundred_firms_leave_the_callers_glpk_alone)
{
    int heard = 0, blocks = 0, blocks_after = 0;
    glp_prob *own = glp_create_prob();
    glp_add_cols(own, 3);
    glp_term_hook(count_output, &heard);
    glp_mem_usage(&blocks, NULL, NULL, NULL);
    for (int k = 0; k < 100; k++) {
        double steel = 4 + k / 25.0;
        const char *word = "dual bound";
        hierplan_firm *firm = two_plants(steel);
        hierplan_status expected = k % 3 == 0 ? spoil(firm, k / 3 % 8, &word) : HIERPLAN_OK;
        hierplan_result *result = NULL;
        assert_int_equal(hierplan_solve(firm, NULL, &result), expected);
        if (!strstr(hierplan_message(result), word))
            give_up("\"%s\" lacks \"%s\"", hierplan_message(result), word);
        assert_true(expected == HIERPLAN_OK
                        ? fabs(hierplan_objective(result) - 2 * steel - 4) < 1e-9
                        : isnan(hierplan_objective(result)));
        hierplan_result_free(result);
        hierplan_firm_free(firm);
    }
    glp_mem_usage(&blocks_after, NULL, NULL, NULL);
    assert_int_equal(blocks_after, blocks);
    assert_int_equal(glp_get_num_cols(own), 3);
    assert_int_equal(heard, 0);
    glp_printf("still mine");
    assert_int_equal(heard, 1);
    glp_free_env();
}

TEST(a_result_gives_prices_plans_and_json)
{
    hierplan_firm *firm = two_plants(5);
    hierplan_settings *settings = hierplan_settings_create();
    hierplan_result *result = NULL;
    assert_int_equal(hierplan_set(settings, "method", "goals"), HIERPLAN_OK);
    assert_int_equal(hierplan_solve(firm, settings, &result), HIERPLAN_OK);
    assert_true(hierplan_price(result, "steel") == 2 && hierplan_value(result, "shop", "x") == 1);
    assert_true(isnan(hierplan_price(result, NULL)) && isnan(hierplan_value(result, "shop", "y")));
    assert_string_equal(hierplan_party(result, 1), "mill");
    assert_null(hierplan_variable(result, "mill", 1));
    assert_non_null(strstr(hierplan_json(result), "\"method\": \"goals\""));
    hierplan_result_free(result);
    hierplan_settings_free(settings);
    hierplan_firm_free(firm);
}

static int stop_at_once(void *rounds, int round, double lower, double upper)
{
    *(int *)rounds = lower <= 14 && upper >= 14 ? round : -1;
    return 1;
}

TEST(the_callback_can_stop_a_run)
{
    int rounds = 0;
    hierplan_firm *firm = two_plants(5);
    hierplan_settings *settings = hierplan_settings_create();
    hierplan_set_progress(settings, stop_at_once, &rounds);
    assert_int_equal(hierplan_solve(firm, settings, NULL), HIERPLAN_LIMIT);
    assert_int_equal(rounds, 1);
    hierplan_settings_free(settings);
    hierplan_firm_free(firm);
}

TEST(a_firm_can_be_read)
{
    hierplan_firm *firm = hierplan_firm_read("fixtures/paper/birch.lp");
    hierplan_settings *settings = hierplan_settings_create();
    hierplan_result *result = NULL;
    hierplan_set(settings, "dec", "fixtures/paper/birch.dec");
    assert_int_equal(hierplan_solve(firm, settings, &result), HIERPLAN_OK);
    assert_true(fabs(hierplan_objective(result) - 344.8) < 1e-9);
    assert_int_equal(hierplan_add_division(firm, "more"), HIERPLAN_REFUSED);
    hierplan_result_free(result);
    hierplan_settings_free(settings);
    hierplan_firm_free(firm);
}

TEST(bad_arguments_are_errors)
{
    hierplan_firm *firm = hierplan_firm_read("nowhere.lp"),
                  *empty = hierplan_firm_create(HIERPLAN_MINIMISE);
    hierplan_settings *settings = hierplan_settings_create();
    assert_int_equal(hierplan_solve(NULL, NULL, NULL), HIERPLAN_REFUSED);
    assert_int_equal(hierplan_solve(firm, NULL, NULL), HIERPLAN_REFUSED);
    assert_int_equal(hierplan_solve(empty, NULL, NULL), HIERPLAN_REFUSED);
    assert_int_equal(hierplan_solve_on(MPI_COMM_WORLD, firm, NULL, NULL), HIERPLAN_REFUSED);
    assert_int_equal(hierplan_add_resource(NULL, "a", 0, 1), HIERPLAN_REFUSED);
    assert_int_equal(hierplan_add_resource(empty, NULL, 0, 1), HIERPLAN_REFUSED);
    assert_int_equal(hierplan_set(settings, "metod", "goals"), HIERPLAN_REFUSED);
    assert_non_null(strstr(hierplan_settings_error(settings), "did you mean --method"));
    hierplan_settings_free(settings);
    hierplan_firm_free(firm);
    hierplan_firm_free(empty);
}

TEST(a_simulation_keeps_each_periods_plan)
{
    hierplan_firm *firm = two_plants(6);
    hierplan_settings *settings = hierplan_settings_create();
    hierplan_set(settings, "shock", "5%");
    hierplan_set(settings, "periods", "3");
    hierplan_set(settings, "replan", "never");
    hierplan_set(settings, "remainders", "masked");
    hierplan_result *result = NULL;
    assert_int_equal(hierplan_simulate(firm, settings, &result), HIERPLAN_OK);
    double mill = hierplan_period_value(result, 3, "mill", "x");
    assert_true(mill != 4 && fabs(mill - 4) <= 0.2);
    assert_true(fabs(mill + hierplan_period_value(result, 3, "shop", "x") - 6) < 1e-9);
    assert_true(isnan(hierplan_period_value(result, 4, "mill", "x")));
    assert_non_null(strstr(hierplan_json(result), "\"observer\""));
    hierplan_result_free(result);
    hierplan_settings_free(settings);
    hierplan_firm_free(firm);
}

static int count_and_stop(void *calls, int round, double lower, double upper)
{
    *(int *)calls += round > 0 && !(lower > upper);
    return 1;
}

TEST(the_callback_can_stop_a_simulation)
{
    hierplan_firm *firm = two_plants(6);
    hierplan_settings *settings = hierplan_settings_create();
    int calls = 0;
    hierplan_set(settings, "shock", "10%");
    hierplan_set_progress(settings, count_and_stop, &calls);
    assert_int_equal(hierplan_simulate(firm, settings, NULL), HIERPLAN_LIMIT);
    assert_int_equal(calls, 1);
    hierplan_settings_free(settings);
    hierplan_firm_free(firm);
}

/* NOLINTBEGIN(cert-msc30-c,cert-msc50-cpp,cert-msc32-c,cert-msc51-cpp): rand is under test */
TEST(a_cut_leaves_the_callers_random_numbers_alone)
{
    srand(7);
    int expected = rand();
    srand(7);
    hierplan_firm *firm = hierplan_firm_read("fixtures/faults/pzstd.lp.zst");
    hierplan_settings *settings = hierplan_settings_create();
    hierplan_set(settings, "divisions", "3");
    assert_int_equal(hierplan_solve(firm, settings, NULL), HIERPLAN_OK);
    assert_int_equal(rand(), expected);
    hierplan_settings_free(settings);
    hierplan_firm_free(firm);
}
/* NOLINTEND(cert-msc30-c,cert-msc50-cpp,cert-msc32-c,cert-msc51-cpp) */

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_simulation_keeps_each_periods_plan),
        cmocka_unit_test(a_hundred_firms_leave_the_callers_glpk_alone),
        cmocka_unit_test(a_result_gives_prices_plans_and_json),
        cmocka_unit_test(the_callback_can_stop_a_run),
        cmocka_unit_test(the_callback_can_stop_a_simulation),
        cmocka_unit_test(a_cut_leaves_the_callers_random_numbers_alone),
        cmocka_unit_test(a_firm_can_be_read),
        cmocka_unit_test(bad_arguments_are_errors),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
