#include "common/model/spelling.h"

#include "common/base/memory.h"

#include <utf8proc.h>

char *spell_without_blanks(const char *name)
{
    char *plain = string_copy(name);
    for (char *c = plain; (c = strchr(c, ' '));)
        *c = '_';
    return plain;
}

/* The compatibility form also makes a plain blank of a no-break one. The caller frees the result.
 */
static char *plain_spelling(const char *name)
{
    utf8proc_option_t form =
        UTF8PROC_NULLTERM | UTF8PROC_STABLE | UTF8PROC_COMPOSE | UTF8PROC_COMPAT;
    const utf8proc_uint8_t *bytes = (const utf8proc_uint8_t *)name;
    utf8proc_ssize_t length = utf8proc_decompose(bytes, 0, NULL, 0, form);
    if (length < 0)
        return spell_without_blanks(name);
    utf8proc_int32_t *text = NEW(utf8proc_int32_t, length + 1);
    utf8proc_decompose(bytes, 0, text, length, form);
    utf8proc_reencode(text, length, form);
    char *plain = spell_without_blanks((const char *)text);
    free(text);
    return plain;
}

int firm_find_resource(Firm *firm, const char *name)
{
    Names *rows = &firm->model.rows;
    int row = names_find_any_case(rows, word_of(name));
    if (row >= 0)
        return row;
    for (int i = firm->spellings.count; i < rows->count; i++) {
        char *plain = plain_spelling(names_get(rows, i));
        names_add(&firm->spellings, word_of(plain));
        free(plain);
    }
    char *plain = plain_spelling(name);
    int matches = 0;
    for (int i = 0; i < rows->count; i++) {
        if (strcmp(names_get(&firm->spellings, i), plain) == 0) {
            row = i;
            matches++;
        }
    }
    free(plain);
    return matches == 1 ? row : -1;
}
