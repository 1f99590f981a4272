/* hierplan check. It is for one who holds the whole firm, and no party of a run. */
#include "cli/commands/commands.h"
#include "cli/console.h"
#include "cli/loading.h"
#include "common/base/files.h"
#include "common/base/memory.h"
#include "common/base/suggest.h"
#include "common/input/firm/firm.h"
#include "common/input/firm/slips.h"
#include "report/survey.h"

static bool check_resources(const char *path, Firm *firm, const Part *part, int *sides,
                            Error *error)
{
    Labels own = slips_sides(&part->model.program, part->private_rows);
    bool *named = NEW(bool, firm->model.rows.count);
    for (int i = part->private_rows; error->status == STATUS_OK && i < part->model.rows.count;
         i++) {
        const char *name = names_get(&part->model.rows, i);
        int row = names_find_any_case(&firm->model.rows, word_of(name));
        if (row < 0 || named[row]) {
            slips_refuse_resource(path, part, i, row >= 0,
                                  row < 0 ? suggest_name(name, &firm->model.rows) : NULL, error);
        } else {
            named[row] = true;
            sides[row] |= SIDE_NAMES | labels_at(&own, i - part->private_rows);
        }
    }
    free(named);
    labels_free(&own);
    return error->status == STATUS_OK;
}

static bool check_schedule(const char *model, Input *input, Part *part, Error *error)
{
    char *path = firm_schedule_path(input->folder, model, error);
    Schedule schedule = {0};
    bool ok = !path || schedule_read(path, &part->model, part->private_rows, &schedule, error);
    if (path)
        names_add(&input->schedule_files, word_of(path));
    schedule_free(&schedule);
    free(path);
    return ok;
}

static bool read_divisions(Input *input, Error *error)
{
    Firm *firm = &input->firm;
    int *sides = NEW(int, firm->model.rows.count);
    bool ok = input_load_schedule(input, error);
    for (int d = 0; ok && d < firm->divisions.count; d++) {
        char *path = path_resolve(input->folder, names_get(&firm->files, d));
        input_keep_part(input, d, (Part){0});
        Part *part = input->parts[d];
        ok = part_read(path, part, error) &&
             part_check_sense(path, part, names_get(&firm->divisions, d), firm->model.maximise,
                              error) &&
             check_resources(path, firm, part, sides, error) &&
             check_schedule(path, input, part, error);
        for (int i = 0; ok && i < part->private_rows; i++)
            if (names_find_any_case(&firm->model.rows, word_of(names_get(&part->model.rows, i))) >=
                0)
                slips_warn_of_name(path, part, i, error);
        console_warnings(error);
        free(path);
    }
    if (ok)
        slips_in_firm(names_get(&input->sources, 0), firm, sides, error);
    free(sides);
    return ok;
}

Status command_check(const Options *options, Buffer *output, Error *error)
{
    Input input = {0};
    if (load_input(options, &(Names){0}, &input, error) &&
        (!input.folder || read_divisions(&input, error))) {
        json_t *survey = survey_json(&input.firm, input.parts);
        if (options->sealed)
            survey_add_lone_rows(survey, &input.firm, input.parts);
        json_t *files = json_array();
        for (int i = 0; i < input.schedule_files.count; i++)
            json_array_append_new(files, json_string(names_get(&input.schedule_files, i)));
        json_put(survey, "period_files", files);
        if (options->output.json)
            json_print(survey, 2, output);
        else
            survey_print(survey, output);
        for (int i = 0; !options->output.json && i < input.schedule_files.count; i++)
            buffer_printf(output, "Changes by period: %s\n", names_get(&input.schedule_files, i));
        json_decref(survey);
    }
    input_free(&input);
    return error->status;
}
