/* Tables, as aligned text, CSV, Markdown or LaTeX. */
#pragma once

#include "common/base/names.h"

typedef struct {
    const char *align; /* one letter a column: l for text, r for numbers */
    Names cells;       /* row by row, the headings first */
} Table;

void table_add(Table *table, const char *text);
void table_addf(Table *table, const char *format, ...) PRINTF_LIKE(2);
/* Adds the items of a NULL-ended list. */
void table_add_all(Table *table, const char *const texts[]);
#define TABLE_ADD(table, ...) table_add_all(table, (const char *const[]){__VA_ARGS__, NULL})

/* Each frees the table. In CSV, text that a spreadsheet would run as a formula
 * gets an apostrophe. */
void table_print(Table *table, Buffer *out);
void table_csv(Table *table, Buffer *out);
void table_markdown(Table *table, Buffer *out);
void table_latex(Table *table, Buffer *out);

/* Adds a paragraph, wrapped at 100 columns. `lead` starts it, and later lines are
 * indented as far. */
void print_wrapped(const char *lead, const char *text, Buffer *out);
