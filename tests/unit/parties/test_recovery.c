/* Faults are put into the simplex method's runs, the turns and the final check, through the linker,
 * so that every remedy is tried. */
#include "tests/support/testing.h"

#include "central/check.h"
#include "common/base/memory.h"
#include "common/input/formats/read.h"
#include "common/simplex/engine.h"
#include "common/simplex/guard.h"
#include "common/simplex/lp.h"
#include "division/delegation/turn.h"
#include "tests/support/trial.h"
#include <glpk.h>

static int failing_runs, failing_checks;
static LpStatus false_claim;
/* A turn solves at its prices first, and then within its remainders. */
static int failing_at_prices, failing_within_remainders;
static bool is_beginning_turn;

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker's names */
LpStatus __real_engine_solve(Lp *lp, Tactic tactic), __wrap_engine_solve(Lp *lp, Tactic tactic);
bool __real_check_reports(Central *central, const Plan *plan);
bool __wrap_check_reports(Central *central, const Plan *plan);

LpStatus __wrap_engine_solve(Lp *lp, Tactic tactic)
{
    return failing_runs-- > 0 ? false_claim : __real_engine_solve(lp, tactic);
}

/* The first division's use is reported wrongly. */
bool __wrap_check_reports(Central *central, const Plan *plan)
{
    if (failing_checks-- > 0)
        central->result.divisions[0].use.entries[0].value += 1;
    return __real_check_reports(central, plan);
}

void __real_turn_begin(Division *division, Message *message);
void __wrap_turn_begin(Division *division, Message *message);
LpStatus __real_proposer_solve(Proposer *proposer), __wrap_proposer_solve(Proposer *proposer);
LpStatus __real_problem_solve(Problem *problem), __wrap_problem_solve(Problem *problem);

void __wrap_turn_begin(Division *division, Message *message)
{
    is_beginning_turn = true;
    __real_turn_begin(division, message);
    is_beginning_turn = false;
}

LpStatus __wrap_proposer_solve(Proposer *proposer)
{
    bool fails = is_beginning_turn && failing_at_prices-- > 0;
    return fails ? LP_FAILED : __real_proposer_solve(proposer);
}

LpStatus __wrap_problem_solve(Problem *problem)
{
    return failing_within_remainders-- > 0 ? LP_FAILED : __real_problem_solve(problem);
}
/* NOLINTEND(bugprone-reserved-identifier) */

static Rung solve_despite(LpStatus claim, int runs)
{
    Model model = {0};
    assert_true(
        model_parse("test", "min\n-3 x - 2 y\nst\n x + y <= 4\n x <= 3\nend", &model, &(Error){0}));
    Lp *lp = lp_create(&model.program, 2, INFINITY);
    false_claim = claim;
    failing_runs = runs;
    assert_int_equal(lp_solve(lp), LP_OPTIMAL);
    assert_true(lp->value[0] == 3 && lp->value[1] == 1);
    Rung rung = lp->rung;
    failing_runs = 0;
    lp_free(lp);
    model_free(&model);
    return rung;
}

TEST(each_failed_run_leads_to_the_next_rung)
{
    static const Rung rungs[] = {RUNG_WARM,  RUNG_LOOSER, RUNG_RESCALED,
                                 RUNG_FRESH, RUNG_DUAL,   RUNG_EXACT};
    for (int failures = 0; failures < LENGTH(rungs); failures++)
        assert_int_equal(solve_despite(LP_FAILED, failures), rungs[failures]);
}

TEST(a_solver_that_always_lies_is_not_believed)
{
    static const LpStatus lies[] = {LP_OPTIMAL, LP_INFEASIBLE, LP_UNBOUNDED};
    for (int i = 0; i < LENGTH(lies); i++)
        assert_int_equal(solve_despite(lies[i], 1000), RUNG_EXACT);
}

/* Each stage hands on three times what it takes, and the first has only so much. Seen from the
 * other end, rounding grows threefold at each turn. */
static Trial run_chain(int spoilt_checks)
{
    enum { STAGES = 8 };
    Buffer text = {0};
    buffer_printf(&text, "max\n out%d\nst\n s0_: out0 <= 1\n", STAGES);
    for (int s = 1; s <= STAGES; s++)
        buffer_printf(&text, " s%d_: out%d - 3 in%d = 0\n pass%d: in%d - out%d = 0\n", s, s, s, s,
                      s, s - 1);
    buffer_puts(&text, "end\n");
    Model model = {0};
    Blocks blocks = {0};
    assert_true(model_parse("test", text.data, &model, &(Error){0}));
    assert_true(blocks_from_pattern("^(s[0-9]+)_", &model, &blocks, &(Error){0}));
    failing_checks = spoilt_checks;
    Trial trial = trial_run(&model, &blocks, (Settings){.ties = TIES_GOALS});
    failing_checks = 0;
    blocks_free(&blocks);
    model_free(&model);
    buffer_free(&text);
    return trial;
}

TEST(each_failed_check_leads_to_the_next_remedy)
{
    static const char *const remedies[] = {"", "more goals cut the chain", "full goals", "refined"};
    for (int failures = 0; failures < LENGTH(remedies); failures++) {
        Trial trial = run_chain(failures);
        assert_int_equal(trial.result.status, STATUS_OK);
        assert_true(fabs(trial.objective - 6561) < 1e-9);
        const char *told = buffer_text(&trial.result.recovery);
        assert_non_null(strstr(told, remedies[failures]));
        assert_true(failures == LENGTH(remedies) - 1 || !strstr(told, remedies[failures + 1]));
        trial_free(&trial);
    }
}

TEST(a_solver_that_fails_in_a_turn_costs_goals_and_not_the_run)
{
    int *const faults[] = {&failing_at_prices, &failing_within_remainders};
    for (int k = 0; k < LENGTH(faults); k++) {
        *faults[k] = 1;
        Trial trial = run_chain(0);
        assert_int_equal(trial.result.status, STATUS_OK);
        assert_true(fabs(trial.objective - 6561) < 1e-9);
        assert_int_equal(trial.result.fallbacks, 1);
        trial_free(&trial);
    }
}

TEST(a_check_that_never_passes_gives_no_verdict)
{
    Trial trial = run_chain(1000);
    assert_int_equal(trial.result.status, STATUS_INTERNAL);
    assert_non_null(strstr(trial.result.message.data, "could not be proved"));
    assert_non_null(strstr(trial.result.message.data, "bounds on the optimum are 6561 and 6561"));
    trial_free(&trial);
}

static void read_generation(void *seen)
{
    *(int *)seen = guard_generation();
}

static void provoke_error(void *context)
{
    glp_add_rows(glp_create_prob(), context ? 1 : -1);
}

/* An error frees all GLPK's problems. A helper that did not know would go on using them. */
TEST(a_helper_thread_learns_that_glpk_has_started_afresh)
{
    assert_true(guard_enter(true));
    int before = 0, after = 0;
    guard_call(read_generation, &before, NULL);
    assert_false(guard_call(provoke_error, NULL, NULL));
    guard_call(read_generation, &after, NULL);
    assert_int_equal(after, before + 1);
    guard_leave();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_helper_thread_learns_that_glpk_has_started_afresh),
        cmocka_unit_test(each_failed_run_leads_to_the_next_rung),
        cmocka_unit_test(a_solver_that_always_lies_is_not_believed),
        cmocka_unit_test(each_failed_check_leads_to_the_next_remedy),
        cmocka_unit_test(a_solver_that_fails_in_a_turn_costs_goals_and_not_the_run),
        cmocka_unit_test(a_check_that_never_passes_gives_no_verdict),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
