/* Simulations of random firms, against GLPK on each period's whole model. */
#include "tests/support/testing.h"

#include "common/base/memory.h"
#include "report/study/periods.h"
#include "runtime/placement.h"
#include "runtime/study/experiment.h"
#include "tests/support/oracle.h"
#include "tests/support/random_firm.h"

enum { PERIODS = 4 };

typedef struct {
    int optimal, feasible, incoherent, infeasible, replanned;
} Seen;

static Status solve_changed(Sample *sample, const Input *input, const Options *options, int period,
                            double *optimum)
{
    Model changed = sample->model;
    changed.program = program_copy(&sample->model.program);
    Schedule shocks = options_schedule(options);
    for (int d = 0; d < input->part_count; d++) {
        const Part *part = input->parts[d];
        Program now =
            schedule_program(&shocks, &part->model.program, part->private_rows, d + 1, period);
        for (int i = 0; i < part->private_rows; i++)
            changed.program
                .rows[names_find(&sample->model.rows, word_of(names_get(&part->model.rows, i)))] =
                now.rows[i];
        program_free(&now);
    }
    /* A shock rounds the limits, and equalities that agreed may then miss by the last digit. */
    Status status = oracle_solve(&changed, 1e-12, optimum);
    program_free(&changed.program);
    return status;
}

static bool is_near(double value, double optimum, double share)
{
    return fabs(value - optimum) <= share * fabs(optimum) + 1e-6;
}

static const char *fault_of(const json_t *period, Status expected, double optimum,
                            const Options *options, bool may_miss)
{
    const char *status = json_text_at(period, "status");
    double objective = json_number_at(period, "objective");
    bool optimal = strcmp(status, "optimal") == 0;
    if (expected != STATUS_OK)
        return strcmp(status, status_name(expected)) == 0 ? NULL : "the status is wrong";
    if (!json_is_number(json_object_get(period, "optimum")) ||
        !is_near(json_number_at(period, "optimum"), optimum, 1e-7))
        return "the optimum is wrong";
    if (optimal && !is_near(objective, optimum, 1e-6))
        return "it is called optimal, and is not";
    if (may_miss || optimal)
        return NULL;
    if (options->simulation.replan == REPLAN_ALWAYS || options->simulation.shock == 0)
        return "it missed the optimum";
    bool within = strcmp(status, "feasible") == 0 &&
                  is_near(objective, optimum, options->simulation.tolerance);
    return options->simulation.replan == REPLAN_NEVER || within ? NULL
                                                                : "it is beyond the tolerance";
}

static void note(Seen *seen, const json_t *period)
{
    const char *status = json_text_at(period, "status");
    seen->optimal += strcmp(status, "optimal") == 0;
    seen->feasible += strcmp(status, "feasible") == 0;
    seen->incoherent += strcmp(status, "incoherent") == 0;
    seen->infeasible += strcmp(status, "infeasible") == 0;
    seen->replanned += json_is_true(json_object_get(period, "replanned"));
}

static void simulate(int seed, Options options, Seen *seen)
{
    Sample sample = sample_draw(seed, 5, 5);
    options.seed = seed;
    options.route = seed / 3 % 3;
    options.remainders = seed / 2 % 2;
    options.ties = seed / 4 % 2;
    options.simulation.repair = seed % 3 == 0 ? REPAIR_LAP : REPAIR_NONE;
    options.central = seed % 7 == 0;
    Job job = {&options, transport_alone(), .error = &(Error){0}, .deadline = INFINITY};
    input_cut(&sample.model, &sample.blocks, &job.input);
    job_prepare(&job);
    Experiment experiment;
    experiment_run(&job, (Request){0}, &experiment);
    double optimum = 0;
    assert_int_equal(experiment_status(&experiment), oracle_solve(&sample.model, 0, &optimum));
    json_t *all = simulation_json(experiment.runs, experiment.count);
    for (int t = 0; experiment_status(&experiment) == STATUS_OK && t < PERIODS; t++) {
        Status expected = solve_changed(&sample, &job.input, &options, t + 1, &optimum);
        for (int r = 0; r < experiment.count; r++) {
            const json_t *run = json_array_get(json_object_get(all, "runs"), (size_t)r),
                         *period = json_array_get(json_object_get(run, "periods"), (size_t)t);
            const char *fault = fault_of(period, expected, optimum, &options,
                                         experiment.runs[r].settings.method == METHOD_PRICES);
            if (fault)
                give_up("seed %d, %s: %s (%s %g): %s", seed, json_text_at(run, "label"), fault,
                        status_name(expected), optimum, json_dumps(period, 0));
            note(seen, period);
        }
    }
    json_decref(all);
    experiment_free(&experiment);
    job_close(&job);
    sample_free(&sample);
}

static Seen simulate_many(Replan replan, double shock)
{
    Options options = options_create(COMMAND_LIBRARY);
    options.simulation.periods = PERIODS;
    options.simulation.replan = (int)replan;
    options.simulation.shock = shock;
    options.simulation.tolerance = 0.01;
    Seen seen = {0};
    for (int seed = 1; seed <= 300; seed += STRIDE)
        simulate(seed, options, &seen);
    return seen;
}

TEST(without_a_change_each_method_repeats_its_plan)
{
    Seen seen = simulate_many(REPLAN_NEVER, 0);
    assert_true(seen.optimal > 1000 / STRIDE && seen.infeasible == 0);
}

TEST(standing_instructions_are_judged_rightly)
{
    Seen seen = simulate_many(REPLAN_NEVER, 0.1);
    assert_true(seen.optimal > 0 && seen.feasible > 0 && seen.incoherent > 0 &&
                seen.infeasible > 0 && seen.replanned == 0);
}

TEST(replanning_on_a_miss_keeps_within_the_tolerance)
{
    Seen seen = simulate_many(REPLAN_ON_MISS, 0.1);
    assert_true(seen.feasible > 0 && seen.replanned > 0);
}

TEST(replanning_always_reaches_the_optimum)
{
    assert_true(simulate_many(REPLAN_ALWAYS, 0.3).optimal > 500 / STRIDE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(without_a_change_each_method_repeats_its_plan),
        cmocka_unit_test(standing_instructions_are_judged_rightly),
        cmocka_unit_test(replanning_on_a_miss_keeps_within_the_tolerance),
        cmocka_unit_test(replanning_always_reaches_the_optimum),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
