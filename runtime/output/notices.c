#include "runtime/output/notices.h"

#include "common/base/files.h"
#include "common/base/memory.h"

#include <stdio.h>

static void pass_on(Job *job, const Error *notice)
{
    for (const char *line = notice->warnings; *line; line += strcspn(line, "\n") + 1)
        warn(job->error, "%.*s", (int)strcspn(line, "\n"), line);
    job->error->unshown += notice->unshown;
    if (notice->status != STATUS_OK)
        error_set(job->error, notice->status, "%s", notice->text);
    if (job->watcher.hear) {
        job->watcher.hear(job->watcher.context, job->error, false);
        error_forget_warnings(job->error);
    }
}

/* It is appended to, so nothing in it is ever lost. */
static bool write_down(const char *path, const Error *notice)
{
    FILE *file = fopen(path, "a");
    if (!file)
        return false;
    for (const char *line = notice->warnings; *line; line += strcspn(line, "\n") + 1)
        fprintf(file, "warning: %.*s\n", (int)strcspn(line, "\n"), line);
    if (notice->unshown > 0)
        fprintf(file, "and %d more warnings\n", notice->unshown);
    if (notice->status != STATUS_OK)
        fprintf(file, "error: %s\n", notice->text);
    return fclose(file) == 0;
}

static void keep_private(Job *job, const char *division, const char *model, const Error *notice)
{
    char *path = path_beside(model, NOTICE_FILE);
    bool written = write_down(path, notice);
    const char *where = written ? "see" : "it could not be written to";
    if (notice->status != STATUS_OK)
        error_set(job->error, notice->status, "division %s has an error; %s %s on its host",
                  division, where, path);
    else
        warn(job->error, "division %s has a warning; %s %s on its host", division, where, path);
    free(path);
}

void notices_deliver(Job *job, const char *division, const char *model, Error *notice)
{
    if (notice->status == STATUS_OK && !notice->warnings[0])
        return;
    /* A library's caller hears of its own rank's divisions alone. */
    if (job->one_host || job->input.kind != INPUT_FOLDER ||
        job->options->command == COMMAND_LIBRARY)
        pass_on(job, notice);
    else
        keep_private(job, division, model, notice);
    notice->status = STATUS_OK;
    error_forget_warnings(notice);
}
