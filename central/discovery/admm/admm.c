/* ADMM: the discovery that needs only prices down and one sum of uses up, so that it can be sealed.
 * common/admm/party.h has the method. This file says when to try its ends. A try has every division
 * run the simplex method, so tries are rare. */
#include "central/discovery/admm/ending.h"
#include "central/discovery/finish.h"
#include "common/admm/tuning.h"
#include "common/base/memory.h"

/* Most activities have a cost. */
static const double shadings[] = {1, -1};

typedef struct {
    Course course;
    bool costless;
    double aim; /* the residual at which the plan is tried next */
    int tries;
    int next_try, next_refutation; /* the earliest rounds */
} Search;

/* Rounding in the data can leave a residual that no round removes. A restart's plain step is then
 * the most exact. */
static bool is_worth_trying(const Search *search)
{
    const Course *course = &search->course;
    double miss = course->clearing->inquiry->estimate.worst_row;
    if (course->since_restart > 0 && course->residual <= search->aim && miss <= FINAL_MISS)
        return true;
    bool is_near = course->residual <= (miss <= TOL_FEASIBLE ? USEFUL_RESIDUAL : TOL_CLOSED);
    bool is_stuck = course->since_restart == 1 && !(course->fall <= 0.25);
    return is_near && is_stuck && course->rounds >= search->next_try;
}

static Outcome try_plan(Search *search)
{
    Course *course = &search->course;
    Inquiry *inquiry = course->clearing->inquiry;
    double shading = search->tries < LENGTH(shadings) ? shadings[search->tries] : 0;
    search->aim = course->residual / DEEPER;
    search->next_try = course->rounds + (FIRST_WAIT << search->tries++);
    course->fresh_round = course->rounds;
    bool levels = !is_sealed(inquiry->central) || search->tries > SEALED_TRIES_WITHOUT_LEVELLING;
    Outcome outcome = ending_collect_plan(course, shading);
    if (outcome == OUTCOME_OPEN)
        outcome = search->costless ? OUTCOME_OPTIMAL : finish_by_proving(inquiry, levels);
    return outcome == OUTCOME_STALLED && search->tries < MOST_TRIES ? OUTCOME_OPEN : outcome;
}

/* Without a plan the uses come to rest with an excess, and the prices run on. */
static bool suggests_no_plan(const Search *search)
{
    const Course *course = &search->course;
    const Clearing *clearing = course->clearing;
    return !clearing->inquiry->feasible && course->rounds >= search->next_refutation &&
           clearing->inquiry->estimate.worst_row > TOL_CHECK && course_restarts(course) &&
           clearing->travel <= RUNAWAY_SHARE * RUNAWAY_SHARE * course_price_travel(course);
}

static Outcome try_refutation(Search *search)
{
    search->next_refutation = search->course.rounds + search->course.rounds / 2;
    Outcome outcome = ending_refute(&search->course);
    return outcome == OUTCOME_STALLED ? OUTCOME_OPEN : outcome;
}

/* A run that a limit stops can then give this plan. */
static Outcome keep_plan(const Course *course)
{
    const Inquiry *inquiry = course->clearing->inquiry;
    bool has_limit =
        isfinite(inquiry->central->deadline) || inquiry->central->settings->max_rounds > 0;
    if (!has_limit || inquiry->stage != STAGE_FIRST || course->since_restart != 1 ||
        inquiry->estimate.worst_row > TOL_FEASIBLE)
        return OUTCOME_OPEN;
    return ending_collect_plan(course, 0) == OUTCOME_ENDED ? OUTCOME_ENDED : OUTCOME_OPEN;
}

static Outcome take_rounds(Clearing *clearing, bool costless)
{
    Search search = {.costless = costless, .aim = FINAL_RESIDUAL};
    Outcome outcome = course_begin(&search.course, clearing, costless);
    while (outcome == OUTCOME_OPEN) {
        if (is_worth_trying(&search))
            outcome = try_plan(&search);
        else if (suggests_no_plan(&search))
            outcome = try_refutation(&search);
        else
            outcome = keep_plan(&search.course);
        if (outcome == OUTCOME_OPEN && course_has_stalled(&search.course))
            outcome = OUTCOME_STALLED;
        if (outcome == OUTCOME_OPEN)
            outcome = course_take_round(&search.course);
    }
    course_free(&search.course);
    return outcome;
}

enum { WITH_COSTS = false, COSTLESS = true };

static Outcome run(Inquiry *inquiry, bool costless)
{
    Clearing clearing;
    bool resumes = !costless && inquiry->stage == STAGE_FIRST && inquiry->central->own_party;
    Outcome outcome = clearing_open(&clearing, inquiry, resumes ? START_AS_BEFORE : START_AFRESH);
    if (outcome == OUTCOME_OPEN)
        outcome = take_rounds(&clearing, costless);
    clearing_close(&clearing, outcome == OUTCOME_OPTIMAL && !costless);
    if (costless || outcome == OUTCOME_STALLED) /* such prices are no place to go on from */
        memset(inquiry->query, 0, (size_t)clearing.rows * sizeof *inquiry->query);
    return outcome;
}

/* Uses that run away may mean that the firm is unbounded. That needs a plan too, which rounds
 * without costs find. They also show best that there is none. */
static Outcome search_with_and_without_costs(Inquiry *inquiry)
{
    inquiry_note_mechanism(inquiry, DISCOVERY_ADMM);
    Outcome outcome = run(inquiry, WITH_COSTS);
    if (outcome != OUTCOME_STALLED || inquiry->feasible)
        return outcome;
    return run(inquiry, COSTLESS) == OUTCOME_ENDED ? OUTCOME_ENDED : OUTCOME_STALLED;
}

Outcome alternate_directions(Inquiry *inquiry)
{
    Outcome outcome = search_with_and_without_costs(inquiry);
    if (outcome != OUTCOME_STALLED)
        return outcome;
    if (inquiry->stage == STAGE_TIES) {
        central_conclude(inquiry->central, STATUS_INTERNAL, "ADMM stalled on the ties");
        return OUTCOME_ENDED;
    }
    note_fallback(inquiry->central, "ADMM stalled, so column generation ended the discovery");
    return generate_columns_briefly(inquiry, "ADMM");
}
