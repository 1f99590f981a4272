/* What run and compare have in common. */
#include "cli/commands.h"
#include "common/files.h"
#include "common/memory.h"
#include "report/page.h"

const char *settings_problem(const Settings *settings)
{
    if (settings->method == METHOD_DANTZIG_WOLFE && settings->central == CENTRAL_INFORMED)
        return "--method dantzig-wolfe puts weights on proposals, and with --central informed "
               "there are none";
    if (settings->method == METHOD_HIERARCHICAL)
        return NULL;
    if (settings->route == ROUTE_DIRECT)
        return "--route direct carries remainders between divisions, which only --method "
               "hierarchical has";
    if (settings->ties != TIES_PRICES)
        return "--ties says how divisions choose in their turn, and only --method hierarchical has "
               "turns";
    return NULL;
}

static int or_first(int choice)
{
    return choice == UNSET ? 0 : choice;
}

Settings settings_of(const Options *options)
{
    return (Settings){(Method)or_first(options->method),
                      (Ties)or_first(options->ties),
                      (CentralKind)or_first(options->central),
                      (Route)or_first(options->route),
                      NULL,
                      or_first(options->max_rounds)};
}

bool check_destinations(Job *job)
{
    const Options *options = job->options;
    if (options->out)
        folder_check(options->out, job->error);
    if (options->html && job->transport.rank == 0 && path_is_folder(options->html))
        error_set_at(job->error, options->html, 0, "--html needs a file, and this is a folder");
    return job_agree(job);
}

void write_page(Job *job, json_t *result, const Buffer *transcripts)
{
    Archive archive = {0};
    bool ok = true;
    for (size_t at = 0, size = 0; ok && at < transcripts->size; at += sizeof size + size) {
        memcpy(&size, transcripts->data + at, sizeof size);
        ok = archive_add(&archive, transcripts->data + at + sizeof size, size, job->error);
    }
    if (ok)
        page_write(job->options->html, result, &archive, job->error);
    archive_free(&archive);
}
