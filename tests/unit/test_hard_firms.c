/* Verdicts on hard numbers, against exact arithmetic.
 *
 *     test_hard_firms [FIRMS OF EACH KIND [KIND [FIRST SEED]]]
 */
#include "tests/support/testing.h"

#include "common/base/memory.h"
#include "tests/support/hard_firm.h"
#include "tests/support/oracle.h"
#include "tests/support/trial.h"

static int firms_of_a_kind = STRIDE > 1 ? 40 : 150, first_seed = 1;
static const char *only_kind;

static const Settings variants[] = {
    {METHOD_HIERARCHICAL},
    {METHOD_DANTZIG_WOLFE},
    {METHOD_HIERARCHICAL, .central = CENTRAL_INFORMED},
    {METHOD_PRICES},
    {METHOD_HIERARCHICAL, .discovery = DISCOVERY_NEWTON},
    {METHOD_GOALS, .discovery = DISCOVERY_QUOTAS},
    /* Stopped early, they must still tell no lie. */
    {METHOD_HIERARCHICAL, .max_rounds = 3},
    {METHOD_HIERARCHICAL, .max_rounds = 8},
    {METHOD_GOALS, .discovery = DISCOVERY_QUOTAS, .max_rounds = 6},
};

/* Power systems have too many shared rows for corners and quotas. */
static bool suits(HardKind kind, const Settings *settings)
{
    return kind != HARD_GRIDS ||
           (settings->method == METHOD_HIERARCHICAL && settings->central == CENTRAL_BLIND);
}

static bool is_near(double value, double wanted, double terms)
{
    return fabs(value - wanted) <= 1e-6 * larger(1, fabs(wanted)) + 4e-15 * terms;
}

/* Written apart from common/model/proof.c, which is under test. */
static bool plan_holds(const Model *model, const double *x, double optimum)
{
    const Program *program = &model->program;
    Total *rows = NEW(Total, program->row_count), objective = {model->constant, 0};
    bool ok = true;
    for (int j = 0; j < program->column_count; j++) {
        ok &= is_near(x[j], range_clamp(program->columns[j].range, x[j]), 0);
        total_add(&objective, program->columns[j].cost, x[j]);
        FOR_COLUMN (e, program, j)
            total_add(&rows[e->index], e->value, x[j]);
    }
    for (int i = 0; i < program->row_count; i++) {
        double value = (double)rows[i].value;
        ok &= is_near(value, range_clamp(program->rows[i], value), rows[i].size);
    }
    free(rows);
    return ok && is_near((double)objective.value, optimum, objective.size);
}

static bool agrees(const Model *model, const Trial *run, Status status, double optimum)
{
    if (run->result.status == STATUS_INCOHERENT)
        return status == STATUS_OK && /* and bounds_hold has seen the optimum between them */
               run->result.bounds.upper - run->result.bounds.lower <=
                   20 * TOL_TOTAL * larger(fabs(optimum), 1);
    return run->result.status == status &&
           (status != STATUS_OK || plan_holds(model, run->x, optimum));
}

/* In any outcome: the bounds hold the optimum, a firm without a plan has no upper one, and a firm
 * without an optimum no lower one. */
static bool bounds_hold(const Model *model, Range bounds, Status status, double optimum)
{
    double least = model_sign(model) * (optimum - model->constant);
    if (status == STATUS_INFEASIBLE)
        return isinf(bounds.upper);
    if (status == STATUS_UNBOUNDED)
        return isinf(bounds.lower);
    return is_near(least, smaller(bounds.upper, least), 0) &&
           is_near(least, larger(bounds.lower, least), 0);
}

/* A firm that is infeasible by less than the stated tolerance may count as feasible. */
static bool is_borderline(HardKind kind, const Model *model, const Trial *run, Status exact)
{
    double optimum = 0;
    if (kind == HARD_NETWORKS || kind == HARD_MARKETS)
        return false; /* they miss by whole units, and the oracle would believe their last digits */
    return exact == STATUS_INFEASIBLE && run->result.status != STATUS_INFEASIBLE &&
           oracle_solve(model, TOL_FEASIBLE, &optimum) != STATUS_INFEASIBLE;
}

typedef struct {
    int solvable, wrong, borderline, undecided;
} Score;

static void try_firm(HardKind kind, int seed, Score *score)
{
    Status exact = STATUS_OK;
    double optimum = 0;
    Sample sample = hard_draw(kind, seed, &exact, &optimum);
    bool undecided = false, borderline = false;
    for (int v = 0; v < LENGTH(variants); v++) {
        if (!suits(kind, &variants[v]))
            continue;
        Trial run = trial_run(&sample.model, &sample.blocks, variants[v]);
        Range bounds = run.result.bounds;
        for (int r = 0; r < run.result.round_count; r++)
            bounds = range_meet(bounds, run.result.rounds[r].bounds);
        if (!bounds_hold(&sample.model, bounds, exact, optimum) &&
            !is_borderline(kind, &sample.model, &run, exact)) {
            score->wrong++;
            print_message("%s %d, variant %d: false bounds %.12g and %.12g, against %s %.12g\n",
                          hard_kind_names[kind], seed, v, bounds.lower, bounds.upper,
                          status_name(exact), optimum);
        }
        bool was_stopped = variants[v].max_rounds > 0 && run.result.status == STATUS_LIMIT;
        bool may_miss =
            run.result.status != STATUS_INCOHERENT || variants[v].method == METHOD_PRICES;
        if (!was_stopped && (!may_miss || !agrees(&sample.model, &run, exact, optimum))) {
            bool none = run.result.status == STATUS_INTERNAL || run.result.status == STATUS_LIMIT;
            bool excused = !none && is_borderline(kind, &sample.model, &run, exact);
            undecided |= none;
            borderline |= excused;
            score->wrong += !none && !excused;
            print_message("%s %d, variant %d: %s%s %.12g (%s), against %s %.12g\n",
                          hard_kind_names[kind], seed, v, excused ? "borderline " : "",
                          status_name(run.result.status), run.objective,
                          buffer_text(&run.result.message), status_name(exact), optimum);
        }
        trial_free(&run);
    }
    score->solvable += exact == STATUS_OK;
    score->undecided += undecided;
    score->borderline += borderline;
    sample_free(&sample);
}

TEST(no_verdict_is_wrong_and_few_firms_end_without_one)
{
    int faults = 0;
    for (HardKind kind = 0; kind < HARD_KINDS; kind++) {
        if (only_kind && strcmp(only_kind, hard_kind_names[kind]) != 0)
            continue;
        Score score = {0};
        int firms = kind == HARD_GRIDS && !only_kind ? firms_of_a_kind / 5
                                                     : firms_of_a_kind; /* they are large */
        for (int seed = first_seed; seed < first_seed + firms; seed++)
            try_firm(kind, seed, &score);
        print_message("%s: %d firms, %d with an optimum; %d wrong, %d borderline, %d undecided\n",
                      hard_kind_names[kind], firms, score.solvable, score.wrong, score.borderline,
                      score.undecided);
        faults +=
            score.wrong + (score.undecided > (firms + 399) / 400) + (score.solvable < firms / 10);
    }
    assert_int_equal(faults, 0);
}

/* Its one feasible plan hides behind a proposal that is a million times larger. */
TEST(a_large_proposal_does_not_hide_a_better_small_one)
{
    Score score = {0};
    try_firm(HARD_COEFFICIENTS, 3899, &score);
    assert_int_equal(score.wrong, 0);
}

/* In the first a speck of use looked like a conflict, and in the second Newton's steps hid one
 * in a flow of 1e17. In the others, the last digits forbid the best plan or make goods from
 * nothing. */
TEST(rounding_neither_binds_nor_frees_a_network)
{
    Score score = {0};
    try_firm(HARD_MARKETS, 358, &score);
    try_firm(HARD_MARKETS, 615, &score);
    try_firm(HARD_NETWORKS, 56, &score);
    try_firm(HARD_NETWORKS, 841, &score);
    try_firm(HARD_NETWORKS, 2093, &score);
    assert_int_equal(score.wrong + score.undecided, 0);
}

int main(int argc, char **argv)
{
    firms_of_a_kind = argc > 1 ? (int)strtol(argv[1], NULL, 10) : firms_of_a_kind;
    only_kind = argc > 2 ? argv[2] : NULL;
    first_seed = argc > 3 ? (int)strtol(argv[3], NULL, 10) : first_seed;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_large_proposal_does_not_hide_a_better_small_one),
        cmocka_unit_test(rounding_neither_binds_nor_frees_a_network),
        cmocka_unit_test(no_verdict_is_wrong_and_few_firms_end_without_one)};
    if (only_kind)
        cmocka_set_test_filter("no_verdict*");
    return cmocka_run_group_tests(tests, NULL, NULL);
}
