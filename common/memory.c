#include "common/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static _Thread_local jmp_buf *escape;

jmp_buf *memory_set_escape(jmp_buf *place)
{
    jmp_buf *before = escape;
    escape = place;
    return before;
}

static void *checked(void *block)
{
    if (!block && escape)
        longjmp(*escape, 1);
    if (!block) {
        fputs("hierplan: out of memory\n", stderr);
        _Exit(STATUS_INTERNAL);
    }
    return block;
}

void *memory_zeroed(size_t count, size_t size)
{
    return checked(calloc(count ? count : 1, size));
}

void *memory_resize(void *block, size_t count, size_t size)
{
    return checked(reallocarray(block, count ? count : 1, size));
}

void *memory_copy(const void *block, size_t count, size_t size)
{
    void *copy = memory_resize(NULL, count, size);
    if (count > 0)
        memcpy(copy, block, count * size);
    return copy;
}

char *string_copy(const char *text)
{
    return string_slice(text, strlen(text));
}

char *string_slice(const char *text, size_t length)
{
    char *copy = NEW(char, length + 1);
    if (length > 0)
        memcpy(copy, text, length);
    return copy;
}

char *string_format(const char *format, ...)
{
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    return checked(length < 0 ? NULL : text);
}
