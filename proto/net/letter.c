#include "proto/net/letter.h"

#include "common/base/memory.h"
#include "common/input/formats/text.h"

#include <sodium.h>

enum { LONGEST_BESIDE_KEY = 48 };

void letter_format(const json_t *json, Buffer *out)
{
    char *text = json_dumps(json, JSON_INDENT(1) | JSON_ENSURE_ASCII);
    if (!text)
        memory_run_out();
    bool in_text = false;
    for (const char *c = text; *c; c++) {
        if (*c == ' ' && in_text)
            buffer_puts(out, "\\u0020");
        else if (*c == ' ' && c[-1] == ':' && strcspn(c, "\n") > LONGEST_BESIDE_KEY)
            buffer_puts(out, "\n ");
        else
            buffer_add(out, c, 1);
        in_text ^= *c == '"';
        if (*c == '\\')
            buffer_add(out, ++c, 1);
    }
    buffer_puts(out, "\n");
    sodium_memzero(text, strlen(text));
    free(text);
}

static bool skip(const char **at, const char *text)
{
    bool is_there = strncmp(*at, text, strlen(text)) == 0;
    *at += is_there ? strlen(text) : 0;
    return is_there;
}

/* Joins the lines, and takes back the blanks and quotation marks of a word processor. */
static Buffer unwrap(const char *text)
{
    Buffer plain = {0};
    bool in_text = false;
    for (const char *at = text; *at;) {
        if (skip(&at, "\n") || skip(&at, "\r") || skip(&at, "=\n") || skip(&at, "=\r\n")) {
            at += strspn(at, "> \t");
        } else if (skip(&at, "\"") || skip(&at, "\u201c") || skip(&at, "\u201d")) {
            buffer_puts(&plain, "\"");
            in_text = !in_text;
        } else if (in_text || !skip(&at, "\u00a0")) {
            size_t size = *at == '\\' && at[1] == '"' ? 2 : 1;
            buffer_add(&plain, at, size);
            at += size;
        }
    }
    return plain;
}

/* A greeting may hold braces too, so each is tried. */
json_t *letter_read(const char *path, const char *mark, Error *error)
{
    enum { MOST_TRIES = 100 };
    Buffer text = {0};
    json_t *found = NULL;
    const char *start = text_load(path, &text, error) ? strchr(buffer_text(&text), '{') : NULL;
    for (int tries = 0; start && !found && tries < MOST_TRIES;
         tries++, start = strchr(start + 1, '{')) {
        Buffer plain = unwrap(start);
        json_t *json = json_loadb(plain.data, plain.size, JSON_DISABLE_EOF_CHECK, NULL);
        found = json_object_get(json, mark) ? json_incref(json) : NULL;
        json_decref(json);
        sodium_memzero(plain.data, plain.size);
        buffer_free(&plain);
    }
    buffer_free(&text);
    return found;
}
