/* The residual R is the length of plain ADMM's step, in the norm in which that never grows. Between
 * restarts Halpern's anchor shrinks it as 1 / t. Restarting whenever it has fallen by a fixed
 * factor makes that a steady fall by digits. The three tests are those of Applegate and others'
 * PDLP. */
#include "central/discovery/admm/course.h"

#include "common/admm/tuning.h"
#include "common/base/memory.h"
#include "common/base/number.h"

static void note_round(Course *course, bool restarted)
{
    const Clearing *clearing = course->clearing;
    course->rounds++;
    course->since_restart++;
    course->last_residual = course->residual;
    course->residual = sqrt(clearing->strain / larger(clearing->shares, 1));
    if (restarted) {
        course->since_restart = 0;
        course->fall = course->last_residual / course->first_residual;
        course->first_residual = course->residual;
        memcpy(course->anchor, clearing->inquiry->query, (size_t)clearing->rows * sizeof(double));
    }
    if (course->since_restart > 0 && course->residual < course->best / 2) {
        course->best = course->residual;
        course->best_round = course->rounds;
    }
}

Outcome course_begin(Course *course, Clearing *clearing, bool costless)
{
    *course =
        (Course){.clearing = clearing, .anchor = NEW(double, clearing->rows), .best = INFINITY};
    memcpy(clearing->step, clearing->inquiry->query, (size_t)clearing->rows * sizeof(double));
    Outcome outcome = clearing_round(clearing, (Adjustment){.kind = ADJUST_BEGIN,
                                                            .tolerance = LOOSEST_STEP,
                                                            .typical = clearing->typical,
                                                            .costless = costless});
    note_round(course, true);
    return outcome;
}

bool course_restarts(const Course *course)
{
    if (course->since_restart < SHORTEST_RUN)
        return false;
    double share = course->residual / course->first_residual;
    bool is_rising = course->residual > course->last_residual;
    return share <= SUFFICIENT_FALL || (share <= NECESSARY_FALL && is_rising) ||
           course->since_restart >= LONGEST_SHARE * (course->rounds - course->fresh_round);
}

double course_price_travel(const Course *course)
{
    const Clearing *clearing = course->clearing;
    double travel = 0;
    for (int i = 0; i < clearing->rows; i++)
        travel += pow(clearing->inquiry->query[i] - course->anchor[i], 2) * clearing->softness[i];
    return travel / clearing_money(clearing);
}

Outcome course_take_round(Course *course)
{
    Clearing *clearing = course->clearing;
    Adjustment adjustment = {
        .kind = ADJUST_STEP,
        .tolerance = number_shorten(smaller(STEP_ACCURACY * course->residual, LOOSEST_STEP), 1)};
    if (course_restarts(course)) {
        adjustment.kind = ADJUST_RESTART;
        double travel = clearing->travel + course_price_travel(course);
        adjustment.stillness =
            STILL_SHARE * travel / larger(clearing->shares, 1) + STILL_RESIDUAL * STILL_RESIDUAL;
    }
    Outcome outcome = clearing_round(clearing, adjustment);
    note_round(course, adjustment.kind == ADJUST_RESTART);
    return outcome;
}

bool course_has_stalled(const Course *course)
{
    return course->rounds > PATIENCE + 3 * course->best_round;
}

void course_free(Course *course)
{
    free(course->anchor);
}
