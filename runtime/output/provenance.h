/* What a paper needs to name a result. */
#pragma once

#include "runtime/options/options.h"

#include "common/base/names.h"

#include <jansson.h>

/* The release, the options unless they are NULL, and the SHA-256 of each of these files. An
 * invitation is no input. The caller releases the result. */
json_t *provenance_json(const Options *options, const Names *files);
