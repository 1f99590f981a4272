/* A division's best value f(v) = min (cost - v use) is concave in the prices. Each of its proposals
 * bounds f from above. Between the prices that it has answered, the answers bound f from below. */
#include "common/base/memory.h"
#include "common/base/random.h"
#include "common/simplex/lp.h"
#include "report/audit/auditor.h"

enum { PROBES = 16, LARGEST_LP = 20000 };

static void hear_prices(Forecast *forecast, const Query *query)
{
    sparse_scatter(&query->prices, forecast->v);
    FOR_ENTRIES (e, query->steps)
        forecast->v[e->index] += e->value;
    forecast->costless = query->costless;
}

static void hear_answer(Forecast *forecast, const Answer *answer)
{
    bool bounded = !forecast->costless && answer->doubt < UNPROVED;
    for (int k = 0; k < answer->proposals.count; k++) {
        const Proposal *proposal = &answer->proposals.items[k];
        bounded &= !proposal->ray;
        if (!proposal->ray)
            APPEND(forecast->points.items, forecast->points.count,
                   (Proposal){false, proposal->cost, sparse_copy(&proposal->use)});
    }
    if (bounded)
        APPEND(forecast->asked, forecast->asked_count,
               sparse_from_dense(forecast->v, forecast->resources));
}

void forecast_learn(Forecast *forecast, const Message *message)
{
    MessageType type = message->type;
    if (type == MESSAGE_JOIN && !forecast->v)
        forecast->v = NEW(double, forecast->resources = message->join.resources.count);
    forecast->closed |=
        type == MESSAGE_TIE_BREAK || type == MESSAGE_CONFINE || type == MESSAGE_PERIOD;
    if (forecast->closed || !forecast->v || !message_fits(message, forecast->resources, 0, 0))
        return;
    if (type == MESSAGE_PRICES)
        hear_prices(forecast, &message->prices);
    else if (type == MESSAGE_PROPOSALS)
        hear_answer(forecast, &message->proposals);
}

/* Sets the forecast's prices to a mix of two that were asked, and returns the upper bound there. */
static double upper_bound(Forecast *forecast, int a, int b, double share)
{
    memset(forecast->v, 0, (size_t)forecast->resources * sizeof(double));
    FOR_ENTRIES (e, forecast->asked[a])
        forecast->v[e->index] += share * e->value;
    FOR_ENTRIES (e, forecast->asked[b])
        forecast->v[e->index] += (1 - share) * e->value;
    double best = INFINITY;
    for (int k = 0; k < forecast->points.count; k++)
        best = smaller(best, proposal_value(&forecast->points.items[k], 1, forecast->v).value);
    return best;
}

/* The best mix of the answers that gives the forecast's prices; -INFINITY if that is too dear to
 * find. */
static double lower_bound(const Forecast *forecast, const double *answers)
{
    if ((double)forecast->resources * forecast->asked_count > LARGEST_LP)
        return -INFINITY;
    Program mix = {0};
    for (int i = 0; i <= forecast->resources; i++) {
        double price = i < forecast->resources ? forecast->v[i] : 1;
        program_add_row(&mix,
                        (Range){price - TOL_TIE * fabs(price), price + TOL_TIE * fabs(price)});
    }
    for (int k = 0; k < forecast->asked_count; k++) {
        program_add_column(&mix, -answers[k], RANGE_POSITIVE);
        FOR_ENTRIES (e, forecast->asked[k])
            program_put(&mix, e->index, e->value);
        program_put(&mix, forecast->resources, 1);
    }
    Lp *lp = lp_create(&mix, mix.row_count, INFINITY);
    lp_set_rigour(lp, RIGOUR_HASTE);
    double bound = lp_solve(lp) == LP_OPTIMAL ? 0 : -INFINITY;
    for (int k = 0; isfinite(bound) && k < forecast->asked_count; k++)
        bound += answers[k] * lp->value[k];
    lp_free(lp);
    program_free(&mix);
    return bound;
}

/* Gaps are shares of the spread of the answers. */
static json_t *probe(Forecast *forecast)
{
    int count = forecast->asked_count;
    double *answers = NEW(double, count), sum = 0, worst = 0;
    Range spread = {INFINITY, -INFINITY};
    for (int k = 0; k < count; k++) {
        answers[k] = upper_bound(forecast, k, k, 1);
        spread = range_join(spread, (Range){answers[k], answers[k]});
    }
    double size = spread.upper - spread.lower;
    Random random = {1};
    for (int p = 0; p < PROBES && size < UNPROVED; p++) {
        int a = random_int(&random, 0, count - 1),
            b = (a + random_int(&random, 1, count - 1)) % count;
        double share = random_real(&random, 0.25, 0.75), upper = upper_bound(forecast, a, b, share);
        double lower = share * answers[a] + (1 - share) * answers[b],
               noise = TOL_CHECK * larger(size, fabs(upper));
        if (upper - lower > noise)
            lower = larger(lower, lower_bound(forecast, answers));
        double gap = upper - lower > noise ? (upper - lower) / larger(size, upper - lower) : 0;
        sum += gap;
        worst = larger(worst, gap);
    }
    free(answers);
    return json_pack("{si si sf sf}", "asked", count, "probes", PROBES, "mean_gap", sum / PROBES,
                     "worst_gap", worst);
}

json_t *forecast_finish(Forecast *forecast, bool wanted)
{
    json_t *result =
        wanted && forecast->asked_count > 1 && forecast->points.count > 0 ? probe(forecast) : NULL;
    for (int k = 0; k < forecast->asked_count; k++)
        sparse_free(&forecast->asked[k]);
    message_free(&(Message){MESSAGE_PROPOSALS, .proposals = {forecast->points}});
    free(forecast->asked);
    free(forecast->v);
    *forecast = (Forecast){0};
    return result ? result : json_null();
}
