/* The steps come near the optimum, and the crossover finds it exactly. No verdict rests on either:
 * one ordinary round proves their end, or column generation goes on from there. */
#include "central/discovery/newton/newton.h"

#include "central/discovery/crossover/crossover.h"
#include "central/discovery/finish.h"
#include "central/discovery/newton/steps.h"
#include "common/base/memory.h"

static Guess *guess_own_share(const Survey *survey)
{
    const Program *firm = survey->stake.program;
    Guess *guesses = interior_guess(survey->own, survey->stake);
    for (int i = 0; i < firm->row_count; i++)
        guesses[firm->column_count + i].rate = interior_prices(survey->own)[i];
    return guesses;
}

/* Steps that came nowhere near an optimum leave nothing to guess from. The crossover can start from
 * any plans, and the divisions' own choices are tame ones. */
static Outcome start_afresh(Inquiry *inquiry)
{
    Master *master = inquiry->master;
    memset(inquiry->query, 0, (size_t)master->firm.row_count * sizeof *inquiry->query);
    if (!inquiry_ask(inquiry))
        return OUTCOME_ENDED;
    master_adopt_best(master);
    return cross_over_from_mix(inquiry);
}

static Outcome hand_over(Inquiry *inquiry)
{
    Central *central = inquiry->central;
    if (inquiry->stage == STAGE_FIRST && central->budget.of_cut &&
        central->settings->discovery == DISCOVERY_AUTO) {
        conclude_stopped(central);
        return OUTCOME_ENDED;
    }
    note_fallback(central,
                  inquiry->stage == STAGE_FIRST
                      ? "rounding spoilt the crossover, so column generation ended the discovery"
                      : "rounding spoilt the crossover for ties, so column generation broke them");
    return generate_columns_briefly(inquiry, "the crossover");
}

Outcome cross_over_from_master(Inquiry *inquiry)
{
    inquiry_note_mechanism(inquiry, DISCOVERY_NEWTON);
    Outcome outcome = cross_over_from_mix(inquiry);
    return outcome == OUTCOME_STALLED ? hand_over(inquiry) : outcome;
}

Outcome follow_surveyed_slopes(Inquiry *inquiry, const Survey *survey)
{
    Master *master = inquiry->master;
    inquiry_note_mechanism(inquiry, DISCOVERY_NEWTON);
    Approach approach = steps_take(inquiry, survey);
    if (approach == APPROACH_ENDED)
        return OUTCOME_ENDED;
    memcpy(master->least_size, survey->unit, (size_t)master->firm.row_count * sizeof(double));
    Outcome outcome = OUTCOME_STALLED;
    if (approach == APPROACH_NEAR)
        outcome = cross_over_from_steps(inquiry, guess_own_share(survey));
    else if (inquiry->feasible ||
             (outcome = finish_by_refuting_along(inquiry, survey->unit)) == OUTCOME_STALLED)
        outcome = start_afresh(inquiry);
    return outcome == OUTCOME_STALLED ? hand_over(inquiry) : outcome;
}

Outcome follow_slopes(Inquiry *inquiry)
{
    if (inquiry->stage == STAGE_TIES)
        return cross_over_from_master(inquiry);
    Survey survey;
    Outcome outcome = OUTCOME_ENDED;
    inquiry_note_mechanism(inquiry, DISCOVERY_NEWTON);
    if (survey_take(inquiry, &survey) && survey.numbers <= MOST_SLOPES) {
        outcome = follow_surveyed_slopes(inquiry, &survey);
    } else {
        char *text = survey_describe_excess(inquiry->central, &survey);
        central_conclude(inquiry->central, STATUS_INPUT, "%s", text);
        free(text);
    }
    survey_free(&survey);
    return outcome;
}
