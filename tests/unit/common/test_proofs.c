/* Each proof can fail, and each rung of the ladder can prove. */
#include "tests/support/testing.h"

#include "common/base/memory.h"
#include "common/input/formats/read.h"
#include "common/simplex/lp.h"
#include "tests/support/hard_firm.h"

static Model parse(const char *text)
{
    Model model = {0};
    Error error = {0};
    if (!model_parse("test", text, &model, &error))
        give_up("%s", error.text);
    return model;
}

static const char plant[] =
    "min\n-3 x - 2 y\nst\n a: x + y <= 4\n b: x + 3 y <= 9\n c: x <= 3\nend";
static const double plant_cost[] = {-3, -2}, plant_plan[] = {3, 1}, plant_prices[] = {-2, 0, -1};

TEST(a_spoilt_plan_fails)
{
    Model model = parse(plant);
    Subject subject = {&model.program, 3, .cost = plant_cost};
    assert_true(proof_plan(&subject, plant_plan) == 0);
    assert_true(proof_gap(&subject, plant_plan, plant_prices) == 0);
    assert_true(proof_plan(&subject, (double[]){3, 1.00001}) > TOL_CHECK);
    assert_true(proof_plan(&subject, (double[]){-0.00001, 1}) > TOL_CHECK);
    assert_true(proof_plan(&subject, (double[]){NAN, 1}) > TOL_CHECK);
    assert_true(proof_gap(&subject, (double[]){2, 2}, plant_prices) > 0.999);
    model_free(&model);
}

TEST(spoilt_prices_fail)
{
    Model model = parse(plant);
    Subject subject = {&model.program, 3, .cost = plant_cost};
    assert_true(proof_bound(&subject, plant_prices, TOL_LEVEL).value == -11);
    assert_true(proof_gap(&subject, plant_plan, (double[]){-3, 0, 0}) == 1);
    assert_true(isinf(proof_gap(&subject, plant_plan, (double[]){-2, 0, -0.999999})));
    assert_true(isinf(proof_bound(&subject, (double[]){-1, 0, 0}, TOL_LEVEL).value));
    assert_true(proof_gap_fitted(&subject, (double[]){2, 2}, (double[]){-2, 0, -1}, 3) > 0.999);
    model_free(&model);
}

/* The rows are one balance twice, so equal prices on both cancel, however large they are. */
TEST(huge_prices_on_redundant_rows_prove_nothing)
{
    Model model = parse("min\n- x\nst\n a: x - y = 0\n b: y - x = 0\nbounds\n x <= 5\nend");
    Subject subject = {&model.program, 2, .cost = (double[]){-1, 0}};
    assert_true(proof_gap(&subject, (double[]){5, 5}, (double[]){0, 0}) == 0);
    assert_true(proof_gap(&subject, (double[]){0, 0}, (double[]){1e16, 1e16}) > 0.999);
    assert_true(proof_gap(&subject, (double[]){0, 0}, (double[]){1e22, 1e22}) > 0.999);
    model_free(&model);
}

TEST(terms_that_cancel_excuse_only_their_rounding)
{
    Range limit = {-INFINITY, 10};
    assert_true(proof_residual(limit, (Total){10 + 1e-7, 2e8}, 1e8) <= TOL_CHECK);
    assert_true(proof_residual(limit, (Total){10 + 1e-5, 2e8}, 1e8) > TOL_CHECK);
    assert_true(proof_residual((Range){0, 0}, (Total){1e-9, 1e-6}, 1e-6) > TOL_CHECK);
}

TEST(a_false_ray_fails)
{
    Model model = parse("min\n- x + y\nst\n a: x - 2 y <= 4\n b: 1e-12 y - z <= 1\nend");
    Subject subject = {&model.program, 2, .cost = (double[]){-1, 1, 0}};
    assert_true(proof_ray_is_open(&subject, (double[]){2, 1, 1e-12}));
    assert_true(slope_pays(proof_slope(&subject, (double[]){2, 1, 1e-12})));
    assert_false(proof_ray_is_open(&subject, (double[]){2, 1, 0}));
    assert_false(proof_ray_is_open(&subject, (double[]){-1, 0, 0}));
    assert_false(slope_pays(proof_slope(&subject, (double[]){1 + DBL_EPSILON, 1, 1})));
    model_free(&model);
}

TEST(false_weights_refute_nothing_and_a_conflict_is_small)
{
    Model model =
        parse("min\nx\nst\n a: x + y >= 5\n idle: x - y <= 40\n b: x <= 2\n c: y <= 2\nend");
    Subject subject = {&model.program, 4};
    assert_true(proof_refutes(&subject, (double[]){1, 0, -1, -1}, (Sum){0, 0}));
    assert_false(proof_refutes(&subject, (double[]){1, 0, -1, 0}, (Sum){0, 0}));
    assert_false(proof_refutes(&subject, (double[]){1, 0, -1, -1}, (Sum){-1, 1}));
    Lp *lp = lp_create(&model.program, 4, INFINITY);
    assert_int_equal(lp_solve(lp), LP_INFEASIBLE);
    Sparse rows = lp_conflict(lp);
    assert_true(rows.count == 3 && sparse_at(&rows, 1) == 0);
    sparse_free(&rows);
    lp_free(lp);
    model_free(&model);
}

/* Returns the rung that gave a right answer, or RUNG_COUNT. */
static Rung solve_whole(HardKind kind, int seed, Rung first)
{
    static const LpStatus expected[] = {[STATUS_OK] = LP_OPTIMAL,
                                        [STATUS_INFEASIBLE] = LP_INFEASIBLE,
                                        [STATUS_UNBOUNDED] = LP_UNBOUNDED};
    Status status = STATUS_OK;
    double optimum = 0;
    Sample sample = hard_draw(kind, seed, &status, &optimum);
    Program *program = &sample.model.program;
    Total total = {sample.model.constant, 0};
    Lp *lp = lp_create(program, program->row_count, INFINITY);
    for (int j = 0; j < lp->columns; j++)
        lp->cost[j] *= model_sign(&sample.model);
    LpStatus found = lp_solve_from(lp, first);
    for (int j = 0; j < lp->columns; j++)
        total_add(&total, program->columns[j].cost, lp->value[j]);
    bool right = found == expected[status] &&
                 (status != STATUS_OK || fabs((double)total.value - optimum) <=
                                             1e-9 * (1 + fabs(optimum)) + 1e-15 * total.size);
    Rung rung = right ? lp->rung : RUNG_COUNT;
    lp_free(lp);
    sample_free(&sample);
    return rung;
}

TEST(every_rung_proves_on_its_own)
{
    for (Rung first = RUNG_WARM; first < RUNG_COUNT; first++) {
        int own = 0;
        for (int seed = 1; seed <= 40; seed++) {
            Rung rung = solve_whole(HARD_STORES, seed, first);
            assert_in_range(rung, first, RUNG_EXACT);
            own += rung == first;
        }
        assert_true(own >= 10);
    }
}

TEST(hard_numbers_are_refined_rescaled_or_solved_exactly)
{
    int reached[RUNG_COUNT + 1] = {0};
    for (int seed = 1; seed <= 2500; seed++)
        reached[solve_whole(seed % 3 ? HARD_COEFFICIENTS : HARD_SWITCHES, seed, RUNG_WARM)]++;
    assert_int_equal(reached[RUNG_COUNT], 0);
    assert_true(reached[RUNG_REFINED] > 0 && reached[RUNG_RESCALED] > 0 && reached[RUNG_EXACT] > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_spoilt_plan_fails),
        cmocka_unit_test(spoilt_prices_fail),
        cmocka_unit_test(huge_prices_on_redundant_rows_prove_nothing),
        cmocka_unit_test(terms_that_cancel_excuse_only_their_rounding),
        cmocka_unit_test(a_false_ray_fails),
        cmocka_unit_test(false_weights_refute_nothing_and_a_conflict_is_small),
        cmocka_unit_test(every_rung_proves_on_its_own),
        cmocka_unit_test(hard_numbers_are_refined_rescaled_or_solved_exactly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
