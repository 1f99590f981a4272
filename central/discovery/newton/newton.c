/* No verdict rests on the steps. They end with a proposal from each division, and with prices; one
 * ordinary round then proves them, or column generation goes on from there. */
#include "central/discovery/newton/newton.h"

#include "central/discovery/finish.h"
#include "central/discovery/newton/steps.h"
#include "common/base/memory.h"

/* Where the exact price is zero, the fit leaves a speck. */
static void tidy_prices(Inquiry *inquiry, const Survey *survey)
{
    const Program *firm = &inquiry->master->firm;
    int n = firm->column_count;
    Range *face = NEW(Range, n + firm->row_count);
    for (int i = 0; i < firm->row_count; i++)
        face[n + i] = firm->rows[i];
    interior_narrow(survey->own, face);
    double *v = inquiry->query;
    double speck = TOL_NOISE * interior_price_size(survey->own);
    for (int i = 0; i < firm->row_count; i++) {
        bool slack = face[n + i].lower < face[n + i].upper &&
                     face[n + i].upper - face[n + i].lower > TOL_CLOSED * survey->unit[i];
        if (slack || fabs(v[i]) * survey->unit[i] <= speck)
            v[i] = 0;
    }
    free(face);
}

/* On a firm without a plan the prices run off in the direction of Farkas's weights. */
static Outcome try_refuting(Inquiry *inquiry, const Survey *survey)
{
    Master *master = inquiry->master;
    double *v = inquiry->query, largest = 0;
    for (int i = 0; i < master->firm.row_count; i++)
        largest = larger(largest, fabs(v[i]) * survey->unit[i]);
    if (largest == 0)
        return OUTCOME_UNPROVED;
    for (int i = 0; i < master->firm.row_count; i++) {
        double weight = proof_price(master->firm.rows[i], v[i] / largest);
        v[i] = fabs(weight) * survey->unit[i] > TOL_RANK ? weight : 0;
    }
    return finish_by_refuting(inquiry);
}

/* Steps toward a plan or a ray, in place of the optimum. OUTCOME_ENDED with a verdict, and else
 * OUTCOME_UNPROVED. */
static Outcome seek(Inquiry *inquiry, Sought sought)
{
    Survey survey;
    double gap = INFINITY;
    Outcome outcome = OUTCOME_ENDED;
    if (survey_take(inquiry, sought, &survey))
        outcome = steps_take(inquiry, &survey, &gap);
    if (outcome == OUTCOME_OPTIMAL) {
        double *own = NEW(double, inquiry->master->firm.column_count);
        interior_plan(survey.own, TOL_CLOSED, own);
        outcome =
            sought == SOUGHT_PLAN ? finish_with_plan(inquiry, own) : finish_with_rays(inquiry, own);
        free(own);
    } else if (outcome == OUTCOME_UNPROVED && sought == SOUGHT_PLAN) {
        outcome = try_refuting(inquiry, &survey);
    }
    survey_free(&survey);
    return outcome;
}

static Outcome explain_lack_of_plan(Inquiry *inquiry, const Survey *survey)
{
    Outcome outcome = try_refuting(inquiry, survey);
    return outcome == OUTCOME_UNPROVED ? seek(inquiry, SOUGHT_PLAN) : outcome;
}

/* Steps that came nowhere near an optimum suggest that there is none. Column generation would find
 * out why only slowly, so the steps look for the proof themselves. */
static Outcome explain_divergence(Inquiry *inquiry, const Survey *survey)
{
    if (inquiry->stage == STAGE_TIES)
        return OUTCOME_UNPROVED;
    Outcome outcome = inquiry->feasible ? OUTCOME_UNPROVED : explain_lack_of_plan(inquiry, survey);
    if (outcome == OUTCOME_UNPROVED && inquiry->feasible)
        outcome = seek(inquiry, SOUGHT_RAY);
    return outcome;
}

/* With `fitted`, the points claim to be the optimum. Else they only give a good start. */
static Outcome finish(Inquiry *inquiry, const Survey *survey, bool fitted)
{
    if (fitted)
        tidy_prices(inquiry, survey);
    double *own = NEW(double, inquiry->master->firm.column_count);
    interior_plan(survey->own, TOL_CLOSED, own);
    Outcome outcome = finish_with_points(inquiry, fitted ? own : NULL);
    free(own);
    return outcome;
}

static Outcome hand_over(Inquiry *inquiry)
{
    if (inquiry->stage == STAGE_FIRST && inquiry->central->budget.of_cut &&
        inquiry->central->settings->discovery == DISCOVERY_AUTO) {
        conclude_stopped(inquiry->central);
        return OUTCOME_ENDED;
    }
    note_fallback(inquiry->central,
                  inquiry->stage == STAGE_FIRST
                      ? "Newton's steps stalled, so column generation ended the discovery"
                      : "Newton's steps stalled on the ties, so column generation broke them");
    return generate_columns(inquiry);
}

Outcome follow_surveyed_slopes(Inquiry *inquiry, const Survey *survey)
{
    Master *master = inquiry->master;
    size_t size = (size_t)master->firm.row_count * sizeof(double);
    inquiry_note_mechanism(inquiry, DISCOVERY_NEWTON);
    double *start = memory_copy(inquiry->query, size, 1), gap = INFINITY;
    Outcome outcome = steps_take(inquiry, survey, &gap);
    if (outcome == OUTCOME_UNPROVED && !(gap <= USEFUL_GAP)) {
        outcome = explain_divergence(inquiry, survey);
        memcpy(inquiry->query, start, size);
    } else if (outcome != OUTCOME_ENDED) {
        memcpy(master->least_size, survey->unit, size);
        outcome = finish(inquiry, survey, outcome == OUTCOME_OPTIMAL);
        /* The steps ease all bounds a little, so they also come near on a firm that has no plan. */
        if (outcome == OUTCOME_UNPROVED && !inquiry->feasible) {
            memcpy(start, inquiry->query, size);
            outcome = explain_lack_of_plan(inquiry, survey);
            memcpy(inquiry->query, start, size);
        }
    }
    free(start);
    return outcome == OUTCOME_UNPROVED ? hand_over(inquiry) : outcome;
}

Outcome follow_slopes(Inquiry *inquiry)
{
    Survey survey;
    Outcome outcome = OUTCOME_ENDED;
    inquiry_note_mechanism(inquiry, DISCOVERY_NEWTON);
    if (survey_take(inquiry, SOUGHT_OPTIMUM, &survey) && survey.numbers <= MOST_SLOPES) {
        outcome = follow_surveyed_slopes(inquiry, &survey);
    } else {
        char *text = survey_describe_excess(inquiry->central, &survey);
        central_conclude(inquiry->central, STATUS_INPUT, "%s", text);
        free(text);
    }
    survey_free(&survey);
    return outcome;
}
