#include "report/study/periods.h"

#include "common/base/memory.h"
#include "report/run/accounts.h"

/* A figure that is unknown is NAN. So is a share of an optimum of zero. */
typedef struct {
    const char *status;
    bool optimal, feasible;
    double optimum;
    double absolute_gap; /* by how much the objective is worse; below zero if broken rows gained */
    double gap, loss;    /* as shares of the optimum */
    double violation;
    const char *message; /* why the firm has no optimum, or NULL */
} Verdict;

/* A miss is measured against the row's limit. A balance has none, so there it is measured against
 * what the divisions traded in the observer's first plan, or under seal against 1. The caller frees
 * the result. */
static double *row_scales(const Run *run)
{
    const Program *firm = &run->firm->model.program;
    const Result *seen = &run->observer->result;
    double *scale = NEW(double, firm->row_count), *supplied = NEW(double, firm->row_count);
    for (int d = 0; d < seen->division_count; d++)
        FOR_ENTRIES (e, seen->divisions[d].use)
            (e->value > 0 ? scale : supplied)[e->index] += fabs(e->value);
    for (int i = 0; i < firm->row_count; i++) {
        double limit = range_size(firm->rows[i]), traded = larger(scale[i], supplied[i]);
        scale[i] = limit > 0 ? limit : traded;
        if (scale[i] == 0)
            scale[i] = 1;
    }
    free(supplied);
    return scale;
}

static void measure(const Run *run, const Period *period, const Period *truth, const double *scale,
                    Verdict *verdict)
{
    double charge = 0;
    verdict->violation = isnan(period->objective) ? NAN : 0;
    FOR_ENTRIES (e, period->broken) {
        double price = larger(fabs(sparse_at(&period->prices, e->index)),
                              fabs(sparse_at(&truth->prices, e->index)));
        charge += fabs(e->value) * price;
        verdict->violation += fabs(e->value) / scale[e->index];
    }
    double size = verdict->optimum != 0 ? fabs(verdict->optimum) : NAN;
    verdict->absolute_gap = period->objective - truth->objective;
    verdict->gap = verdict->absolute_gap / size;
    verdict->loss = (verdict->absolute_gap + run->settings.simulation.penalty * charge) / size;
    if (fabs(verdict->loss) <= TOL_CLOSED)
        verdict->loss = 0;
}

/* A period is optimal by the central unit's proof, or by meeting the observer's proved optimum. */
static Verdict judge(const Run *run, int t, const double *scale)
{
    static const Period unknown = {STATUS_INTERNAL, .objective = NAN};
    const Result *seen = &run->observer->result;
    const Period *period = &run->result.periods[t];
    const Period *truth = t < seen->period_count ? &seen->periods[t] : &unknown;
    if (truth->status == STATUS_INFEASIBLE || truth->status == STATUS_UNBOUNDED)
        return (Verdict){
            status_name(truth->status), false, false, NAN, NAN, NAN, NAN, NAN, truth->message};
    Verdict verdict = {status_name(period->status), false, period->status == STATUS_OK,
                       run_total(run, truth->objective)};
    measure(run, period, truth, scale, &verdict);
    if (verdict.feasible) {
        verdict.optimal =
            period->proved || fabs(verdict.gap) <= TOL_CHECK || verdict.absolute_gap == 0;
        verdict.status = verdict.optimal ? "optimal" : "feasible";
    }
    if (verdict.optimal)
        verdict.absolute_gap = verdict.gap = verdict.loss = 0;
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
    json_t *json =
        json_pack("{si ss so so so so sb si sI sI so}", "period", t + 1, "status", verdict.status,
                  "objective", json_finite(run_total(run, period->objective)), "optimum",
                  json_finite(verdict.optimum), "loss", json_finite(verdict.loss), "broken",
                  run_by_row(run, &period->broken), "replanned", period->replanned, "rounds",
                  period->rounds, "messages", (json_int_t)tally.messages, "bytes",
                  (json_int_t)tally.bytes, "network_seconds", network_seconds(run, t + 1));
    json_put(json, "gap", json_finite(verdict.gap));
    json_put(json, "absolute_gap", json_finite(verdict.absolute_gap));
    json_put(json, "violation", json_finite(verdict.violation));
    json_put(json, "charges", period->replanned ? charges_json(run, &period->prices) : json_null());
    json_put(json, "repairs", json_integer(period->repairs));
    json_put(json, "fallbacks", json_integer(period->fallbacks));
    json_put(json, "recovery", json_text(period->recovery ? period->recovery : ""));
    json_put(json, "message", json_text(verdict.message ? verdict.message : ""));
    return json;
}

/* Of one key, over the periods that have a figure for it. */
typedef struct {
    double sum, mean, worst;
} Spread;

static Spread spread_of(const json_t *periods, const char *key)
{
    Spread spread = {0, NAN, NAN};
    int count = 0;
    for (size_t t = 0; t < json_array_size(periods); t++) {
        const json_t *figure = json_object_get(json_array_get(periods, t), key);
        if (!json_is_number(figure))
            continue;
        spread.sum += json_number_value(figure);
        spread.mean = spread.sum / ++count;
        spread.worst = fmax(spread.worst, json_number_value(figure));
    }
    return spread;
}

static int count_status(const json_t *periods, const char *status)
{
    int count = 0;
    for (size_t t = 0; t < json_array_size(periods); t++)
        count += strcmp(json_text_at(json_array_get(periods, t), "status"), status) == 0;
    return count;
}

static json_t *summary_json(const Run *run, const json_t *periods)
{
    int count = run->result.period_count, replans = 0;
    for (int t = 0; t < count; t++)
        replans += run->result.periods[t].replanned;
    int optimal = count_status(periods, "optimal"), broken = count_status(periods, "incoherent");
    int feasible = optimal + count_status(periods, "feasible");
    Spread loss = spread_of(periods, "loss"), violation = spread_of(periods, "violation");
    json_t *summary = json_pack("{si si si so so si so so}", "periods", count, "optimal", optimal,
                                "feasible", feasible, "mean_loss", json_finite(loss.mean),
                                "worst_loss", json_finite(loss.worst), "replans", replans,
                                "messages", json_finite(spread_of(periods, "messages").mean),
                                "bytes", json_finite(spread_of(periods, "bytes").mean));
    json_put(summary, "broken", json_integer(broken));
    json_put(summary, "without_plan", json_integer(count - feasible - broken));
    json_put(summary, "mean_gap", json_finite(spread_of(periods, "gap").mean));
    json_put(summary, "mean_absolute_gap", json_finite(spread_of(periods, "absolute_gap").mean));
    json_put(summary, "mean_violation", json_finite(violation.mean));
    json_put(summary, "worst_violation", json_finite(violation.worst));
    json_put(summary, "fallbacks",
             json_integer(run->result.fallbacks + (int)spread_of(periods, "fallbacks").sum));
    return summary;
}

void periods_put(const Run *run, json_t *root)
{
    json_t *periods = json_array();
    double *scale = row_scales(run);
    for (int t = 0; t < run->result.period_count; t++)
        json_array_append_new(periods, period_json(run, t, judge(run, t, scale)));
    free(scale);
    Tally plan = tally_of(run, 0);
    json_put(root, "repair", json_string(repair_names[run->settings.simulation.repair]));
    json_put(root, "plan",
             json_pack("{si sI sI so}", "rounds", run->result.search.round_count, "messages",
                       (json_int_t)plan.messages, "bytes", (json_int_t)plan.bytes,
                       "network_seconds", network_seconds(run, 0)));
    json_put(root, "penalty", json_real(run->settings.simulation.penalty));
    json_put(root, "summary", summary_json(run, periods));
    json_put(root, "periods", periods);
}
