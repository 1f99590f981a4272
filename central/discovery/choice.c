/* --discovery auto.
 *
 * A division's *load* is its share of the shared equations: 1 / n for each that it and n - 1 others
 * touch. The optimum mixes about that many of its corners, and column generation learns one a
 * round. So Newton's discovery goes first if some load is large, or some division is, or if it
 * found the last plan, unless its steps are dearer still. Otherwise column generation goes first,
 * and hands over once it has cost as much as Newton's would, or once it stands still. No clock
 * enters. */
#include "central/discovery/newton/newton.h"
#include "common/base/memory.h"

/* Column generation needs several rounds for each corner, so with this load it cannot end sooner.
 */
enum { LARGE_LOAD = 20 };
/* By then a sealed column generation has sent as many bytes as ADMM needs in all. */
enum { SEALED_ROUNDS = 150 };
/* Sending a slope over a slow network takes about as long as this much work. */
enum { WORK_TO_SEND = 150 };

typedef struct {
    Survey survey;
    bool surveyed;
    bool ended;                       /* the survey ended the run */
    double judged_work, judged_bound; /* when column generation's progress was last judged */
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
        for (int i = 0; i < m->row_count; i++)
            if (range_is_point(central->program.rows[m->rows[i]]))
                load += 1.0 / touchers[m->rows[i]];
        largest = larger(largest, load);
    }
    free(touchers);
    return largest;
}

/* Whether Newton's discovery is within its limit of size. */
static bool newton_fits(Inquiry *inquiry, Choice *choice)
{
    if (!choice->surveyed) {
        choice->ended = !survey_take(inquiry, &choice->survey);
        choice->surveyed = true;
        if (!choice->ended && choice->survey.numbers > MOST_SLOPES) {
            char *text = survey_describe_excess(inquiry->central, &choice->survey);
            warn(inquiry->central->post->error, "column generation may be slow here, but %s", text);
            free(text);
        }
    }
    return !choice->ended && choice->survey.numbers <= MOST_SLOPES;
}

/* The slopes count only between owners. A cut that hierplan chose is there for speed. */
static double cost_of_newton(const Inquiry *inquiry, const Survey *survey)
{
    bool counts_bytes = inquiry->central->budget.work == 0;
    return USUAL_STEPS * (survey->work + (counts_bytes ? WORK_TO_SEND * survey->slopes : 0));
}

/* What column generation takes at least. Each division has to solve from scratch, and then does as
 * much again at other prices. One that shares no row sees no prices, so the steps save it nothing.
 * Both the rounds and the master grow with the load, and a large one takes it a few seconds. */
static double cost_of_generation(const Central *central)
{
    double cost = 0;
    for (int d = 0; central->result.search.round_count == 0 && d < central->count; d++)
        if (central->members[d].row_count > 0)
            cost += 2 * central->members[d].work_from_scratch;
    double load = largest_load(central) / LARGE_LOAD;
    return load < 1 ? cost : cost + 4 * WORK_PER_SECOND * load * load;
}

/* Column generation has shown itself slow once it has taken as many rounds as Newton's steps do, or
 * a noticeable time. */
static bool is_slow(Inquiry *inquiry, void *unused)
{
    (void)unused;
    return inquiry->rounds >= 3 * USUAL_STEPS || inquiry->work >= WORK_PER_SECOND / 4;
}

/* It has doubled its work, which is now over a second's, and has neither a plan nor a better bound
 * to show. */
static bool stands_still(const Inquiry *inquiry, Choice *choice)
{
    if (inquiry->work < 2 * choice->judged_work)
        return false;
    double bound = inquiry->central->result.bounds.lower;
    bool is_still = choice->judged_work >= WORK_PER_SECOND / 2 && !inquiry->feasible &&
                    bound <= choice->judged_bound;
    choice->judged_work = inquiry->work;
    choice->judged_bound = bound;
    return is_still;
}

/* The survey costs a round, so it waits until then. A cut with a budget has no time to lose: once
 * it has spent a quarter, it changes over at once if Newton's steps fit into that. */
static bool has_cost_as_much(Inquiry *inquiry, void *context)
{
    Choice *choice = context;
    double budget = inquiry->central->budget.work;
    bool is_due = is_slow(inquiry, NULL);
    if (budget > 0)
        is_due = inquiry->rounds >= 3 * USUAL_STEPS ||
                 inquiry->work >= smaller(budget / 4, WORK_PER_SECOND);
    if (!is_due || !newton_fits(inquiry, choice))
        return choice->ended;
    if (budget == 0 && stands_still(inquiry, choice))
        return true;
    return cost_of_newton(inquiry, &choice->survey) <= larger(inquiry->work, budget);
}

static bool newton_goes_first(Inquiry *inquiry, Choice *choice)
{
    if (inquiry->central->result.search.discovery == DISCOVERY_NEWTON)
        return newton_fits(inquiry, choice);
    double generation = cost_of_generation(inquiry->central);
    return generation > 0 && newton_fits(inquiry, choice) &&
           cost_of_newton(inquiry, &choice->survey) <= generation;
}

/* Ties need no steps, since the crossover can start from the first plan. */
static Outcome choose_for_ties(Inquiry *inquiry)
{
    Outcome outcome = OUTCOME_GIVEN_UP;
    if (inquiry->central->result.search.discovery != DISCOVERY_NEWTON)
        outcome = generate_columns_until(inquiry, is_slow, NULL);
    return outcome == OUTCOME_GIVEN_UP ? cross_over_from_master(inquiry) : outcome;
}

/* Under seal the firm answers as one division, whose load is all the equations. Column generation
 * goes first if that is small, and ADMM takes over if it then proves slow. */
static bool is_slow_under_seal(Inquiry *inquiry, void *unused)
{
    (void)unused;
    return inquiry->rounds >= SEALED_ROUNDS || inquiry->work >= WORK_PER_SECOND;
}

static Outcome choose_under_seal(Inquiry *inquiry)
{
    const Program *firm = &inquiry->central->program;
    int equations = 0;
    for (int i = 0; i < firm->row_count; i++)
        equations += range_is_point(firm->rows[i]);
    if ((equations < LARGE_LOAD || equations < inquiry->central->count) &&
        inquiry->central->result.search.discovery != DISCOVERY_ADMM) {
        Outcome outcome = generate_columns_until(inquiry, is_slow_under_seal, NULL);
        if (outcome != OUTCOME_GIVEN_UP)
            return outcome;
        memset(inquiry->query, 0, (size_t)firm->row_count * sizeof *inquiry->query);
    }
    return alternate_directions(inquiry);
}

Outcome choose_mechanism(Inquiry *inquiry)
{
    if (is_sealed(inquiry->central))
        return choose_under_seal(inquiry);
    if (inquiry->stage == STAGE_TIES)
        return choose_for_ties(inquiry);
    Choice choice = {0};
    Outcome outcome = OUTCOME_GIVEN_UP;
    if (!newton_goes_first(inquiry, &choice) && !choice.ended)
        outcome = generate_columns_until(inquiry, has_cost_as_much, &choice);
    if (outcome == OUTCOME_GIVEN_UP)
        outcome = choice.ended ? OUTCOME_ENDED : follow_surveyed_slopes(inquiry, &choice.survey);
    survey_free(&choice.survey);
    return outcome;
}
