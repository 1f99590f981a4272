/* The one way in for text files. Whatever their compression, encoding and line ends, readers see
 * UTF-8 with "\n", no control character but the tab, and a NUL at the end. */
#pragma once

#include "common/base/names.h"

/* The caller frees the text in any case. */
bool text_load(const char *path, Buffer *text, Error *error);
/* What text_load does after decompression, in place. */
bool text_decode(const char *path, Buffer *text, Error *error);
/* The two halves of that. With `has_strings`, what stands in quotes is left as it is. */
bool text_to_utf8(const char *path, Buffer *text, Error *error);
bool text_normalise(const char *path, Buffer *text, bool has_strings, Error *error);
bool text_is_utf8(const char *bytes, size_t size);
/* A byte that is no part of a UTF-8 character is taken for Latin-1. */
void text_add_as_utf8(Buffer *out, Word bytes);

/* Walks a text line by line. */
typedef struct {
    const char *next;
    int number; /* of the line last returned */
} Lines;

bool lines_next(Lines *lines, Word *line);

static inline bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

/* Takes the first blank-separated word off `rest`. It is empty when none is left. */
Word word_take(Word *rest);
Word word_trim(Word word);
