/* What run and compare have in common. */
#include "cli/commands.h"
#include "common/files.h"
#include "common/memory.h"
#include "report/page.h"

static bool has_turns(const Options *options)
{
    return options->method == UNSET || options->method == METHOD_HIERARCHICAL;
}

Status solve_with(const Options *options, Status (*work)(Job *job), Buffer *output, Error *error)
{
    if (options->method == METHOD_DANTZIG_WOLFE && options->central == CENTRAL_INFORMED)
        error_set(error, STATUS_INPUT,
                  "--method dantzig-wolfe puts weights on proposals, and with --central informed "
                  "there are none");
    if (options->order && !has_turns(options))
        error_set(error, STATUS_INPUT,
                  "--order says who takes a turn when, and only --method hierarchical has turns");
    return error->status != STATUS_OK ? error->status : job_main(options, work, output, error);
}

static int or_first(int choice)
{
    return choice == UNSET ? 0 : choice;
}

Settings settings_of(const Options *options)
{
    return (Settings){.method = (Method)or_first(options->method),
                      .ties = has_turns(options) ? (Ties)or_first(options->ties) : TIES_PRICES,
                      .central = (CentralKind)or_first(options->central),
                      .route = has_turns(options) ? (Route)or_first(options->route) : ROUTE_CHAIN,
                      .max_rounds = or_first(options->max_rounds)};
}

bool check_request(Job *job)
{
    const Options *options = job->options;
    if (!has_turns(options) && (options->ties != UNSET || options->route != UNSET) &&
        job->transport.rank == 0)
        warn(job->error,
             "--ties and --route have no effect: --method %s has no turns and no remainders",
             method_names[options->method]);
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
