/* A growing run of bytes, always followed by a NUL so that text can be read as a string. */
#pragma once

#include "common/base/error.h"

#include <stddef.h>

typedef struct {
    char *data;
    size_t size, capacity;
} Buffer;

/* Makes room for `extra` more bytes and returns where they go. */
char *buffer_reserve(Buffer *buffer, size_t extra);
void buffer_add(Buffer *buffer, const void *bytes, size_t size);
void buffer_puts(Buffer *buffer, const char *text);
void buffer_printf(Buffer *buffer, const char *format, ...) PRINTF_LIKE(2);
/* Adds item `index` of a list of `count` to "a, b and c", which stops at `most` items. */
void buffer_list_item(Buffer *buffer, const char *item, int index, int count, int most);
const char *buffer_text(const Buffer *buffer);
void buffer_free(Buffer *buffer);

/* The ending of a noun for so many. */
static inline const char *plural(int count)
{
    return count == 1 ? "" : "s";
}
