#include "runtime/rivalry.h"

/* Column generation may take so many times Newton's rounds, and its master so many times the work
 * of Newton's steps, or a few seconds' if that is more. */
enum { TIMES_THE_ROUNDS = 10, TIMES_THE_WORK = 2 };
#define FEW_SECONDS 1e9

void rivalry_note(Job *job, const Run *run, Rivalry *rivalry)
{
    const Result *result = &run->result;
    if (!rivalry->needs_newton && run->settings.discovery == DISCOVERY_AUTO &&
        result->discovery == DISCOVERY_NEWTON) {
        rivalry->needs_newton = true;
        rivalry->budget = (Budget){.work = larger(TIMES_THE_WORK * result->work, FEW_SECONDS),
                                   .rounds = TIMES_THE_ROUNDS * result->round_count};
    }
    rivalry->stopped |= result->stopped;
    transport_broadcast_bytes(&job->transport, rivalry, sizeof *rivalry, job_patience(job));
}

bool rivalry_admits(const Rivalry *rivalry, Settings *settings)
{
    if (settings->discovery != DISCOVERY_DANTZIG_WOLFE || settings->central != CENTRAL_BLIND)
        return true;
    settings->budget = rivalry->budget;
    return !rivalry->stopped && (rivalry->needs_newton || !settings->is_rival);
}
