/* hierplan split */
#include "cli/commands/commands.h"
#include "cli/loading.h"
#include "common/input/firm/firm.h"

Status command_split(const Options *options, Buffer *output, Error *error)
{
    Input input = {0};
    bool ok = options->output.out || options->input.write_dec ||
              fail(error, STATUS_INPUT,
                   "split needs --out FIRM, the folder to make, or --write-dec FILE");
    ok = ok && load_input(options, &(Names){0}, &input, error);
    if (ok && input.folder)
        ok = fail_at(error, options->subject, 0, "this is a folder, and split takes a model file");
    if (ok && options->output.out && input_save(&input, options->output.out, error) &&
        !options->output.quiet)
        firm_describe(options->output.out, &input.firm, output);
    input_free(&input);
    return error->status;
}
