/* Newton's algebra: slopes, their sum, a step, and what is read off its end. */
#include "tests/support/testing.h"

#include "common/base/memory.h"
#include "common/newton/slope_sum.h"
#include "common/newton/state.h"
#include "tests/support/dense.h"

static double slope_at(const Slopes *slopes, int i, int k)
{
    int column = i < k ? i : k;
    for (int at = slopes_start(slopes, column); at < slopes->end[column]; at++)
        if (slopes->entries[at].row == i + k - column)
            return slopes_value(slopes, column, slopes->entries[at]);
    return 0;
}

/* A = (1 1 1), C = (1 0 0; 0 2 0) and D = (1 2 3). Then C D C' = diag(1, 8), C D A' = (1 4)' and
 * A D A' = 6. */
TEST(slopes_are_the_schur_complement)
{
    Program program = dense_program(3, 3, (double[]){1, 1, 1, 1, 0, 0, 0, 2, 0});
    Schur *schur = schur_create(&program, 1);
    Slopes slopes = {0};
    assert_true(schur_factorise(schur, (double[]){1, 2, 3}, 0, &slopes));
    assert_near(slope_at(&slopes, 0, 0), 1 - 1.0 / 6, 1e-12);
    assert_near(slope_at(&slopes, 1, 0), -4.0 / 6, 1e-12);
    assert_near(slope_at(&slopes, 1, 1), 8 - 16.0 / 6, 1e-12);
    double r[] = {12};
    schur_solve(schur, r);
    assert_near(r[0], 2, 1e-12);
    slopes_free(&slopes);
    schur_free(schur);
    program_free(&program);
}

/* One party has the slopes (2 1; 1 1) on rows 0 and 2, and another the slope 4 on row 2. Nobody can
 * move row 1. */
TEST(the_sum_of_slopes_balances_the_demands)
{
    Program first = dense_program(2, 2, (double[]){1, 1, 1, 0});
    Program second = dense_program(1, 1, (double[]){2});
    const Program *programs[] = {&first, &second};
    const int rows[][2] = {{0, 2}, {2}};
    SlopeSum *sum = slope_sum_create(3);
    for (int party = 0; party < 2; party++) {
        Schur *schur = schur_create(programs[party], 0);
        Slopes slopes = {0};
        assert_true(schur_factorise(schur, (double[]){1, 1}, 0, &slopes));
        slope_sum_add(sum, &slopes, rows[party]);
        slopes_free(&slopes);
        schur_free(schur);
    }
    assert_true(slope_sum_factorise(sum, (int[]){0, 1, 2}, INFINITY));
    double excess[] = {4, 7, 11};
    slope_sum_balance(sum, excess);
    assert_near(excess[0], -1, 1e-12);
    assert_near(excess[1], 0, 0);
    assert_near(excess[2], -2, 1e-12);
    slope_sum_free(sum);
    program_free(&first);
    program_free(&second);
}

/* Neighbouring rows share a column, so the slopes are 2 on the diagonal and 1 beside it. Those of
 * four rows are kept dense, and those of forty sparse. */
TEST(a_dense_sum_and_a_sparse_one_both_balance)
{
    for (int rows = 4; rows <= 40; rows *= 10) {
        double *matrix = NEW(double, (size_t)rows *(size_t)(rows + 1)),
               *weight = NEW(double, rows + 1);
        double *excess = NEW(double, rows);
        for (int i = 0; i < rows; i++) {
            matrix[i * (rows + 1) + i] = matrix[i * (rows + 1) + i + 1] = 1;
            weight[i] = weight[i + 1] = 1;
            excess[i] = i + 1 < rows ? 4 * (i + 1) : 3 * rows - 1; /* S (1, 2, 3, ...) */
        }
        Program program = dense_program(rows, rows + 1, matrix);
        Schur *schur = schur_create(&program, 0);
        Slopes slopes = {0};
        assert_true(schur_factorise(schur, weight, 0, &slopes));
        SlopeSum *sum = slope_sum_create(rows);
        slope_sum_add(sum, &slopes, NULL);
        assert_true(slope_sum_factorise(sum, NULL, INFINITY));
        slope_sum_balance(sum, excess);
        for (int i = 0; i < rows; i++)
            assert_near(excess[i], -1 - i, 1e-9);
        slope_sum_free(sum);
        slopes_free(&slopes);
        schur_free(schur);
        program_free(&program);
        free(matrix);
        free(weight);
        free(excess);
    }
}

/* min x + 3 y + 5 z  with  x + y + z = 4  in private, and  x - y = 0  and  2 y + z = 4  shared. The
 * optimum is (2, 2, 0). */
typedef struct {
    Program program;
    Stake stake;
    Interior *interior;
    Response response;
} Party;

static void move(Party *party, Move next)
{
    response_free(&party->response);
    party->response = interior_move(party->interior, &next);
    assert_false(party->response.failed);
    sparse_free(&next.prices);
}

static void start(Party *party)
{
    static const Range ranges[] = {{0, INFINITY}, {0, INFINITY}, {0, INFINITY},
                                   {4, 4},        {0, 0},        {4, 4}};
    static const double cost[] = {1, 3, 5}, unit[] = {1, 1, 1, 1, 1, 1};
    *party = (Party){.program = dense_program(3, 3, (double[]){1, 1, 1, 1, -1, 0, 0, 2, 1})};
    party->stake = (Stake){.program = &party->program,
                           .private_rows = 1,
                           .ranges = ranges,
                           .cost = cost,
                           .unit = unit};
    party->interior = interior_create(party->stake);
    move(party, (Move){.kind = MOVE_WEIGH});
    move(party, (Move){.kind = MOVE_START});
    move(party, (Move){.kind = MOVE_ADVANCE, .alpha = {5, 5}, .mu = 1});
}

static void finish(Party *party)
{
    response_free(&party->response);
    interior_free(party->interior);
    program_free(&party->program);
}

TEST(slopes_are_the_finite_differences_of_the_demand)
{
    for (int k = 0; k < 2; k++) {
        Party party;
        start(&party);
        Interior *interior = party.interior;
        answer_prices(interior, &(Sparse){1, &(Entry){k, 0.25}}, &interior->step);
        Sparse after = use_after(interior, interior->excess, interior->step.x);
        for (int i = 0; i < 2; i++) {
            double change = sparse_at(&after, i) - sparse_at(&party.response.demand, i);
            assert_near(change / 0.25, slope_at(&party.response.slopes, i, k), 1e-10);
        }
        sparse_free(&after);
        finish(&party);
    }
}

/* dv = -S^-1 (demand + mu pull) */
static Sparse balancing(SlopeSum *sum, const Response *response, double mu)
{
    double dv[2];
    for (int i = 0; i < 2; i++)
        dv[i] = sparse_at(&response->demand, i) + mu * sparse_at(&response->pull, i);
    slope_sum_balance(sum, dv);
    return sparse_from_dense(dv, 2);
}

static void find_direction(Party *party, double sigma_mu)
{
    SlopeSum *sum = slope_sum_create(2);
    slope_sum_add(sum, &party->response.slopes, NULL);
    assert_true(slope_sum_factorise(sum, (int[]){0, 1}, INFINITY));
    move(party, (Move){.kind = MOVE_PREDICT, .prices = balancing(sum, &party->response, 0)});
    Sparse dv = balancing(sum, &party->response, sigma_mu);
    move(party, (Move){.kind = MOVE_CORRECT, .prices = dv, .mu = sigma_mu, .alpha = {1, 1}});
    slope_sum_free(sum);
}

TEST(a_whole_step_meets_all_rows_and_aims_each_product_at_its_target)
{
    Party party;
    start(&party);
    find_direction(&party, 0.5);
    const Interior *interior = party.interior;
    double x[3], after = 0;
    for (int j = 0; j < 3; j++) {
        const Side *side = &interior->sides[j];
        x[j] = interior->point.x[j] + interior->step.x[j];
        assert_near(side->s * side->z + side->z * side->ds + side->s * side->dz, side->target,
                    1e-9);
        assert_near(side->s + side->ds, x[j] + interior->room_goal, 1e-9);
        after += (side->s + side->ds) * (side->z + side->dz);
    }
    assert_near(x[0] + x[1] + x[2], 4, 1e-9);
    assert_near(x[0] - x[1], 0, 1e-9);
    assert_near(2 * x[1] + x[2], 4, 1e-9);
    const Summary *s = &party.response.summary;
    assert_near(s->complementarity + s->by_primal + s->by_dual + s->by_both, after, 1e-9);
    double promised = s->complementarity + (s->by_primal + s->by_dual) / 4 + s->by_both / 16,
           reached = 0;
    move(&party, (Move){.kind = MOVE_ADVANCE, .alpha = {0.25, 0.25}, .mu = 1});
    for (int j = 0; j < 3; j++)
        reached += interior->sides[j].s * interior->sides[j].z;
    assert_near(reached, promised, 1e-9);
    finish(&party);
}

/* On paper a whole step leaves no residual. This one is spoilt, as rounding might spoil it. */
TEST(a_point_is_measured_and_not_inferred_from_its_step)
{
    Party party;
    start(&party);
    find_direction(&party, 0.5);
    Interior *interior = party.interior;
    interior->step.x[2] += 0.25;
    move(&party, (Move){.kind = MOVE_ARRIVE, .alpha = {1, 1}});
    const Summary *s = &party.response.summary;
    assert_near(s->shortfall.primal, 0.25 + interior->room, 1e-9);
    assert_near(sparse_at(&party.response.pull, 0), 0, 1e-9);
    assert_near(sparse_at(&party.response.pull, 1), 0.25, 1e-9);
    assert_true(s->error >= 0.25 * fabs(interior->point.y[0]));
    double error = s->error;
    Summary again = {0};
    interior->sides[0].z += 1000;
    errors_measure(interior, &again);
    assert_near(again.shortfall.dual, 1000, 1);
    assert_true(again.error > error);
    finish(&party);
}

TEST(steps_lead_to_the_optimum_and_its_stances)
{
    Party party;
    start(&party);
    double mu = 1;
    for (int step = 0; step < 12; step++) {
        find_direction(&party, mu /= 5);
        Lengths blocking = party.response.summary.blocking;
        Lengths alpha = {0.9 / larger(blocking.primal, 0.9), 0.9 / larger(blocking.dual, 0.9)};
        move(&party, (Move){.kind = MOVE_ADVANCE, .alpha = alpha, .mu = mu});
    }
    Guess *guesses = interior_guess(party.interior, party.stake);
    assert_true(guesses[0].stance == STANCE_INSIDE && guesses[1].stance == STANCE_INSIDE);
    assert_int_equal(guesses[2].stance, STANCE_ON_BOUND);
    assert_near(guesses[0].value, 2, 1e-6);
    assert_near(guesses[2].rate, 3, 1e-4);
    free(guesses);
    finish(&party);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(slopes_are_the_schur_complement),
        cmocka_unit_test(the_sum_of_slopes_balances_the_demands),
        cmocka_unit_test(a_dense_sum_and_a_sparse_one_both_balance),
        cmocka_unit_test(a_point_is_measured_and_not_inferred_from_its_step),
        cmocka_unit_test(slopes_are_the_finite_differences_of_the_demand),
        cmocka_unit_test(a_whole_step_meets_all_rows_and_aims_each_product_at_its_target),
        cmocka_unit_test(steps_lead_to_the_optimum_and_its_stances)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
