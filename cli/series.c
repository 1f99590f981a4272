#include "cli/series.h"

#include "cli/loading.h"
#include "common/base/files.h"
#include "common/base/limits.h"
#include "common/base/memory.h"
#include "common/base/number.h"
#include "proto/transport_mpi.h"

#include <errno.h>
#include <limits.h>
#include <unistd.h>

/* Takes what stands before the separator, and the separator. */
static Word take_until(Word *rest, char separator)
{
    const char *end = memchr(rest->at, separator, (size_t)rest->length);
    Word item = {rest->at, end ? (int)(end - rest->at) : rest->length};
    int taken = item.length + (end != NULL);
    *rest = (Word){rest->at + taken, rest->length - taken};
    return item;
}

static bool list_family(const Options *options, Series *series, Error *error)
{
    if (options->subject_count > 1)
        return fail(error, STATUS_INPUT, "--sizes and --seeds are for one family");
    if (!(series->family = family_find(options->subject, error)))
        return false;
    for (Word sizes = word_of(options->study.sizes ? options->study.sizes : "4");
         sizes.length > 0;) {
        Word size = take_until(&sizes, ','), divisions = take_until(&size, 'x');
        Recipe recipe = {.size = 10};
        if (!number_parse_count(divisions, MAX_DIVISIONS, &recipe.divisions) ||
            (size.length > 0 && !number_parse_count(size, 100000, &recipe.size)) ||
            recipe.divisions == 0 || recipe.size == 0)
            return fail(error, STATUS_INPUT,
                        "--sizes needs a list such as 10,100 or 10x30,100x30, not \"%.200s\"",
                        options->study.sizes);
        for (Word seeds = word_of(options->study.seeds ? options->study.seeds : "1");
             seeds.length > 0;) {
            if (!number_parse_count(take_until(&seeds, ','), INT_MAX, &recipe.seed))
                return fail(error, STATUS_INPUT,
                            "--seeds needs a list such as 1,2,3, not \"%.200s\"",
                            options->study.seeds);
            if (!recipe_check(&recipe, error))
                return false;
            char *name = string_format("%s-%d-%d-%d", series->family->name, recipe.divisions,
                                       recipe.size, recipe.seed);
            GROW(series->recipes, series->names.count);
            series->recipes[names_add(&series->names, word_of(name))] = recipe;
            names_add(&series->blocks, word_of(""));
            free(name);
        }
    }
    return true;
}

bool series_list(const Options *options, Series *series, Error *error)
{
    if (options->study.sizes || options->study.seeds)
        return list_family(options, series, error);
    bool looks =
        options->subject_count > 1 && !options->input.pattern && options->divisions == UNSET;
    for (int s = 0; s < options->subject_count; s++) {
        const char *path = options->subjects[s], *base = path_base(path);
        if (options->subject_count > 1 && mpi_launched_rank() == 0 && access(path, R_OK) != 0)
            return fail_at(error, path, 0, "cannot read: %s", strerror(errno));
        char *dec = string_format("%.*s.dec", (int)(base - path) + (int)strcspn(base, "."), path);
        names_add(&series->names, word_of(path));
        names_add(&series->blocks,
                  word_of(looks && path_is_file(path) && path_is_file(dec) ? dec : ""));
        free(dec);
    }
    return true;
}

Options series_options(const Series *series, const Options *options, int model)
{
    Options own = *options;
    own.subject = names_get(&series->names, model);
    own.input.dec =
        *names_get(&series->blocks, model) ? names_get(&series->blocks, model) : options->input.dec;
    return own;
}

bool series_load(const Series *series, const Options *options, int model, Input *input,
                 Error *error)
{
    Options own = series_options(series, options, model);
    if (!series->family)
        return load_input(&own, &(Names){0}, input, error);
    *input = (Input){INPUT_WHOLE, .firm = family_firm(series->family, &series->recipes[model]),
                     .entries = 1};
    for (int d = 0; d < input->firm.divisions.count; d++) {
        input_keep_part(input, d, series->family->make_part(&series->recipes[model], d));
        input->entries += input->parts[d]->model.program.entry_count;
    }
    return true;
}

void series_free(Series *series)
{
    free(series->recipes);
    names_free(&series->names);
    names_free(&series->blocks);
}
