#include "cli/input.h"

#include "common/files.h"
#include "common/formats/read.h"
#include "common/formats/text.h"
#include "common/memory.h"
#include "common/structure/firm.h"

#include <stdio.h>
#include <sys/stat.h>

/* A firm may be named by its folder or by its central.json. */
bool input_is_firm(const Options *options)
{
    return path_is_folder(options->subject) || strcmp(path_base(options->subject), FIRM_FILE) == 0;
}

static char *firm_folder(const char *subject)
{
    if (path_is_folder(subject))
        return string_copy(subject);
    char *folder = path_beside(subject, "."), *real = realpath(folder, NULL);
    if (real && strcmp(path_base(real), CENTRAL_NAME) == 0) {
        free(folder);
        folder = path_beside(subject, "..");
    }
    free(real);
    return folder;
}

static bool gives_blocks(const Options *options)
{
    return options->dec || options->pattern || options->divisions != UNSET;
}

static void detect(const Options *options, Input *input)
{
    const Program *program = &input->model.program;
    blocks_detect(program, options->divisions == UNSET ? 0 : options->divisions, &input->blocks);
    int found = input->blocks.names.count, shared = blocks_shared_rows(&input->blocks, program);
    buffer_printf(&input->notes, "found %d division%s and %d shared row%s among %d rows\n", found,
                  plural(found), shared, plural(shared), program->row_count);
}

static bool find_blocks(const Options *options, Input *input, Error *error)
{
    if (options->dec)
        return blocks_read(options->dec, &input->model, &input->blocks, error);
    if (options->pattern)
        return blocks_from_pattern(options->pattern, &input->model, &input->blocks, error);
    detect(options, input);
    if (input->blocks.names.count < options->divisions)
        warn(error, "%s cannot be cut into %d divisions, so it has %d", options->subject,
             options->divisions, input->blocks.names.count);
    return true;
}

static bool read_whole(const Options *options, Input *input, Error *error)
{
    const char *path = options->subject;
    if (model_is_mathprog(path, options->data))
        return model_read(path, options->data, &input->model, error) &&
               find_blocks(options, input, error);
    Buffer text = {0};
    bool ok = text_load(path, &text, error);
    if (ok && guide_recognise(text.data))
        ok = gives_blocks(options)
                 ? fail_at(error, path, 0,
                           "a guide file gives its own blocks, so it takes no --dec, --pattern or "
                           "--divisions")
                 : guide_parse(path, text.data, &input->model, &input->blocks, error);
    else if (ok)
        ok = model_parse(path, text.data, &input->model, error) &&
             find_blocks(options, input, error);
    buffer_free(&text);
    return ok;
}

bool input_load(const Options *options, bool as_central, Input *input, Error *error)
{
    input->folder = input_is_firm(options) ? firm_folder(options->subject) : NULL;
    if (input->folder && (gives_blocks(options) || options->data || options->write_dec))
        return fail_at(error, options->subject, 0,
                       "a firm is split already, so it takes no --dec, --pattern, --divisions, "
                       "--data or --write-dec");
    if (input->folder)
        return !as_central || firm_read(input->folder, &input->firm, error);
    if (!read_whole(options, input, error))
        return false;
    input->split = split_create(&input->model, &input->blocks);
    input->firm = split_firm(input->split);
    int linking = split_linking_columns(input->split);
    if (linking > 0)
        buffer_printf(&input->notes,
                      "%d linking column%s copied into each block, and tied by pass-over rows\n",
                      linking, linking == 1 ? " is" : "s are");
    return true;
}

int input_count_divisions(const Options *options, Error *error)
{
    int count = options->divisions == UNSET ? 0 : options->divisions;
    Buffer text = {0};
    if (options->dec && text_load(options->dec, &text, &(Error){0}))
        count = blocks_declared_count(text.data);
    buffer_free(&text);
    Input input = {0};
    if (count == 0 && input_load(options, true, &input, error))
        count = input.firm.divisions.count;
    input_free(&input);
    return count;
}

bool input_is_rereadable(const Options *options)
{
    const char *paths[] = {options->subject, options->dec, options->data};
    for (int i = 0; i < LENGTH(paths); i++) {
        struct stat status;
        if (!paths[i] || stat(paths[i], &status) != 0)
            continue;
        bool inherited =
            strncmp(paths[i], "/dev/std", 8) == 0 || strncmp(paths[i], "/dev/fd/", 8) == 0;
        if (inherited || !(S_ISREG(status.st_mode) || S_ISDIR(status.st_mode)))
            return false;
    }
    return true;
}

bool input_announce(const Options *options, const Input *input, Error *error)
{
    if (!options->quiet)
        fputs(buffer_text(&input->notes), stderr);
    if (!options->write_dec)
        return true;
    Buffer text = {0};
    blocks_write_dec(&input->blocks, &input->model, &text);
    bool ok = file_write(options->write_dec, &text, error);
    buffer_free(&text);
    return ok;
}

void input_drop_whole(Input *input)
{
    split_free(input->split);
    input->split = NULL;
    blocks_free(&input->blocks);
    model_free(&input->model);
}

void input_free(Input *input)
{
    input_drop_whole(input);
    firm_free(&input->firm);
    buffer_free(&input->notes);
    free(input->folder);
}
