/* JSON that survives a mail program. */
#pragma once

#include "common/base/buffer.h"
#include "common/base/error.h"

#include <jansson.h>

/* In short lines of ASCII, with no blank inside a text, so that no wrapping can change it. */
void letter_format(const json_t *json, Buffer *out);
/* Finds the object that has the key `mark` among other text, and undoes wrapping and quoting. NULL
 * if there is none. */
json_t *letter_read(const char *path, const char *mark, Error *error);
