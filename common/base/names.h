/* Lists of names, with look-up in constant time. */
#pragma once

#include "common/base/buffer.h"

#include <string.h>

/* A piece of a longer text. */
typedef struct {
    const char *at;
    int length;
} Word;

/* For printf's "%.*s". Long words are cut. */
#define SHOW(word) ((word).length < 200 ? (word).length : 200), (word).at

static inline Word word_of(const char *text)
{
    return (Word){text, (int)strlen(text)};
}

/* Compares in any letter case. */
bool word_is(Word word, const char *text);
/* The same against each of a NULL-ended list: the first match, or -1. */
int word_among(Word word, const char *const list[]);

typedef struct {
    int count;
    Buffer text;
    unsigned *offsets;
    struct NameSlot *slots; /* a hash table of the first `indexed` names, filled on demand */
    int slot_count, indexed;
} Names;

/* Appends the name, even if it is a repeat, and returns its number. */
int names_add(Names *names, Word name);
/* Appends `name`, or "name_2", "name_3", ... if it is taken here or in `also`, which
 * may be NULL. */
int names_add_unique(Names *names, const char *name, Names *also);
/* The number of the first such name, or -1. */
int names_find(Names *names, Word name);
/* The same, but failing an exact match, the only name that differs just in letter case. */
int names_find_any_case(Names *names, Word name);
/* Valid until the next name is added. */
const char *names_get(const Names *names, int number);
Names names_copy(const Names *names);
/* Adds "a, b and c" to `out`, with at most `most` names spelled out. */
void names_list(const Names *names, int most, Buffer *out);
void names_free(Names *names);
