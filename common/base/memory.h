/* Allocation that never returns without memory. It takes the thread's escape if there is one, and
 * else ends the process with a message and status 1. */
#pragma once

#include "common/base/error.h"

#include <setjmp.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

/* Sets the escape, which may be NULL, and returns the one before. */
jmp_buf *memory_set_escape(jmp_buf *place);

/* For memory that another library could not get. */
_Noreturn void memory_run_out(void);

void *memory_zeroed(size_t count, size_t size) __attribute__((returns_nonnull));
void *memory_resize(void *block, size_t count, size_t size) __attribute__((returns_nonnull));
void *memory_copy(const void *block, size_t count, size_t size) __attribute__((returns_nonnull));

/* Returns the array with room for element `count`. An array that only ever grows through this
 * function needs no capacity field: it doubles whenever `count` is a power of two. */
static inline void *memory_grow(void *array, size_t count, size_t size)
{
    enum { FIRST = 4 };
    if (!array)
        return memory_resize(NULL, FIRST, size);
    bool full = count >= FIRST && (count & (count - 1)) == 0;
    return full ? memory_resize(array, 2 * count, size) : array;
}

#define NEW(Type, count) ((Type *)memory_zeroed((size_t)(count), sizeof(Type)))
#define COPY(array, count) memory_copy(array, (size_t)(count), sizeof *(array))
/* NOLINTBEGIN(bugprone-sizeof-expression): an array may hold pointers */
#define GROW(array, count) ((array) = memory_grow(array, (size_t)(count), sizeof *(array)))
#define APPEND(array, count, ...) (GROW(array, count), (array)[(count)++] = (__VA_ARGS__))
#define LENGTH(array) ((int)(sizeof(array) / sizeof *(array)))
/* NOLINTEND(bugprone-sizeof-expression) */

/* The caller frees these strings. */
char *string_copy(const char *text);
char *string_slice(const char *text, size_t length);
char *string_format(const char *format, ...) PRINTF_LIKE(1);
