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
    {METHOD_HIERARCHICAL, .remainders = REMAINDERS_MASKED, .sealed = true},
    {METHOD_HIERARCHICAL, .discovery = DISCOVERY_ADMM},
    {METHOD_HIERARCHICAL, .discovery = DISCOVERY_ADMM, .remainders = REMAINDERS_MASKED,
     .sealed = true},
    /* Stopped early, they must still tell no lie. */
    {METHOD_HIERARCHICAL, .max_rounds = 3},
    {METHOD_HIERARCHICAL, .max_rounds = 8},
    {METHOD_GOALS, .discovery = DISCOVERY_QUOTAS, .max_rounds = 6},
    {METHOD_DANTZIG_WOLFE, .max_rounds = 8, .sealed = true},
    {METHOD_GOALS, .discovery = DISCOVERY_ADMM, .max_rounds = 60, .sealed = true},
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
    int undecided_sealed; /* a sum hides the size of its terms, so fewer proofs succeed */
} Score;

/* One firm, and the truth about it. */
typedef struct {
    HardKind kind;
    int seed;
    Sample sample;
    Status exact;
    double optimum;
} Case;

static bool has_false_bounds(const Case *firm, const Trial *run, int variant)
{
    Range bounds = run->result.bounds;
    for (int r = 0; r < run->result.search.round_count; r++)
        bounds = range_meet(bounds, run->result.search.rounds[r].bounds);
    if (bounds_hold(&firm->sample.model, bounds, firm->exact, firm->optimum) ||
        is_borderline(firm->kind, &firm->sample.model, run, firm->exact))
        return false;
    print_message("%s %d, variant %d: false bounds %.12g and %.12g, against %s %.12g\n",
                  hard_kind_names[firm->kind], firm->seed, variant, bounds.lower, bounds.upper,
                  status_name(firm->exact), firm->optimum);
    return true;
}

static void judge(const Case *firm, const Trial *run, int v, Score *score)
{
    const Model *model = &firm->sample.model;
    Status status = run->result.status;
    score->wrong += has_false_bounds(firm, run, v);
    bool was_stopped = variants[v].max_rounds > 0 && status == STATUS_LIMIT;
    bool may_miss = status != STATUS_INCOHERENT || variants[v].method == METHOD_PRICES;
    if (was_stopped || (may_miss && agrees(model, run, firm->exact, firm->optimum)))
        return;
    bool none = status == STATUS_INTERNAL || status == STATUS_LIMIT;
    bool excused = !none && is_borderline(firm->kind, model, run, firm->exact);
    *(variants[v].sealed ? &score->undecided_sealed : &score->undecided) += none;
    score->borderline += excused;
    score->wrong += !none && !excused;
    print_message("%s %d, variant %d: %s%s %.12g (%s), against %s %.12g\n",
                  hard_kind_names[firm->kind], firm->seed, v, excused ? "borderline " : "",
                  status_name(status), run->objective, buffer_text(&run->result.message),
                  status_name(firm->exact), firm->optimum);
}

static void try_firm(HardKind kind, int seed, Score *score)
{
    Case firm = {.kind = kind, .seed = seed};
    firm.sample = hard_draw(kind, seed, &firm.exact, &firm.optimum);
    Score own = {0};
    for (int v = 0; v < LENGTH(variants); v++) {
        if (!suits(kind, &variants[v]))
            continue;
        Trial run = trial_run(&firm.sample.model, &firm.sample.blocks, variants[v]);
        judge(&firm, &run, v, &own);
        trial_free(&run);
    }
    score->solvable += firm.exact == STATUS_OK;
    score->wrong += own.wrong;
    score->undecided += own.undecided > 0;
    score->undecided_sealed += own.undecided_sealed > 0;
    score->borderline += own.borderline > 0;
    sample_free(&firm.sample);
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
        print_message("%s: %d firms, %d with an optimum; %d wrong, %d borderline, %d undecided, "
                      "and %d under seal\n",
                      hard_kind_names[kind], firms, score.solvable, score.wrong, score.borderline,
                      score.undecided, score.undecided_sealed);
        faults += score.wrong + (score.undecided > (firms + 399) / 400) +
                  (score.solvable < firms / 10) + (score.undecided_sealed > (firms + 49) / 50);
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
