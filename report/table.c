#include "report/table.h"

#include "common/base/memory.h"

#include <stdarg.h>
#include <stdio.h>

enum { PAGE_WIDTH = 100 };

void table_add(Table *table, const char *text)
{
    names_add(&table->cells, word_of(text));
}

void table_addf(Table *table, const char *format, ...)
{
    char text[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    table_add(table, text);
}

void table_add_all(Table *table, const char *const texts[])
{
    for (; *texts; texts++)
        table_add(table, *texts);
}

/* In characters, not bytes. */
static int width_of(const char *text)
{
    int width = 0;
    for (; *text; text++)
        width += (*text & 0xc0) != 0x80;
    return width;
}

void table_print(Table *table, Buffer *out)
{
    int columns = (int)strlen(table->align), *widths = NEW(int, columns);
    for (int c = 0; c < table->cells.count; c++) {
        int width = width_of(names_get(&table->cells, c));
        widths[c % columns] = width > widths[c % columns] ? width : widths[c % columns];
    }
    for (int c = 0; c < table->cells.count; c++) {
        const char *text = names_get(&table->cells, c);
        int gap = widths[c % columns] - width_of(text);
        bool right = table->align[c % columns] == 'r';
        buffer_printf(out, "  %*s%s%*s", right ? gap : 0, "", text, right ? 0 : gap, "");
        if (c % columns < columns - 1)
            continue;
        while (out->size > 0 && out->data[out->size - 1] == ' ')
            out->size--;
        buffer_puts(out, "\n");
    }
    free(widths);
    names_free(&table->cells);
}

static void add_csv_text(const char *text, Buffer *out)
{
    bool guarded = text[0] != '\0' && strchr("=+-@\t\r'", text[0]);
    bool quoted = strpbrk(text, ",\"\n\r") != NULL;
    buffer_printf(out, "%s%s", quoted ? "\"" : "", guarded ? "'" : "");
    for (; *text; text++)
        buffer_add(out, *text == '"' ? "\"\"" : text, *text == '"' ? 2 : 1);
    buffer_puts(out, quoted ? "\"" : "");
}

void table_csv(Table *table, Buffer *out)
{
    int columns = (int)strlen(table->align);
    for (int c = 0; c < table->cells.count; c++) {
        if (table->align[c % columns] == 'r')
            buffer_puts(out, names_get(&table->cells, c));
        else
            add_csv_text(names_get(&table->cells, c), out);
        buffer_puts(out, c % columns < columns - 1 ? "," : "\n");
    }
    names_free(&table->cells);
}

void table_markdown(Table *table, Buffer *out)
{
    int columns = (int)strlen(table->align);
    for (int c = 0; c < table->cells.count; c++) {
        buffer_puts(out, "| ");
        for (const char *text = names_get(&table->cells, c); *text; text++)
            buffer_printf(out, "%s%c", strchr("|\\*_`<[", *text) ? "\\" : "", *text);
        buffer_puts(out, c % columns < columns - 1 ? " " : " |\n");
        for (int k = 0; c == columns - 1 && k < columns; k++)
            buffer_printf(out, "|%s%s", table->align[k] == 'r' ? "--:" : "---",
                          k == c ? "|\n" : "");
    }
    names_free(&table->cells);
}

void table_latex(Table *table, Buffer *out)
{
    int columns = (int)strlen(table->align);
    buffer_printf(out, "\\begin{tabular}{%s}\n\\hline\n", table->align);
    for (int c = 0; c < table->cells.count; c++) {
        for (const char *text = names_get(&table->cells, c); *text; text++)
            if (strchr("\\^~<>|[*", *text))
                buffer_printf(out, "\\texttt{\\char%d}", *text);
            else
                buffer_printf(out, "%s%c", strchr("&%$#_{}", *text) ? "\\" : "", *text);
        buffer_puts(out, c % columns < columns - 1 ? " & " : " \\\\\n");
        buffer_puts(out, c == columns - 1 ? "\\hline\n" : "");
    }
    buffer_puts(out, "\\hline\n\\end{tabular}\n");
    names_free(&table->cells);
}

void print_wrapped(const char *lead, const char *text, Buffer *out)
{
    int indent = width_of(lead), column = indent;
    buffer_puts(out, lead);
    for (text += strspn(text, " "); *text; text += strspn(text, " ")) {
        int length = (int)strcspn(text, " ");
        if (column > indent && column + 1 + length > PAGE_WIDTH) {
            buffer_printf(out, "\n%*s", indent, "");
            column = indent;
        }
        buffer_printf(out, "%s%.*s", column > indent ? " " : "", length, text);
        column += length + (column > indent);
        text += length;
    }
    buffer_puts(out, "\n");
}
