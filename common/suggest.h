/* Suggestions for what was mistyped. */
#pragma once

#include "common/buffer.h"

/* Adds "; did you mean X?" if one of the NULL-ended words is near the mistyped one. */
void suggest_word(const char *typed, const char *const words[], Buffer *out);
