#include "cli/loading.h"

#include <stdio.h>

#include "cli/watchdog.h"
#include "common/base/files.h"
#include "runtime/output/safety.h"

bool load_input(const Options *options, const Names *folders, Input *input, Error *error)
{
    Watchdog *watchdog = watchdog_start(options);
    bool loaded = input_load(options, input, error);
    watchdog_stop(watchdog);
    if (!loaded || !safety_check(options, folders, &input->sources, error))
        return false;
    if (!options->output.quiet)
        fputs(buffer_text(&input->notes), stderr);
    if (!options->input.write_dec)
        return true;
    bool within =
        options->output.out && path_is_within(options->input.write_dec, options->output.out);
    return (!within || folder_make(options->output.out, error)) &&
           file_write(options->input.write_dec, &input->dec, error);
}
