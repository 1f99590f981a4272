/* Suggestions for what was mistyped. */
#pragma once

#include "common/base/names.h"

/* Adds "; did you mean X?" if one of the NULL-ended words is near the mistyped one. */
void suggest_word(const char *typed, const char *const words[], Buffer *out);

/* The edit distance in any letter case, in which a swap of neighbours counts once. */
int suggest_distance(const char *a, const char *b);

/* The nearest of the names, or NULL if none is near. */
const char *suggest_name(const char *typed, const Names *names);
