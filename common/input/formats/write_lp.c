/* The writer of the LP format. */
#include "common/base/number.h"
#include "common/input/formats/lp_tokens.h"
#include "common/input/formats/write.h"

#include <ctype.h>

enum { LINE_WIDTH = 78 };

/* Other readers, such as glpsol, take fewer names than ours. */
static bool is_portable(const char *name)
{
    size_t length = 0;
    while (isalnum((unsigned char)name[length]) ||
           (name[length] && strchr("!\"#$%&()/,.;?@_`'{}|~", name[length])))
        length++;
    return name[length] == '\0' && !isdigit((unsigned char)name[0]) && name[0] != '.';
}

static bool is_two_sided(Range range)
{
    return isfinite(range.lower) && isfinite(range.upper) && range.lower != range.upper;
}

bool model_fits_lp(const Model *model)
{
    for (int j = 0; j < model->columns.count; j++) {
        const char *name = names_get(&model->columns, j);
        if (!lp_is_variable_name(name) || !is_portable(name))
            return false;
    }
    for (int i = 0; i < model->rows.count; i++) {
        const char *name = names_get(&model->rows, i);
        if (!lp_is_row_name(name) || !is_portable(name) || is_two_sided(model->program.rows[i]))
            return false;
    }
    return model->columns.count > 0 && model->rows.count > 0;
}

static void write_term(Buffer *out, size_t *line_start, double value, const char *name)
{
    if (out->size - *line_start + strlen(name) > LINE_WIDTH - 12) {
        *line_start = out->size;
        buffer_puts(out, "\n  ");
    }
    buffer_puts(out, value < 0 ? " -" : " +");
    if (fabs(value) != 1 || !*name)
        buffer_printf(out, " %s", number_exact(fabs(value)).text);
    if (*name)
        buffer_printf(out, " %s", name);
}

/* Every column is named here, even at no cost, so that the columns keep their order. */
static void write_objective(const Model *model, Buffer *out)
{
    buffer_puts(out, model->maximise ? "Maximize\n" : "Minimize\n");
    size_t line_start = out->size;
    buffer_puts(out, " objective:");
    for (int j = 0; j < model->columns.count; j++)
        write_term(out, &line_start, model->program.columns[j].cost, names_get(&model->columns, j));
    if (model->constant != 0)
        write_term(out, &line_start, model->constant, "");
    buffer_puts(out, "\n");
}

static void write_row(const Model *model, int i, Sparse terms, Buffer *out)
{
    Range range = model->program.rows[i];
    bool two_sided = is_two_sided(range);
    size_t line_start = out->size;
    buffer_printf(out, " %s:", names_get(&model->rows, i));
    if (two_sided)
        buffer_printf(out, " %s <=", number_exact(range.lower).text);
    FOR_ENTRIES (e, terms)
        write_term(out, &line_start, e->value, names_get(&model->columns, e->index));
    if (terms.count == 0 && (two_sided || model->columns.count > 0))
        write_term(out, &line_start, 0, model->columns.count ? names_get(&model->columns, 0) : "");
    if (range.lower == range.upper)
        buffer_printf(out, " = %s\n", number_exact(range.lower).text);
    else if (isfinite(range.upper))
        buffer_printf(out, " <= %s\n", number_exact(range.upper).text);
    else
        buffer_printf(out, " >= %s\n",
                      isfinite(range.lower) ? number_exact(range.lower).text : "-1e30");
}

static void write_bound(const char *name, Range range, Buffer *out)
{
    if (range_is_free(range))
        buffer_printf(out, " %s free\n", name);
    else if (range.lower == range.upper)
        buffer_printf(out, " %s = %s\n", name, number_exact(range.lower).text);
    else if (isinf(range.upper))
        buffer_printf(out, " %s >= %s\n", name, number_exact(range.lower).text);
    else
        buffer_printf(out, " %s <= %s <= %s\n", number_exact(range.lower).text, name,
                      number_exact(range.upper).text);
}

void model_write_lp(const Model *model, Buffer *out)
{
    write_objective(model, out);
    buffer_puts(out, "Subject To\n");
    Program rows = program_transpose(&model->program);
    for (int i = 0; i < model->rows.count; i++)
        write_row(model, i, program_column(&rows, i), out);
    program_free(&rows);
    const char *heading = "Bounds\n";
    for (int j = 0; j < model->columns.count; j++) {
        Range range = model->program.columns[j].range;
        if (range.lower == 0 && isinf(range.upper))
            continue;
        buffer_puts(out, heading);
        heading = "";
        write_bound(names_get(&model->columns, j), range, out);
    }
    buffer_puts(out, "End\n");
}
