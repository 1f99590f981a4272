#include "common/base/memory.h"
#include "common/base/inventory.h"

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

_Noreturn void memory_run_out(void)
{
    if (escape)
        longjmp(*escape, 1);
    fputs("hierplan: out of memory\n", stderr);
    _Exit(STATUS_INTERNAL);
}

static void *checked(void *block)
{
    if (!block)
        memory_run_out();
    return block;
}

void *memory_zeroed(size_t count, size_t size)
{
    void *block = checked(inventory_reserve() ? calloc(count ? count : 1, size) : NULL);
    inventory_add(block);
    return block;
}

void *memory_resize(void *block, size_t count, size_t size)
{
    if (!inventory_reserve())
        memory_run_out();
    inventory_remove(block);
    void *resized = reallocarray(block, count ? count : 1, size);
    inventory_add(resized ? resized : block);
    return checked(resized);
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
    if (length < 0 || !inventory_reserve())
        memory_run_out();
    inventory_add(text);
    return text;
}
