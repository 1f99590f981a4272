/* The anchor of column generation, and the ascent of Balas's steps. */
#include "tests/support/testing.h"

#include "central/discovery/columns/anchor.h"
#include "central/discovery/columns/ascent.h"
#include "tests/support/dense.h"

/* One division must supply 6 units. Its first 4 cost 2 each, and 6 more cost 5 each. So the dual
 * bound is 6 v up to v = 2, then 8 + 2 v up to 5, and then 38 - 4 v. */
static Master *market(void)
{
    Program firm = dense_program(1, 0, NULL);
    firm.rows[0] = (Range){6, 6};
    Master *master = master_create(firm, 1, INFINITY);
    master_add(master, 0, (Proposal){0});
    master_add(master, 0, (Proposal){.cost = 8, .use = sparse_from_dense((double[]){4}, 1)});
    master_add(master, 0, (Proposal){.cost = 38, .use = sparse_from_dense((double[]){10}, 1)});
    return master;
}

TEST(the_ascent_finds_the_first_kink_and_the_summit)
{
    Master *master = market();
    Steps steps = ascent_steps(master, (double[]){1}, (double[]){0.5});
    assert_near(steps.first, 2, 1e-12);
    assert_near(steps.best, 8, 1e-12);
    steps = ascent_steps(master, (double[]){9}, (double[]){-1});
    assert_near(steps.best, 4, 1e-12);
    master_free(master);
}

TEST(the_ascent_stops_where_a_ray_would_pay)
{
    Master *master = market();
    master_add(master, 0,
               (Proposal){.ray = true, .cost = 3, .use = sparse_from_dense((double[]){1}, 1)});
    assert_near(ascent_steps(master, (double[]){0}, (double[]){1}).best, 3, 1e-12);
    master_free(master);
}

TEST(the_anchor_follows_better_prices_and_shrinks_after_worse_ones)
{
    Master *master = market();
    Anchor anchor = anchor_create(master);
    double first = anchor.width[0], query = 0;
    master->v[0] = 11;
    master->trade[0] = 1;
    assert_true(anchor_query(&anchor, master, false, &query) && query == 11);

    anchor_learn(&anchor, master, (double[]){1}, 6);
    assert_true(anchor.centre[0] == 1 && anchor.width[0] > first);
    assert_false(anchor_query(&anchor, master, false, &query));
    assert_near(query, 1 + (1 - anchor.smoothing) * 10, 1e-12);
    anchor_confine(&anchor, master);
    assert_near(master->box[0].upper, 1 + anchor.width[0], 1e-12);

    double before = anchor.width[0];
    anchor_learn(&anchor, master, (double[]){3}, 14); /* pushed the same way again */
    assert_true(anchor.centre[0] == 3 && anchor.width[0] == 2 * before);
    master->trade[0] = -1;
    anchor_learn(&anchor, master, (double[]){5.5}, 16); /* it has passed the optimum */
    assert_true(anchor.width[0] == before);
    anchor_learn(&anchor, master, (double[]){9}, 2);
    assert_true(anchor.centre[0] == 5.5 && anchor.bound == 16 && anchor.width[0] < before);
    anchor_free(&anchor);
    master_free(master);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_ascent_finds_the_first_kink_and_the_summit),
        cmocka_unit_test(the_ascent_stops_where_a_ray_would_pay),
        cmocka_unit_test(the_anchor_follows_better_prices_and_shrinks_after_worse_ones),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
