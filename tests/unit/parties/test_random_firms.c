/* Every method against GLPK on the whole model. */
#include "tests/support/testing.h"

#include "common/base/memory.h"
#include "tests/support/oracle.h"
#include "tests/support/random_firm.h"
#include "tests/support/trial.h"

static const Settings variants[] = {
    {METHOD_HIERARCHICAL, TIES_PRICES},
    {METHOD_HIERARCHICAL, TIES_GOALS},
    {METHOD_HIERARCHICAL, TIES_PRICES, .route = ROUTE_DIRECT},
    {METHOD_HIERARCHICAL, .discovery = DISCOVERY_QUOTAS},
    {METHOD_HIERARCHICAL, TIES_GOALS, .route = ROUTE_TREE, .remainders = REMAINDERS_MASKED},
    {METHOD_HIERARCHICAL, TIES_PRICES, CENTRAL_INFORMED},
    {METHOD_HIERARCHICAL, TIES_GOALS, CENTRAL_INFORMED, ROUTE_DIRECT},
    {METHOD_DANTZIG_WOLFE},
    {METHOD_GOALS},
    {METHOD_GOALS, .central = CENTRAL_INFORMED},
    {METHOD_HIERARCHICAL, TIES_IGNORE},
    {METHOD_PRICES},
    {METHOD_HIERARCHICAL, TIES_PRICES, .remainders = REMAINDERS_MASKED},
    {METHOD_HIERARCHICAL, TIES_GOALS, .route = ROUTE_DIRECT, .settled = SETTLED_BY_PAPER,
     .remainders = REMAINDERS_MASKED},
    {METHOD_HIERARCHICAL, TIES_PRICES, .discovery = DISCOVERY_BALAS},
    {METHOD_DANTZIG_WOLFE, .discovery = DISCOVERY_BALAS},
    {METHOD_HIERARCHICAL, TIES_PRICES, .discovery = DISCOVERY_NEWTON},
    {METHOD_HIERARCHICAL, TIES_GOALS, .discovery = DISCOVERY_NEWTON,
     .remainders = REMAINDERS_MASKED},
    {METHOD_GOALS, .discovery = DISCOVERY_NEWTON},
    {METHOD_HIERARCHICAL, .remainders = REMAINDERS_MASKED, .sealed = true},
    {METHOD_HIERARCHICAL, TIES_GOALS, .route = ROUTE_TREE, .remainders = REMAINDERS_MASKED,
     .sealed = true},
    {METHOD_HIERARCHICAL, TIES_PRICES, .discovery = DISCOVERY_ADMM},
    {METHOD_HIERARCHICAL, .discovery = DISCOVERY_ADMM, .remainders = REMAINDERS_MASKED,
     .sealed = true},
    {METHOD_DANTZIG_WOLFE, .sealed = true},
    {METHOD_GOALS, .discovery = DISCOVERY_BALAS, .sealed = true},
};

static bool lies_in(Range range, double value, double size)
{
    return fabs(value - range_clamp(range, value)) <= 1e-6 * (1 + size);
}

/* `x` is measured in `unit`, and the model is the one with whole numbers. */
static bool is_optimal_plan(const Model *model, const double *x, const double *unit, double optimum)
{
    const Program *program = &model->program;
    Sum *rows = NEW(Sum, program->row_count);
    double objective = model->constant;
    bool ok = true;
    for (int j = 0; j < program->column_count; j++) {
        ok &= lies_in(program->columns[j].range, x[j] * unit[j], 0);
        objective += program->columns[j].cost * x[j] * unit[j];
        FOR_COLUMN (e, program, j)
            sum_add(&rows[e->index], e->value * x[j] * unit[j]);
    }
    for (int i = 0; i < program->row_count; i++)
        ok &= lies_in(program->rows[i], rows[i].value, rows[i].size);
    free(rows);
    return ok && lies_in((Range){optimum, optimum}, objective, fabs(optimum));
}

typedef struct {
    int first_seed, count, most_divisions, most_columns, digits;
    double box; /* in place of infinite bounds, unless 0 */
} Batch;

typedef struct {
    int statuses[STATUS_LIMIT + 1], wrong, recovered, runs;
    int point_runs, helped; /* of Newton's discovery, on firms with an optimum */
    int missed_by_prices, missed_by_ignoring_ties;
} Score;

static void try_firm(Batch batch, int seed, Score *score)
{
    Sample plain = sample_draw(seed, batch.most_divisions, batch.most_columns);
    Sample scaled = sample_draw(seed, batch.most_divisions, batch.most_columns);
    if (batch.box > 0) {
        sample_box(&plain, batch.box);
        sample_box(&scaled, batch.box);
    }
    double *unit = NEW(double, plain.model.columns.count), optimum = 0;
    double money = sample_rescale(&scaled, seed, batch.digits, unit);
    Status expected = oracle_solve(&plain.model, 0, &optimum);
    score->statuses[expected]++;
    for (int v = 0; v < LENGTH(variants); v++) {
        Trial run = trial_run(&scaled.model, &scaled.blocks, variants[v]);
        bool may_miss = variants[v].method == METHOD_PRICES || variants[v].ties == TIES_IGNORE;
        bool missed = may_miss && expected == STATUS_OK && run.result.status == STATUS_INCOHERENT;
        bool right = run.result.status == expected;
        if (right && expected == STATUS_OK)
            right = lies_in((Range){optimum, optimum}, run.objective / money, fabs(optimum)) &&
                    is_optimal_plan(&plain.model, run.x, unit, optimum);
        if (!right && !missed)
            print_error("seed %d, variant %d: %s %.10g (%s), but GLPK says %s %.10g\n", seed, v,
                        status_name(run.result.status), run.objective / money,
                        buffer_text(&run.result.message), status_name(expected), optimum);
        score->wrong += !right && !missed;
        score->missed_by_prices += missed && variants[v].method == METHOD_PRICES;
        score->missed_by_ignoring_ties += missed && variants[v].ties == TIES_IGNORE;
        bool handed_over =
            discovery_has((int)variants[v].discovery, IS_EXTRA) && expected != STATUS_OK;
        if ((discovery_has((int)variants[v].discovery, ENDS_AT_POINTS) ||
             variants[v].discovery == DISCOVERY_QUOTAS) &&
            expected == STATUS_OK) {
            score->point_runs++;
            score->helped += run.result.fallbacks > 0;
            handed_over = true; /* it is counted here instead */
        }
        score->recovered += !may_miss && !handed_over && run.result.recovery.size > 0;
        score->runs++;
        trial_free(&run);
    }
    free(unit);
    sample_free(&plain);
    sample_free(&scaled);
}

/* The safety nets must not hide a broken method, so they may be needed only rarely. */
static Score try_batch(Batch batch)
{
    Score score = {0};
    for (int seed = batch.first_seed; seed < batch.first_seed + batch.count; seed += STRIDE)
        try_firm(batch, seed, &score);
    print_message(
        "%d optimal, %d infeasible and %d unbounded firms; %d of %d runs needed recovery\n",
        score.statuses[STATUS_OK], score.statuses[STATUS_INFEASIBLE],
        score.statuses[STATUS_UNBOUNDED], score.recovered, score.runs);
    print_message("column generation helped in %d of %d other discoveries\n", score.helped,
                  score.point_runs);
    assert_true(score.helped * 20 <= score.point_runs);
    assert_int_equal(score.wrong, 0);
    assert_true(score.statuses[STATUS_OK] > 0 && score.statuses[STATUS_INFEASIBLE] > 0 &&
                (score.statuses[STATUS_UNBOUNDED] > 0 || batch.box > 0) &&
                score.missed_by_prices > 0);
    assert_true(score.recovered * 200 <= score.runs);
    return score;
}

/* Few of them need their ties seen to, and a share of the batch may hold none. So one is named. */
TEST(small_firms_agree_with_glpk)
{
    enum { TIED_SEED = 367 };
    Batch batch = {1, 800, 6, 5, 0};
    Score score = try_batch(batch);
    try_firm(batch, TIED_SEED, &score);
    assert_true(score.wrong == 0 && score.missed_by_ignoring_ties > 0);
}

TEST(larger_firms_agree_with_glpk)
{
    try_batch((Batch){1000000, 100, 12, 14, 0});
}

TEST(badly_scaled_firms_agree_with_glpk)
{
    try_batch((Batch){2000000, 400, 6, 6, 4});
}

TEST(firms_with_huge_bounds_agree_with_glpk)
{
    try_batch((Batch){4000000, 400, 6, 6, 1, 1e6});
}

/* These once defeated the master problem's scaling or its tolerances. */
TEST(known_hard_firms_with_huge_bounds_agree_with_glpk)
{
    static const int seeds[] = {4000400, 4002080, 4003087, 4003453, 4003640, 4005083};
    Score score = {0};
    for (int i = 0; i < LENGTH(seeds); i++)
        try_firm((Batch){0, 0, 6, 6, 1, 1e6}, seeds[i], &score);
    assert_int_equal(score.wrong, 0);
}

/* More divisions than the master problem holds at once. Few such firms have an optimum, so the
 * seeds are picked. */
TEST(crowded_firms_agree_with_glpk)
{
    static const int seeds[] = {3000009, 3000027, 3006607, 3019605,
                                3028802, 3046231, 3047736, 3059025};
    Score score = {0};
    for (int i = 0; i < LENGTH(seeds); i += STRIDE)
        try_firm((Batch){.most_divisions = 400, .most_columns = 2}, seeds[i], &score);
    assert_int_equal(score.wrong, 0);
    assert_true(STRIDE > 1 || score.statuses[STATUS_OK] == 6);
}

static int ordering_goals(Sample *sample, const int *order)
{
    Trial run =
        trial_run(&sample->model, &sample->blocks, (Settings){.ties = TIES_IGNORE, .order = order});
    int goals = 0;
    for (int d = 0; d < run.result.division_count; d++)
        goals += run.result.divisions[d].r - run.result.divisions[d].m0;
    trial_free(&run);
    return goals;
}

/* The fewest goals over all orders that start with order[0..fixed). */
static int fewest_goals(Sample *sample, int *order, int fixed)
{
    int count = sample->blocks.names.count,
        fewest = fixed == count ? ordering_goals(sample, order) : 1000;
    for (int k = fixed; k < count; k++) {
        int first = order[fixed], chosen = order[k];
        order[fixed] = chosen;
        order[k] = first;
        int goals = fewest_goals(sample, order, fixed + 1);
        fewest = goals < fewest ? goals : fewest;
        order[fixed] = first;
        order[k] = chosen;
    }
    return fewest;
}

TEST(no_order_needs_fewer_goals_than_the_search_finds)
{
    int incomplete = 0, order_mattered = 0;
    for (int seed = 1; seed <= 500; seed += STRIDE) {
        Sample sample = sample_draw(seed, 6, 5);
        int order[] = {0, 1, 2, 3, 4, 5}, found = ordering_goals(&sample, NULL);
        order_mattered += ordering_goals(&sample, order) > found;
        incomplete += found > 0;
        if (found > 0 && fewest_goals(&sample, order, 0) != found)
            give_up("seed %d: the search found %d goals, and trying every order did not", seed,
                    found);
        sample_free(&sample);
    }
    assert_true(incomplete >= 20 / STRIDE && order_mattered >= 20 / STRIDE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(small_firms_agree_with_glpk),
        cmocka_unit_test(larger_firms_agree_with_glpk),
        cmocka_unit_test(badly_scaled_firms_agree_with_glpk),
        cmocka_unit_test(firms_with_huge_bounds_agree_with_glpk),
        cmocka_unit_test(known_hard_firms_with_huge_bounds_agree_with_glpk),
        cmocka_unit_test(crowded_firms_agree_with_glpk),
        cmocka_unit_test(no_order_needs_fewer_goals_than_the_search_finds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
