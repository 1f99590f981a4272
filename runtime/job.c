#include "runtime/job.h"

#include "common/base/clock.h"
#include "common/base/memory.h"

#include <stdarg.h>
#include <stdio.h>

void job_say(const Job *job, const char *format, ...)
{
    char line[sizeof job->error->text];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    if (job->watcher.say)
        job->watcher.say(job->watcher.context, line);
}

void job_restart_clock(Job *job)
{
    job->deadline =
        job->options->time_limit > 0 ? clock_now() + job->options->time_limit : INFINITY;
}

double job_patience(const Job *job)
{
    return larger(job->deadline, clock_now()) + (job->transport.rank == 0 ? 2 : 6);
}

bool job_agree(Job *job)
{
    enum { STATUSES = STATUS_LIMIT + 1 };
    Transport *transport = &job->transport;
    if (job->failure != STATUS_OK)
        return false;
    int none = transport->size * STATUSES;
    int mine = job->error->status ? transport->rank * STATUSES + (int)job->error->status : none;
    int first = mine;
    transport_least(transport, &first, job_patience(job));
    if (job->watcher.hear)
        job->watcher.hear(job->watcher.context, job->error, first == mine && mine != none);
    error_forget_warnings(job->error);
    job->failure = (Status)(first % STATUSES);
    job->error->status = STATUS_OK;
    return job->failure == STATUS_OK;
}

void job_close(Job *job)
{
    job->transport.carrier->close(&job->transport);
    input_free(&job->input);
    names_free(&job->folders);
    free(job->rank_of);
    free(job->order);
}

bool job_is_stopped(Job *job)
{
    int stopped = job->stopped;
    transport_broadcast(&job->transport, &stopped, 1, job_patience(job));
    return stopped != 0;
}
