/* A party's quadratic step, against dense algebra and its optimality conditions. */
#include "tests/support/testing.h"

#include "common/admm/line.h"
#include "common/admm/party.h"
#include "common/base/memory.h"
#include "common/base/random.h"
#include "tests/support/dense.h"

enum { PRIVATE = 5, RESOURCES = 4, ROWS = PRIVATE + RESOURCES, COLUMNS = 14 };

/* Its private rows hold at x = 1. */
static StandardForm draw_form(Random *random, double matrix[ROWS][COLUMNS])
{
    StandardForm form = {.private_rows = PRIVATE, .b = NEW(Total, ROWS)};
    for (int i = 0; i < ROWS; i++) {
        for (int j = 0; j < COLUMNS; j++) {
            matrix[i][j] = i == j || random_int(random, 0, 2) == 0 ? random_real(random, -2, 2) : 0;
            total_add(&form.b[i], matrix[i][j], i < PRIVATE);
        }
    }
    form.matrix = dense_program(ROWS, COLUMNS, &matrix[0][0]);
    for (int j = 0; j < COLUMNS; j++) {
        form.matrix.columns[j].cost = random_real(random, -3, 3);
        form.matrix.columns[j].range = (Range){j % 5 == 0 ? -4 : 0, random_real(random, 1, 6)};
    }
    return form;
}

/* Each solve changes a few columns, so most work on an updated factor. */
TEST(an_updated_factor_solves_the_dense_equations)
{
    Random random = {1};
    double a[ROWS][COLUMNS], sigma[COLUMNS], delta[ROWS];
    StandardForm form = draw_form(&random, a);
    bool is_free[COLUMNS] = {false};
    for (int j = 0; j < COLUMNS; j++)
        sigma[j] = random_real(&random, 0.1, 10);
    for (int i = 0; i < ROWS; i++)
        delta[i] = random_real(&random, 0.01, 1);
    Kkt *kkt = kkt_create(&form.matrix, sigma, delta);
    for (int solve = 0; solve < 100; solve++) {
        is_free[random_int(&random, 0, COLUMNS - 1)] ^= true;
        double g[ROWS], dy[ROWS];
        for (int i = 0; i < ROWS; i++)
            dy[i] = g[i] = random_real(&random, -1, 1);
        assert_true(kkt_solve(kkt, is_free, dy));
        for (int i = 0; i < ROWS; i++) {
            double product = delta[i] * dy[i];
            for (int k = 0; k < ROWS * COLUMNS; k++)
                product += a[i][k % COLUMNS] * is_free[k % COLUMNS] * sigma[k % COLUMNS] *
                           a[k / COLUMNS][k % COLUMNS] * dy[k / COLUMNS];
            assert_near(product, g[i], 1e-9);
        }
    }
    assert_true(kkt_effort(kkt).factorisations == 1 && kkt_effort(kkt).updates == 99);
    kkt_free(kkt);
    standard_form_free(&form);
}

TEST(the_line_search_finds_where_the_slope_ends)
{
    enum { COUNT = 40 };
    Random random = {2};
    for (int trial = 0; trial < 200; trial++) {
        Kink kinks[2 * COUNT];
        Line line = {.slope = random_real(&random, 0.1, 20), .least_bend = 0.5, .kinks = kinks};
        double start[COUNT], speed[COUNT];
        for (int j = 0; j < COUNT; j++) {
            start[j] = random_int(&random, -2, 3); /* whole numbers, so that kinks coincide */
            speed[j] = random_int(&random, -3, 3);
            line_add(&line, (Range){0, 1}, start[j], speed[j], speed[j] * speed[j]);
        }
        double length = line_search(&line), slope = line.slope - line.least_bend * length;
        for (int j = 0; j < COUNT; j++)
            slope -= speed[j] * (range_clamp((Range){0, 1}, start[j] + length * speed[j]) -
                                 range_clamp((Range){0, 1}, start[j]));
        if (length < LONGEST_LINE)
            assert_near(slope, 0, 1e-12);
        else
            assert_true(slope >= 0);
    }
}

/* The rows hold, and a variable with a reduced cost stands on the bound that this pushes it to. */
static void assert_optimal(const Quadratic *step, const StandardForm *form, double a[ROWS][COLUMNS])
{
    for (int i = 0; i < ROWS; i++) {
        double activity = (double)-form->b[i].value;
        for (int j = 0; j < COLUMNS; j++)
            activity += a[i][j] * quadratic_level(step, j);
        int r = i - PRIVATE;
        assert_near(activity, r < 0 ? 0 : quadratic_use_origin(step, r) + quadratic_use(step, r),
                    1e-11);
    }
    for (int j = 0; j < COLUMNS; j++) {
        Range range = form->matrix.columns[j].range;
        double rate = quadratic_rate(step, j).value;
        if (fabs(rate) > 1e-10)
            assert_true(quadratic_level(step, j) == (rate > 0 ? range.lower : range.upper));
    }
}

/* The objective's own gradient at x, against the way to x = 1, which is a plan too. */
static double slope_toward_ones(const Quadratic *step, const StandardForm *form, Pull pull,
                                const double *softness)
{
    double slope = 0;
    for (int j = 0; j < COLUMNS; j++) {
        double gradient = form->matrix.columns[j].cost;
        FOR_COLUMN (e, &form->matrix, j) {
            int r = e->index - PRIVATE;
            if (r >= 0)
                gradient += e->value * ((quadratic_use(step, r) - pull.target[r]) / softness[r] -
                                        pull.price[r]);
        }
        slope += gradient * (1 - quadratic_level(step, j));
    }
    return slope;
}

TEST(a_step_meets_its_optimality_conditions)
{
    for (uint64_t seed = 1; seed <= 60; seed++) {
        Random random = {seed};
        double a[ROWS][COLUMNS], softness[RESOURCES], price[RESOURCES], target[RESOURCES];
        StandardForm form = draw_form(&random, a);
        Quadratic *step = quadratic_create(&form);
        for (int round = 0; round < 4; round++) {
            for (int i = 0; i < RESOURCES; i++) {
                softness[i] = pow(10, random_real(&random, -2, 2));
                price[i] = random_real(&random, -5, 5);
                target[i] = random_real(&random, -5, 5);
            }
            quadratic_weigh(step, 1, softness, (Typical){1, 1});
            Pull pull = {.price = price, .target = target, .tolerance = 1e-13};
            for (int solves = 0; quadratic_solve(step, pull) > pull.tolerance * 10; solves++)
                assert_true(solves < 20);
            assert_optimal(step, &form, a);
            assert_true(slope_toward_ones(step, &form, pull, softness) >= -1e-8);
            quadratic_move_origin(step);
        }
        quadratic_free(step);
        standard_form_free(&form);
    }
}

/* It buys from or sells to one neighbour, and has three plants of 10 units each. */
static Party *country(const double costs[3], double load)
{
    Program program = dense_program(1, 3, (double[]){-1, -1, -1});
    Range ranges[] = {{0, 10}, {0, 10}, {0, 10}, {-load, -load}};
    Party *party = party_create((Stake){
        .program = &program, .ranges = ranges, .cost = costs, .unit = (double[]){1, 1, 1, 1}});
    program_free(&program);
    return party;
}

/* The new price is the mean of the two marginal prices, weighted by softness. So while the other
 * stays on one plant, three rounds lie on a line whose fixed point is that plant's cost. */
static double fixed_point(const double *own, const double *mean)
{
    double weight = (mean[1] - mean[0]) / (own[1] - own[0]);
    bool is_line = fabs(mean[0] + weight * (own[2] - own[0]) - mean[2]) < 1e-9;
    return is_line ? (mean[0] - weight * own[0]) / (1 - weight) : NAN;
}

/* docs/privacy.md reports this. */
TEST(the_one_neighbour_on_a_line_can_work_out_a_cost_before_the_price_settles)
{
    enum { ROUNDS = 10 };
    const double planted = 41.73;
    Party *parties[] = {country((double[]){90, 95, 99}, 16),
                        country((double[]){17.3, planted, 73.9}, 1)};
    double own[ROUNDS], mean[ROUNDS], softness[2] = {0}, step = 0, target = 0;
    bool found = false;
    for (int round = 0; round < ROUNDS; round++) {
        Adjustment adjustment = {.kind = round == 0 ? ADJUST_BEGIN : ADJUST_STEP,
                                 .steps = {1, &(Entry){0, step}},
                                 .tolerance = 1e-14,
                                 .typical = {.amount = 1, .cost = 8}};
        double uses[2];
        for (int p = 0; p < 2; p++) {
            Usage usage = party_adjust(parties[p], &adjustment);
            uses[p] = sparse_at(&usage.use, 0);
            softness[p] += sparse_at(&usage.softness, 0) / 8;
            usage_free(&usage);
        }
        step = -(uses[0] + uses[1]) / (softness[0] + softness[1]);
        /* From here on, only what the first party knows. */
        own[round] = party_price(parties[0], 0) - (uses[0] - target) / softness[0];
        mean[round] = party_price(parties[0], 0) + step;
        target = (2 * uses[0] - target + 2 * softness[0] * step) * (round + 1) / (round + 2);
        if (round >= 2)
            found |= fabs(fixed_point(own + round - 2, mean + round - 2) + planted) < 1e-6;
    }
    assert_true(found && fabs(mean[ROUNDS - 1] + planted) > 1);
    party_free(parties[0]);
    party_free(parties[1]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_updated_factor_solves_the_dense_equations),
        cmocka_unit_test(the_line_search_finds_where_the_slope_ends),
        cmocka_unit_test(a_step_meets_its_optimality_conditions),
        cmocka_unit_test(the_one_neighbour_on_a_line_can_work_out_a_cost_before_the_price_settles),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
