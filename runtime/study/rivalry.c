#include "runtime/study/rivalry.h"

/* Column generation may take ten times Newton's rounds, and five times its work or about ten
 * seconds', if that is more. */
enum { TIMES = 10 };

void rivalry_note(Job *job, const Run *run, Rivalry *rivalry)
{
    const Result *result = &run->result;
    if (!rivalry->needs_newton && run->settings.discovery == DISCOVERY_AUTO &&
        result->search.discovery == DISCOVERY_NEWTON) {
        rivalry->needs_newton = true;
        rivalry->budget = (Budget){.work = TIMES * larger(result->search.work / 2, WORK_PER_SECOND),
                                   .rounds = TIMES * result->search.round_count};
    }
    rivalry->stopped |= result->stopped;
    transport_broadcast_bytes(&job->transport, rivalry, sizeof *rivalry, job_patience(job));
}

bool rivalry_admits(const Rivalry *rivalry, Settings *settings)
{
    if (settings->is_listed || settings->discovery != DISCOVERY_DANTZIG_WOLFE ||
        settings->central != CENTRAL_BLIND)
        return true;
    settings->budget = rivalry->budget;
    return !rivalry->stopped && (rivalry->needs_newton || !settings->is_rival);
}
