#include "report/periods.h"

#include "common/memory.h"

/* A broken row is charged at so many times its price. */
#define PENALTY 10

typedef struct {
    const char *status;
    bool optimal, feasible;
    double optimum, loss; /* NAN if unknown */
} Verdict;

static double loss_of(const Run *run, const Period *period, const Period *truth)
{
    double loss = period->objective - truth->objective,
           size = fabs(run_total(run, truth->objective));
    FOR_ENTRIES (e, period->broken)
        loss += PENALTY * fabs(e->value) *
                larger(fabs(sparse_at(&period->prices, e->index)),
                       fabs(sparse_at(&truth->prices, e->index)));
    return isnan(loss) ? NAN : fabs(loss) / (size > 0 ? size : 1);
}

/* A period is optimal by the central unit's proof, or by meeting the observer's proved optimum. */
static Verdict judge(const Run *run, int t)
{
    static const Period unknown = {STATUS_INTERNAL, .objective = NAN};
    const Result *seen = &run->observer->result;
    const Period *period = &run->result.periods[t],
                 *truth = t < seen->period_count ? &seen->periods[t] : &unknown;
    if (truth->status == STATUS_INFEASIBLE || truth->status == STATUS_UNBOUNDED)
        return (Verdict){status_name(truth->status), false, false, NAN, NAN};
    Verdict verdict = {status_name(period->status), false, period->status == STATUS_OK,
                       run_total(run, truth->objective), loss_of(run, period, truth)};
    if (verdict.feasible) {
        verdict.optimal = period->proved || (verdict.loss <= TOL_CHECK && verdict.optimum != 0) ||
                          period->objective == truth->objective;
        verdict.status = verdict.optimal ? "optimal" : "feasible";
    }
    verdict.loss = verdict.optimal ? 0 : verdict.loss;
    return verdict;
}

static Tally tally_of(const Run *run, int period)
{
    return period < run->ledger.period_count ? run->ledger.periods[period] : (Tally){0, 0};
}

static json_t *network_seconds(const Run *run, int period)
{
    const Ledger *ledger = &run->ledger;
    if (!run_has_network(run) || period >= ledger->period_count)
        return json_null();
    double end = period + 1 < ledger->period_count ? ledger->period_starts[period + 1]
                                                   : ledger->network_seconds;
    return json_real(end - ledger->period_starts[period]);
}

static json_t *period_json(const Run *run, int t, Verdict verdict)
{
    const Period *period = &run->result.periods[t];
    Tally tally = tally_of(run, t + 1);
    return json_pack("{si ss so so so so sb si sI sI so}", "period", t + 1, "status",
                     verdict.status, "objective", json_finite(run_total(run, period->objective)),
                     "optimum", json_finite(verdict.optimum), "loss", json_finite(verdict.loss),
                     "broken", run_by_row(run, &period->broken), "replanned", period->replanned,
                     "rounds", period->rounds, "messages", (json_int_t)tally.messages, "bytes",
                     (json_int_t)tally.bytes, "network_seconds", network_seconds(run, t + 1));
}

void periods_put(const Run *run, json_t *root)
{
    json_t *periods = json_array();
    int count = run->result.period_count, optimal = 0, feasible = 0, replans = 0, judged = 0;
    double sum = 0, worst = 0;
    Tally total = {0, 0}, plan = tally_of(run, 0);
    for (int t = 0; t < count; t++) {
        Verdict verdict = judge(run, t);
        json_array_append_new(periods, period_json(run, t, verdict));
        optimal += verdict.optimal;
        feasible += verdict.feasible;
        replans += run->result.periods[t].replanned;
        total = (Tally){total.messages + tally_of(run, t + 1).messages,
                        total.bytes + tally_of(run, t + 1).bytes};
        if (!isnan(verdict.loss)) {
            judged++;
            sum += verdict.loss;
            worst = larger(worst, verdict.loss);
        }
    }
    double each = count > 0 ? 1.0 / count : NAN;
    json_put(root, "plan",
             json_pack("{si sI sI so}", "rounds", run->result.round_count, "messages",
                       (json_int_t)plan.messages, "bytes", (json_int_t)plan.bytes,
                       "network_seconds", network_seconds(run, 0)));
    json_put(root, "summary",
             json_pack("{si si si so so si so so}", "periods", count, "optimal", optimal,
                       "feasible", feasible, "mean_loss",
                       json_finite(judged > 0 ? sum / judged : NAN), "worst_loss",
                       json_finite(judged > 0 ? worst : NAN), "replans", replans, "messages",
                       json_finite((double)total.messages * each), "bytes",
                       json_finite((double)total.bytes * each)));
    json_put(root, "periods", periods);
}
