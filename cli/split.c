/* hierplan split */
#include "cli/commands.h"
#include "common/structure/firm.h"

static Part make_part(void *split, int division)
{
    return split_part(split, division);
}

Status command_split(const Options *options, Buffer *output, Error *error)
{
    Input input = {0};
    bool ok = options->out || options->write_dec ||
              fail(error, STATUS_INPUT,
                   "split needs --out FIRM, the folder to make, or --write-dec FILE");
    ok = ok && input_load(options, false, &input, error);
    if (ok && input.folder)
        ok = fail_at(error, options->subject, 0, "this is a folder, and split takes a model file");
    ok = ok && input_announce(options, &input, error);
    if (ok && options->out &&
        firm_write(options->out, &input.firm, make_part, input.split, error) && !options->quiet)
        firm_describe(options->out, &input.firm, output);
    input_free(&input);
    return error->status;
}
