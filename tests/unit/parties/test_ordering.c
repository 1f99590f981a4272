/* Spans and their ranks, the ordering against trying every order, the quotas' cuts, and mending. */
#include "tests/support/testing.h"

#include "central/delegation/claims.h"
#include "central/delegation/ordering.h"
#include "central/discovery/quotas/cuts.h"
#include "common/base/memory.h"
#include "common/base/random.h"
#include "common/simplex/mend.h"
#include "tests/support/dense.h"

/* The plane of (1 1 0 0) and (0 0 1 2), given by three vectors. */
TEST(a_span_knows_its_rank_on_any_coordinates)
{
    Span span = span_of((double[]){1, 1, 0, 0, 0, 0, 1, 2, 1, 1, -1, -2}, 3, 4);
    assert_int_equal(span.rank, 2);
    assert_int_equal(span_rank_on(&span, (bool[]){true, true, false, false}), 1);
    assert_int_equal(span_rank_on(&span, (bool[]){false, true, true, false}), 2);
    assert_false(span_add(&span, (double[]){2, 2, 3, 6}, 0));
    assert_near(span_reject(&span, (double[]){1, 0, 0, 0}), sqrt(0.5), 1e-12);
    double x[4] = {0};
    span_follow(&span, (bool[]){false, false, true, false}, (double[]){0, 0, 5, 0}, x);
    assert_near(x[3], 10, 1e-12);
    Sparse *left = span_echelon(&span);
    assert_true(span.rank == 1 && left->count == 2 && left->entries[1].index == 1);
    assert_near(left->entries[1].value, 1, 1e-12);
    sparse_free(left);
    free(left);
    span_free(&span);
}

enum { DIVISIONS = 5, ROWS = 5 };

/* Each division plans to use all of its rows, and can move in a few random directions. */
static void draw_division(Random *random, Member *member, Share *share)
{
    *member = (Member){.rows = NEW(int, ROWS)};
    for (int row = 0; row < ROWS; row++) {
        if (random_int(random, 0, 1)) {
            member->rows[member->row_count++] = row;
            sparse_add(&share->use, row, 1);
        }
    }
    share->moves.length = member->row_count;
    for (int moves = random_int(random, 0, 2); moves > 0; moves--) {
        double direction[ROWS];
        for (int i = 0; i < ROWS; i++)
            direction[i] = random_int(random, -1, 2);
        span_add(&share->moves, direction, 0);
    }
}

/* By its definition, from the division's whole span. */
static int need_if_next(const Claims *claims, int d)
{
    Prospect prospect = prospect_of(claims, d);
    int need = prospect.open.rank - span_rank_on(&prospect.open, prospect.settled);
    prospect_free(&prospect);
    return need;
}

static int fewest_by_trying_all(Claims *claims, unsigned placed)
{
    int fewest = placed == (1U << DIVISIONS) - 1 ? 0 : ROWS * DIVISIONS;
    for (int d = 0; d < DIVISIONS; d++) {
        if (placed >> d & 1)
            continue;
        int need = need_if_next(claims, d);
        add_claims(claims, d, -1);
        need += fewest_by_trying_all(claims, placed | 1U << d);
        add_claims(claims, d, 1);
        fewest = need < fewest ? need : fewest;
    }
    return fewest;
}

TEST(the_ordering_needs_as_few_goals_as_the_best_of_all_orders)
{
    int with_goals = 0;
    for (int seed = 1; seed <= 200; seed++) {
        Random random = {(uint64_t)seed};
        Member members[DIVISIONS];
        Central central = {.program = dense_program(ROWS, 0, NULL),
                           .settings = &(Settings){0},
                           .members = members,
                           .count = DIVISIONS};
        Plan plan = plan_create(&central);
        for (int d = 0; d < DIVISIONS; d++)
            draw_division(&random, &members[d], &plan.shares[d]);
        Claims claims = claims_create(&central, &plan);
        int fewest = fewest_by_trying_all(&claims, 0);
        Ordering ordering = ordering_find(&central, &plan, INFINITY);
        assert_int_equal(ordering.goals, fewest);
        assert_int_equal(ordering.fewest_goals, fewest);
        with_goals += fewest > 0;
        ordering_free(&ordering);
        claims_free(&claims);
        plan_free(&plan);
        program_free(&central.program);
        for (int d = 0; d < DIVISIONS; d++)
            free(members[d].rows);
    }
    assert_in_range(with_goals, 20, 190);
}

static Proposal cut(bool of_feasibility, double constant, double slope)
{
    return (Proposal){.ray = of_feasibility, .cost = constant, .use = sparse_from_dense(&slope, 1)};
}

/* Two divisions share 10 units. A unit saves the first 5, up to 4 units, and the second 2. */
TEST(the_cuts_give_each_unit_to_whoever_values_it_most)
{
    Member member = {.rows = (int[]){0}, .row_count = 1}, members[] = {member, member};
    Central central = {
        .program = dense_program(1, 0, NULL), .members = members, .count = 2, .deadline = INFINITY};
    central.program.rows[0] = (Range){10, 10};
    CutMaster master = cuts_create(&central, (double[]){1});
    master.most_work = INFINITY;
    cuts_add(&master, 0, cut(false, 0, -5));
    cuts_add(&master, 0, cut(false, -20, 0));
    cuts_add(&master, 1, cut(false, 0, -2));
    assert_int_equal(cuts_minimise(&master), LP_OPTIMAL);
    assert_true(master.quotas[0] == 4 && master.v[0] == -2 && master.cost.value == -32);
    assert_int_equal(cuts_project(&master, (double[]){0, 10}, -26), LP_OPTIMAL);
    assert_near(master.quotas[0], 2, 1e-9);
    cuts_add(&master, 1, cut(true, 7, -1)); /* the second needs 7 */
    assert_int_equal(cuts_minimise(&master), LP_OPTIMAL);
    assert_true(master.quotas[0] == 3 && master.v[0] == -5);
    cuts_free(&master);
    program_free(&central.program);
}

/* Two activities use a unit each, and earn 5 and 2. The use must fall by 3. */
TEST(mending_gives_up_what_earns_least)
{
    Program program = dense_program(1, 2, (double[]){1, 1});
    program.columns[0].range.upper = 4;
    double x[] = {4, 6};
    Mender mender = {.program = &program,
                     .cost = (double[]){-5, -2},
                     .room = &(Range){-INFINITY, -3},
                     .deadline = INFINITY};
    assert_true(mend_plan(&mender, false, x));
    assert_near(x[0], 4, 1e-7);
    assert_near(x[1], 3, 1e-7);
    program_free(&program);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_span_knows_its_rank_on_any_coordinates),
        cmocka_unit_test(the_ordering_needs_as_few_goals_as_the_best_of_all_orders),
        cmocka_unit_test(the_cuts_give_each_unit_to_whoever_values_it_most),
        cmocka_unit_test(mending_gives_up_what_earns_least)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
