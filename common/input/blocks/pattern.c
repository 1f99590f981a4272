/* Blocks for a model whose names of rows, or of variables, carry the division. */
#include "common/base/limits.h"
#include "common/base/memory.h"
#include "common/input/blocks/blocks.h"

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

/* What a pattern is matched against. */
typedef struct {
    const char *option, *kind;
    const Names *names;
    const Range *rows; /* their limits, if they are rows */
    int *owners;       /* to fill in */
} Listing;

static void match_names(const regex_t *expression, int group, Listing listing, Blocks *blocks)
{
    Names keys = {0};
    for (int i = 0; i < listing.names->count; i++) {
        const char *name = names_get(listing.names, i);
        regmatch_t matches[MOST_GROUPS];
        listing.owners[i] = SHARED;
        if ((listing.rows && range_is_free(listing.rows[i])) ||
            regexec(expression, name, MOST_GROUPS, matches, 0) != 0)
            continue;
        regmatch_t match = matches[group];
        if (match.rm_eo <= match.rm_so)
            continue;
        Word key = {name + match.rm_so, (int)(match.rm_eo - match.rm_so)};
        listing.owners[i] = blocks_find_or_add(blocks, &keys, key);
    }
    names_free(&keys);
}

/* Whether a name is the prefix and a number, as a modelling tool makes them up. */
static bool is_numbered(const char *name, const char *prefix)
{
    if (strncmp(name, prefix, strlen(prefix)) != 0)
        return false;
    const char *number = name + strlen(prefix);
    size_t digits = strspn(number, "0123456789");
    return digits > 0 && strspn(number + digits, "_") == strlen(number + digits);
}

static const char *advise_on_names(const char *first)
{
    if (strcmp(first, "c0") == 0 || strcmp(first, "x0") == 0)
        return ". If linopy or PyPSA wrote the file, explicit_coordinate_names=True gives real "
               "names";
    bool is_pyomos =
        first[0] != '\0' && first[1] == '_' && strlen(first) > 4 && is_numbered(first + 4, "x");
    if (is_pyomos || is_numbered(first, "x"))
        return ". If Pyomo wrote the file, symbolic_solver_labels=True gives real names";
    return "";
}

static bool refuse_idle_pattern(const char *pattern, Listing listing, Error *error)
{
    enum { MOST_SHOWN = 4 };
    Buffer shown = {0};
    names_list(listing.names, MOST_SHOWN, &shown);
    error_set(error, STATUS_INPUT, "%s %s matches no %s's name; the names are %s%s", listing.option,
              pattern, listing.kind, shown.size > 0 ? shown.data : "none",
              listing.names->count > 0 ? advise_on_names(names_get(listing.names, 0)) : "");
    buffer_free(&shown);
    return false;
}

static bool apply_pattern(const char *pattern, Listing listing, Blocks *blocks, Error *error)
{
    regex_t expression;
    Buffer posix = {0};
    int group = translate(pattern, &posix);
    int code = regcomp(&expression, buffer_text(&posix), REG_EXTENDED);
    buffer_free(&posix);
    if (code != 0) {
        char cause[200];
        regerror(code, &expression, cause, sizeof cause);
        return fail(error, STATUS_INPUT, "%s %s: %s", listing.option, pattern, cause);
    }
    match_names(&expression, group, listing, blocks);
    regfree(&expression);
    if (blocks->names.count > MAX_DIVISIONS)
        return fail(error, STATUS_INPUT, "%s %s gives more than the limit of %d divisions",
                    listing.option, pattern, MAX_DIVISIONS);
    if (blocks->names.count == 1)
        warn(error,
             "%s %s makes a single division; its first group should match the part of a "
             "%s's name that differs between divisions",
             listing.option, pattern, listing.kind);
    return blocks->names.count > 0 || refuse_idle_pattern(pattern, listing, error);
}

bool blocks_from_pattern(const char *pattern, const Model *model, Blocks *blocks, Error *error)
{
    blocks_init(blocks, model);
    Listing rows = {.option = "--pattern",
                    .kind = "row",
                    .names = &model->rows,
                    .rows = model->program.rows,
                    .owners = blocks->of_row};
    return apply_pattern(pattern, rows, blocks, error);
}

bool blocks_from_variables(const char *pattern, const Model *model, Blocks *blocks, Error *error)
{
    blocks->of_column = NEW(int, model->columns.count);
    Listing columns = {.option = "--variables",
                       .kind = "variable",
                       .names = &model->columns,
                       .owners = blocks->of_column};
    if (!apply_pattern(pattern, columns, blocks, error))
        return false;
    blocks_follow_columns(blocks, model);
    return true;
}
