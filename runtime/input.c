#include "runtime/input.h"

#include "common/base/files.h"
#include "common/base/limits.h"
#include "common/base/memory.h"
#include "common/input/blocks/split.h"
#include "common/input/cuts/titles.h"
#include "common/input/firm/firm.h"
#include "common/input/firm/slips.h"
#include "common/input/formats/read.h"
#include "common/input/formats/text.h"
#include "common/model/serial.h"

/* A firm may be named by its folder or by its central.json. */
static bool names_firm(const char *subject)
{
    return path_is_folder(subject) || strcmp(path_base(subject), FIRM_FILE) == 0;
}

char *input_firm_folder(const char *subject)
{
    if (strcmp(path_base(subject), FIRM_FILE) != 0 || path_is_folder(subject))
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
    return options->input.dec || options->input.pattern || options->input.variables ||
           options->input.owner_of || options->divisions != UNSET;
}

typedef struct {
    const Options *options;
    Model model;
    Blocks blocks;
    Buffer *notes;
    Error *error;
    bool detected; /* hierplan found the blocks */
} Whole;

/* The shared rows include those that tie the copies of a linking column. */
static void note_cut(Whole *whole, int found)
{
    Split *split = split_create(&whole->model, &whole->blocks);
    Firm firm = split_firm(split);
    int shared = firm.model.rows.count;
    int ties = shared - blocks_shared_rows(&whole->blocks, &whole->model.program);
    buffer_printf(whole->notes, "found %d division%s and %d shared row%s among %d rows", found,
                  plural(found), shared, plural(shared), whole->model.program.row_count);
    if (ties > 0)
        buffer_printf(whole->notes, "; %d of them are new, and tie linking columns", ties);
    buffer_puts(whole->notes, "\n");
    firm_free(&firm);
    split_free(split);
}

static void detect(Whole *whole)
{
    const Options *options = whole->options;
    if (!blocks_detect(&whole->model, options_completed(options).divisions, &whole->blocks))
        warn(whole->error,
             "no process could be started for METIS, so a better cut may have been missed");
    int found = whole->blocks.names.count;
    if (found == 1 && options->divisions == UNSET)
        buffer_puts(
            whole->notes,
            "no cut of this model pays, so it is one division; --divisions N forces a cut\n");
    else
        note_cut(whole, found);
    if (found < options->divisions)
        warn(whole->error, "%s cannot be cut into %d divisions, so it has %d", options->subject,
             options->divisions, found);
}

static bool ask_for_owners(Whole *whole)
{
    const Names *variables = &whole->model.columns;
    int *owners = whole->blocks.of_column = NEW(int, variables->count);
    Names keys = {0};
    for (int j = 0; j < variables->count; j++) {
        const char *owner = whole->options->input.owner_of(whole->options->input.owner_context,
                                                           names_get(variables, j));
        owners[j] =
            owner && *owner ? blocks_find_or_add(&whole->blocks, &keys, word_of(owner)) : SHARED;
    }
    names_free(&keys);
    blocks_follow_columns(&whole->blocks, &whole->model);
    return (whole->blocks.names.count > 0 && whole->blocks.names.count <= MAX_DIVISIONS) ||
           fail(whole->error, STATUS_INPUT,
                "the variables have %d owners, where 1 to %d are needed", whole->blocks.names.count,
                MAX_DIVISIONS);
}

static bool find_blocks(Whole *whole)
{
    const Options *options = whole->options;
    if (options->input.dec)
        return blocks_read(options->input.dec, &whole->model, &whole->blocks, whole->error);
    if (options->input.pattern)
        return blocks_from_pattern(options->input.pattern, &whole->model, &whole->blocks,
                                   whole->error);
    if (options->input.owner_of)
        return ask_for_owners(whole);
    if (options->input.variables)
        return blocks_from_variables(options->input.variables, &whole->model, &whole->blocks,
                                     whole->error);
    detect(whole);
    whole->detected = true;
    return true;
}

static bool read_whole(Whole *whole)
{
    const Options *options = whole->options;
    Error *error = whole->error;
    ModelFile file = {options->subject, options->input.data};
    bool ok = model_file_load(&file, error),
         guide = ok && !file.mathprog && guide_recognise(file.text.data);
    if (guide)
        ok = gives_blocks(options)
                 ? fail_at(error, file.path, 0,
                           "a guide file gives its own blocks, so it takes no --dec, --pattern, "
                           "--variables or --divisions")
                 : guide_parse(file.path, file.text.data, &whole->model, &whole->blocks, error);
    else if (ok)
        ok = model_file_parse(&file, &whole->model, error);
    if (ok && path_has_ending(file.path, ".lp"))
        slips_in_variables(file.path, &whole->model, error);
    buffer_free(&file.text);
    return ok && (guide || find_blocks(whole));
}

void input_keep_part(Input *input, int division, Part part)
{
    while (input->part_count <= division)
        APPEND(input->parts, input->part_count, NULL);
    input->parts[division] = COPY(&part, 1);
}

void input_drop_part(Input *input, int division)
{
    if (input->parts[division])
        model_free(&input->parts[division]->model);
    free(input->parts[division]);
    input->parts[division] = NULL;
}

void input_cut(const Model *model, const Blocks *blocks, Input *input)
{
    Split *split = split_create(model, blocks);
    input->kind = INPUT_WHOLE;
    input->firm = split_firm(split);
    input->entries = model->program.entry_count + 1;
    for (int d = 0; d < blocks->names.count; d++)
        input_keep_part(input, d, split_part(split, d));
    int linking = split_linking_columns(split);
    if (linking > 0)
        buffer_printf(&input->notes,
                      "%d linking column%s copied into each block, and tied by pass-over rows\n",
                      linking, linking == 1 ? " is" : "s are");
    split_free(split);
}

static void keep_uncut(const Model *model, Budget budget, Input *input)
{
    Blocks one = {0};
    blocks_detect(model, 1, &one);
    input->budget = budget;
    input->uncut = NEW(Input, 1);
    input_cut(model, &one, input->uncut);
    blocks_free(&one);
}

static bool load_firm(const Options *options, Input *input, Error *error)
{
    if (gives_blocks(options) || options->input.data || options->input.write_dec)
        return fail_at(
            error, options->subject, 0,
            "a firm is split already, so it takes no --dec, --pattern, --variables, --divisions, "
            "--data or --write-dec");
    input->kind = INPUT_FOLDER;
    input->folder = input_firm_folder(options->subject);
    char *path = firm_central_path(input->folder);
    names_add(&input->sources, word_of(path));
    free(path);
    return firm_read(input->folder, &input->firm, error);
}

static void warn_of_new_names(const Blocks *blocks, Error *error)
{
    if (blocks->renamed.size > 0)
        warn(error, "some owners' names cannot name a folder, so in files and messages %s",
             blocks->renamed.data);
}

static void cut_whole(Whole *whole, Input *input)
{
    if (whole->options->input.write_dec)
        blocks_write_dec(&whole->blocks, &whole->model, &input->dec);
    warn_of_new_names(&whole->blocks, whole->error);
    input_cut(&whole->model, &whole->blocks, input);
    if (whole->detected)
        input->firm.titles = titles_find(input->parts, input->part_count);
    if (whole->blocks.budget.work > 0 && !whole->options->order)
        keep_uncut(&whole->model, whole->blocks.budget, input);
}

bool input_load(const Options *options, Input *input, Error *error)
{
    if (names_firm(options->subject))
        return load_firm(options, input, error);
    Whole whole = {options, .notes = &input->notes, .error = error};
    bool ok = read_whole(&whole);
    input->sources = names_copy(&whole.blocks.files);
    const char *named[] = {options->subject, options->input.dec, options->input.data};
    for (int i = 0; i < LENGTH(named); i++)
        if (named[i])
            names_add(&input->sources, word_of(named[i]));
    if (ok)
        cut_whole(&whole, input);
    blocks_free(&whole.blocks);
    model_free(&whole.model);
    return ok;
}

bool input_take_model(const Options *options, const Model *model, const Blocks *blocks,
                      Input *input, Error *error)
{
    Whole whole = {options, *model, .notes = &input->notes, .error = error};
    if (blocks->of_row && gives_blocks(options))
        return fail(error, STATUS_INPUT,
                    "the model has its owners, so it takes no --dec, --pattern, --variables or "
                    "--divisions");
    if (blocks->of_row) {
        warn_of_new_names(blocks, error);
        input_cut(model, blocks, input);
        return true;
    }
    whole.model.rows = names_copy(&model->rows); /* a look-up would change them */
    whole.model.columns = names_copy(&model->columns);
    bool ok = find_blocks(&whole);
    if (ok)
        cut_whole(&whole, input);
    blocks_free(&whole.blocks);
    names_free(&whole.model.rows);
    names_free(&whole.model.columns);
    return ok;
}

/* Where the central unit has a folder of its own, a file in the firm's root is nobody's. */
static void warn_of_stray_schedule(const Input *input, const char *own, Error *error)
{
    char *stray = path_resolve(input->folder, SCHEDULE_FILE);
    if (path_is_file(stray) && !(own && path_is_same(own, stray)))
        warn(error, "%s is not read; put each party's changes in its own folder", stray);
    free(stray);
}

bool input_load_schedule(Input *input, Error *error)
{
    if (!input->folder)
        return true;
    char *path = firm_schedule_beside(names_get(&input->sources, 0), error);
    warn_of_stray_schedule(input, path, error);
    Model *model = &input->firm.model;
    bool ok = !path || schedule_read(path, model, model->rows.count, &input->schedule, error);
    if (path)
        names_add(&input->schedule_files, word_of(path));
    free(path);
    return ok;
}

void input_pack(const Input *input, Buffer *serialised)
{
    serial_put_model(serialised, &input->firm.model);
    serial_put_names(serialised, &input->firm.divisions);
    serial_put_names(serialised, &input->firm.files);
    serial_put_names(serialised, &input->firm.titles);
    for (int d = 0; d < input->part_count; d++)
        serial_put_part(serialised, input->parts[d]);
    serial_put_names(serialised, &input->sources);
    SERIAL_PUT(serialised, input->entries);
    SERIAL_PUT(serialised, input->budget);
    if (input->uncut)
        input_pack(input->uncut, serialised);
}

void input_unpack(const char **at, Input *input)
{
    input->kind = INPUT_WHOLE;
    input->firm.model = serial_take_model(at);
    input->firm.divisions = serial_take_names(at);
    input->firm.files = serial_take_names(at);
    input->firm.titles = serial_take_names(at);
    for (int d = 0; d < input->firm.divisions.count; d++)
        input_keep_part(input, d, serial_take_part(at));
    input->sources = serial_take_names(at);
    SERIAL_TAKE(at, input->entries);
    SERIAL_TAKE(at, input->budget);
    if (input->budget.work > 0)
        input_unpack(at, input->uncut = NEW(Input, 1));
}

void input_free(Input *input)
{
    for (int d = 0; d < input->part_count; d++)
        input_drop_part(input, d);
    free((void *)input->parts);
    if (input->uncut)
        input_free(input->uncut);
    free(input->uncut);
    firm_free(&input->firm);
    schedule_free(&input->schedule);
    names_free(&input->sources);
    names_free(&input->schedule_files);
    buffer_free(&input->notes);
    buffer_free(&input->dec);
    free(input->folder);
    *input = (Input){0};
}

static Part hand_over(void *context, int division)
{
    Input *input = context;
    Part part = *input->parts[division];
    *input->parts[division] = (Part){0};
    return part;
}

bool input_save(Input *input, const char *folder, Error *error)
{
    return firm_write(folder, &input->firm, hand_over, input, error);
}
