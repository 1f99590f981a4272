/* --discovery auto.
 *
 * A division's *load* is its share of the shared equations: 1 / n for each that it and n - 1 others
 * touch. The optimum mixes about that many of its corners, and column generation learns one a
 * round. So Newton's discovery goes first if some load is large, or if it found the last plan.
 * Otherwise column generation goes first, and hands over once it has taken as many rounds and as
 * much work as Newton's would. No clock enters. */
#include "central/discovery/newton/newton.h"
#include "common/memory.h"

/* Newton's discovery takes about so many steps, of three rounds each. */
enum { USUAL_STEPS = 30, USUAL_ROUNDS = 3 * USUAL_STEPS };
/* Column generation needs several rounds for each corner, so with this load it cannot end sooner.
 */
enum { LARGE_LOAD = 40 };
/* Sending so many slopes takes a gigabit network about as long as a round's delay of 2 ms. Those
 * for ties are not charged: they are few beside what a long search for ties would send. */
#define SLOPES_PER_ROUND 5e4

typedef struct {
    Survey survey;
    int surveyed_at; /* the round, or 0 */
    bool ended;      /* the survey ended the run */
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
    if (choice->surveyed_at == 0) {
        choice->ended = !survey_take(inquiry, &choice->survey);
        choice->surveyed_at = inquiry->rounds;
        if (!choice->ended && choice->survey.numbers > MOST_SLOPES) {
            char *text = survey_describe_excess(inquiry->central, &choice->survey);
            warn(inquiry->central->post->error, "column generation may be slow here, but %s", text);
            free(text);
        }
    }
    return !choice->ended && choice->survey.numbers <= MOST_SLOPES;
}

/* The divisions tell their work once, and are taken to go on at that rate. */
static bool has_cost_as_much(Inquiry *inquiry, void *context)
{
    Choice *choice = context;
    if (inquiry->rounds < USUAL_ROUNDS || !newton_fits(inquiry, choice))
        return choice->ended;
    const Survey *survey = &choice->survey;
    double rounds = USUAL_ROUNDS;
    if (inquiry->stage == STAGE_FIRST)
        rounds += USUAL_STEPS * survey->numbers / SLOPES_PER_ROUND;
    double divisions = survey->spent * inquiry->rounds / choice->surveyed_at;
    return inquiry->rounds >= rounds && inquiry->work + divisions >= USUAL_STEPS * survey->work;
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
