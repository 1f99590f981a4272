#include "report/run/accuracy.h"

#include "common/input/formats/json.h"

const char *const accuracy_names[] = {"rounds_to_1e-2", "rounds_to_1e-4", "bytes_to_1e-2",
                                      "bytes_to_1e-4"};

double accuracy_distance(const Run *run, RoundPlan plan)
{
    double optimum = run->result.objective;
    return fabs(plan.cost - optimum) / larger(fabs(run_total(run, optimum)), 1);
}

/* A round without a plan of its own keeps the one before. */
static int first_round_within(const Run *run, double accuracy)
{
    int first = -1;
    for (int r = 0; r < run->result.search.round_count; r++) {
        RoundPlan plan = run->result.search.rounds[r].plan;
        if (!plan.is_known)
            continue;
        bool is_within = accuracy_distance(run, plan) <= accuracy && plan.miss <= accuracy;
        if (!is_within)
            first = -1;
        else if (first < 0)
            first = r;
    }
    return first;
}

long long accuracy_figure(const Run *run, int which)
{
    int round = first_round_within(run, which % 2 == 0 ? 1e-2 : 1e-4);
    if (run->result.status != STATUS_OK || run->result.is_near || round < 0)
        return -1;
    return which < 2 ? round + 1 : run->result.search.rounds[round].bytes;
}

void accuracy_put(const Run *run, json_t *root)
{
    for (int which = 0; which < ACCURACY_FIGURES; which++) {
        long long figure = accuracy_figure(run, which);
        json_put(root, accuracy_names[which], figure < 0 ? json_null() : json_integer(figure));
    }
}
