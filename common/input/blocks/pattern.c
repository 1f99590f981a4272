/* Blocks for a model whose row names carry the division. */
#include "common/base/limits.h"
#include "common/base/memory.h"
#include "common/input/blocks/blocks.h"
#include "common/input/firm/firm.h"

#include <regex.h>

enum { MOST_GROUPS = 32 };

/* Adds the POSIX form of \d, \w, \s or their capitals. False for any other letter. */
static bool add_class(Buffer *out, char letter, bool in_brackets)
{
    static const char letters[] = "dwsDWS";
    static const char *const classes[] = {"0-9", "[:alnum:]_", "[:space:]"};
    const char *found = letter ? strchr(letters, letter) : NULL;
    if (!found)
        return false;
    bool negated = found - letters >= LENGTH(classes);
    const char *members = classes[(found - letters) % LENGTH(classes)];
    if (!in_brackets)
        buffer_printf(out, "[%s%s]", negated ? "^" : "", members);
    else if (!negated)
        buffer_puts(out, members);
    return !in_brackets || !negated;
}

/* People write the patterns of Perl and Python. POSIX has no group that does not capture, so the
 * number of the first that the user meant to capture is returned, or 0. */
static int translate(const char *pattern, Buffer *out)
{
    int groups = 0, first = 0;
    bool in_brackets = false;
    for (const char *c = pattern; *c; c++) {
        if (*c == '\\' && add_class(out, c[1], in_brackets)) {
            c++;
            continue;
        }
        buffer_add(out, c, 1);
        if (*c == '\\' && c[1] && !in_brackets) {
            buffer_add(out, ++c, 1);
        } else if (*c == '[' || *c == ']') {
            in_brackets = *c == '[';
        } else if (*c == '(' && !in_brackets) {
            groups++;
            if (strncmp(c, "(?:", 3) == 0)
                c += 2;
            else if (first == 0 && groups < MOST_GROUPS)
                first = groups;
        }
    }
    return first;
}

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

static void match_rows(const regex_t *expression, int group, const Model *model, Blocks *blocks)
{
    Names keys = {0};
    for (int i = 0; i < model->rows.count; i++) {
        const char *name = names_get(&model->rows, i);
        regmatch_t matches[MOST_GROUPS];
        if (range_is_free(model->program.rows[i]) ||
            regexec(expression, name, MOST_GROUPS, matches, 0) != 0)
            continue;
        regmatch_t match = matches[group];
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
    Buffer posix = {0};
    int group = translate(pattern, &posix);
    int code = regcomp(&expression, buffer_text(&posix), REG_EXTENDED);
    buffer_free(&posix);
    if (code != 0) {
        char cause[200];
        regerror(code, &expression, cause, sizeof cause);
        return fail(error, STATUS_INPUT, "--pattern %s: %s", pattern, cause);
    }
    blocks_init(blocks, model);
    match_rows(&expression, group, model, blocks);
    regfree(&expression);
    if (blocks->names.count > MAX_DIVISIONS)
        return fail(error, STATUS_INPUT, "--pattern %s gives more than the limit of %d divisions",
                    pattern, MAX_DIVISIONS);
    if (blocks->names.count == 1)
        warn(error,
             "--pattern %s makes a single division; its first group should match the part of a "
             "row's name that differs between divisions",
             pattern);
    return blocks->names.count > 0 ||
           fail(error, STATUS_INPUT, "--pattern %s matches no row's name", pattern);
}
