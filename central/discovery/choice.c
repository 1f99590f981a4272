/* --discovery auto.
 *
 * A division's *load* is its share of the shared equations: 1 / n for each that it and n - 1 others
 * touch. The optimum mixes about that many of its corners, and column generation learns one a
 * round. So Newton's discovery goes first if some load is large, or if it found the last plan.
 * Otherwise column generation goes first, and hands over once it has cost as much as Newton's
 * would. No clock enters. */
#include "central/discovery/newton/newton.h"
#include "common/base/memory.h"

/* Column generation needs several rounds for each corner, so with this load it cannot end sooner.
 */
enum { LARGE_LOAD = 40 };
/* Sending a slope over a slow network takes about as long as this much work. */
enum { WORK_TO_SEND = 150 };

typedef struct {
    Survey survey;
    bool surveyed;
    bool ended; /* the survey ended the run */
} Choice;

static double largest_load(const Central *central)
{
    int *touchers = NEW(int, central->program.row_count);
    for (const Member *m = central->members; m < central->members + central->count; m++)
        for (int i = 0; i < m->row_count; i++)
            touchers[m->rows[i]]++;
    double largest = 0;
    for (const Member *m = central->members; m < central->members + central->count; m++) {
        double load = 0;
        for (int i = 0; i < m->row_count; i++) {
            Range limits = central->program.rows[m->rows[i]];
            if (limits.lower == limits.upper)
                load += 1.0 / touchers[m->rows[i]];
        }
        largest = larger(largest, load);
    }
    free(touchers);
    return largest;
}

/* Whether Newton's discovery is within its limit of size. */
static bool newton_fits(Inquiry *inquiry, Choice *choice)
{
    if (!choice->surveyed) {
        choice->ended = !survey_take(inquiry, SOUGHT_OPTIMUM, &choice->survey);
        choice->surveyed = true;
        if (!choice->ended && choice->survey.numbers > MOST_SLOPES) {
            char *text = survey_describe_excess(inquiry->central, &choice->survey);
            warn(inquiry->central->post->error, "column generation may be slow here, but %s", text);
            free(text);
        }
    }
    return !choice->ended && choice->survey.numbers <= MOST_SLOPES;
}

/* The slopes count only in the search for the firm's own prices, between owners. Those for ties
 * are few, and a cut that hierplan chose is there for speed. */
static double cost_of_newton(const Inquiry *inquiry, const Survey *survey)
{
    bool counts_bytes = inquiry->stage == STAGE_FIRST && inquiry->central->budget.work == 0;
    return USUAL_STEPS * (survey->work + (counts_bytes ? WORK_TO_SEND * survey->slopes : 0));
}

/* The survey costs a round, so it waits until column generation has shown itself slow. A cut with a
 * budget has no time to lose: it changes over at once if Newton's steps fit into that. */
static bool has_cost_as_much(Inquiry *inquiry, void *context)
{
    Choice *choice = context;
    double budget = inquiry->stage == STAGE_FIRST ? inquiry->central->budget.work : 0;
    double patience = budget > 0 ? smaller(budget / 4, WORK_PER_SECOND) : WORK_PER_SECOND;
    bool slow = inquiry->rounds >= 3 * USUAL_STEPS || inquiry->work >= patience;
    if (!slow || !newton_fits(inquiry, choice))
        return choice->ended;
    return cost_of_newton(inquiry, &choice->survey) <= larger(inquiry->work, budget);
}

Outcome choose_mechanism(Inquiry *inquiry)
{
    const Central *central = inquiry->central;
    Choice choice = {0};
    bool newton_first =
        central->result.discovery == DISCOVERY_NEWTON || largest_load(central) >= LARGE_LOAD;
    Outcome outcome = OUTCOME_GIVEN_UP;
    if (!newton_first || (!newton_fits(inquiry, &choice) && !choice.ended)) {
        inquiry->gives_up = has_cost_as_much;
        inquiry->context = &choice;
        outcome = generate_columns(inquiry);
        inquiry->gives_up = NULL;
        inquiry->context = NULL;
    }
    if (outcome == OUTCOME_GIVEN_UP)
        outcome = choice.ended ? OUTCOME_ENDED : follow_surveyed_slopes(inquiry, &choice.survey);
    survey_free(&choice.survey);
    return outcome;
}
