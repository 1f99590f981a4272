#include "common/base/buffer.h"

#include "common/base/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

char *buffer_reserve(Buffer *buffer, size_t extra)
{
    if (!buffer->data || buffer->size + extra >= buffer->capacity) {
        buffer->capacity = buffer->size + buffer->size / 2 + extra + 64;
        buffer->data = memory_resize(buffer->data, buffer->capacity, 1);
    }
    return buffer->data + buffer->size;
}

void buffer_add(Buffer *buffer, const void *bytes, size_t size)
{
    char *end = buffer_reserve(buffer, size);
    if (size > 0)
        memcpy(end, bytes, size);
    end[size] = '\0';
    buffer->size += size;
}

void buffer_puts(Buffer *buffer, const char *text)
{
    buffer_add(buffer, text, strlen(text));
}

void buffer_printf(Buffer *buffer, const char *format, ...)
{
    for (size_t room = 128;;) {
        va_list arguments;
        va_start(arguments, format);
        int length = vsnprintf(buffer_reserve(buffer, room), room + 1, format, arguments);
        va_end(arguments);
        size_t needed = length < 0 ? 0 : (size_t)length;
        if (needed <= room) {
            buffer->size += needed;
            return;
        }
        room = needed;
    }
}

void buffer_list_item(Buffer *buffer, const char *item, int index, int count, int most)
{
    if (index == most)
        buffer_printf(buffer, " and %d more", count - most);
    if (index >= most)
        return;
    if (index > 0)
        buffer_puts(buffer, index == count - 1 ? " and " : ", ");
    buffer_puts(buffer, item);
}

const char *buffer_text(const Buffer *buffer)
{
    return buffer->data ? buffer->data : "";
}

void buffer_free(Buffer *buffer)
{
    free(buffer->data);
    *buffer = (Buffer){0};
}
