/* Blocks for a model whose row names carry the division. */
#include "common/blocks/blocks.h"
#include "common/firm/firm.h"
#include "common/limits.h"
#include "common/memory.h"

#include <regex.h>

/* The key names the division if it can name a folder, and no other differs from it just in case. */
static void name_division(Blocks *blocks, Word key)
{
    char *name = string_slice(key.at, (size_t)key.length);
    bool usable = !firm_name_problem(name) && names_find_any_case(&blocks->names, key) < 0;
    char *fallback = string_format("block%d", blocks->names.count + 1);
    names_add_unique(&blocks->names, usable ? name : fallback, NULL);
    free(fallback);
    free(name);
}

static void match_rows(const regex_t *expression, const Model *model, Blocks *blocks)
{
    Names keys = {0};
    for (int i = 0; i < model->rows.count; i++) {
        const char *name = names_get(&model->rows, i);
        regmatch_t matches[2];
        if (range_is_free(model->program.rows[i]) || regexec(expression, name, 2, matches, 0) != 0)
            continue;
        regmatch_t match = matches[expression->re_nsub > 0];
        if (match.rm_eo <= match.rm_so)
            continue;
        Word key = {name + match.rm_so, (int)(match.rm_eo - match.rm_so)};
        if ((blocks->of_row[i] = names_find(&keys, key)) < 0) {
            blocks->of_row[i] = names_add(&keys, key);
            name_division(blocks, key);
        }
    }
    names_free(&keys);
}

bool blocks_from_pattern(const char *pattern, const Model *model, Blocks *blocks, Error *error)
{
    regex_t expression;
    int code = regcomp(&expression, pattern, REG_EXTENDED);
    if (code != 0) {
        char cause[200];
        regerror(code, &expression, cause, sizeof cause);
        return fail(error, STATUS_INPUT, "--pattern %s: %s", pattern, cause);
    }
    blocks_init(blocks, model);
    match_rows(&expression, model, blocks);
    regfree(&expression);
    if (blocks->names.count > MAX_DIVISIONS)
        return fail(error, STATUS_INPUT, "--pattern %s gives more than the limit of %d divisions",
                    pattern, MAX_DIVISIONS);
    return blocks->names.count > 0 ||
           fail(error, STATUS_INPUT, "--pattern %s matches no row's name", pattern);
}
