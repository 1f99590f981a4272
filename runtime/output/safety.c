#include "runtime/output/safety.h"

#include "common/base/files.h"
#include "common/base/memory.h"
#include "common/input/firm/firm.h"
#include "runtime/output/folder.h"

#include <sys/stat.h>

/* A device or a pipe is written to, and not replaced. */
static bool check_replaceable(const char *path, const char *name, Error *error)
{
    struct stat status;
    if (lstat(path, &status) != 0 || file_is_ours(path, name))
        return true;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode))
        return true;
    return fail_at(error, path, 0,
                   "hierplan did not write this, and will not replace it; move it, or choose "
                   "another place for the output");
}

bool safety_check_file(const char *path, const char *folder, Error *error)
{
    return file_check(path, folder, error) &&
           (!folder || !path_is_within(path, folder) || check_replaceable(path, NULL, error));
}

/* Whether the options leave this file alone. `what` says what it is. */
static bool check_spared(const Options *options, const char *path, const char *what, Error *error)
{
    const char *named[][2] = {{"--html", options->output.html},
                              {"--write-dec", options->input.write_dec}};
    for (int i = 0; i < LENGTH(named); i++)
        if (named[i][1] && path_is_same(named[i][1], path))
            return fail_at(error, named[i][1], 0, "%s would replace this file, which is %s",
                           named[i][0], what);
    return true;
}

static bool check_folder(const Options *options, const char *folder, const char *const names[],
                         Error *error)
{
    bool ok = folder_check(folder, error);
    for (; ok && *names; names++) {
        char *path = path_join(folder, *names);
        bool is_page = strcmp(*names, REPORT_FILE) == 0;
        ok = check_replaceable(path, *names, error) &&
             (is_page || check_spared(options, path, "part of the run folder", error));
        free(path);
    }
    return ok;
}

bool safety_check(const Options *options, const Names *folders, const Names *sources, Error *error)
{
    bool ok = true;
    for (int i = 0; ok && i < sources->count; i++)
        ok = check_spared(options, names_get(sources, i), "an input", error);
    if (ok && options->output.html && options->input.write_dec &&
        path_is_same(options->output.html, options->input.write_dec))
        return fail_at(error, options->output.html, 0, "--html and --write-dec name the same file");
    ok = ok &&
         (!options->output.html ||
          safety_check_file(options->output.html, options->output.out, error)) &&
         (!options->input.write_dec ||
          safety_check_file(options->input.write_dec, options->output.out, error));
    if (ok && folders->count > 0)
        ok = check_folder(options, options->output.out, run_files, error);
    for (int i = 0; ok && i < folders->count; i++) {
        const char *folder = names_get(folders, i);
        char *own = path_join(folder, CENTRAL_NAME);
        ok = (strcmp(folder, options->output.out) == 0 ||
              check_folder(options, folder, run_files, error)) &&
             check_folder(options, own, party_files, error);
        free(own);
    }
    return ok;
}

bool safety_check_party(Job *job, const char *party, const char *source)
{
    bool ok = !source || check_spared(job->options, source, "an input", job->error);
    for (int i = 0; ok && i < job->folders.count; i++) {
        char *own = path_join(names_get(&job->folders, i), party);
        ok = check_folder(job->options, own, party_files, job->error);
        free(own);
    }
    return ok;
}
