/* The HTML page. Its own source is in report/page/. */
#pragma once

#include "common/formats/json.h"
#include "report/archive.h"

/* `result` is that of a run or of a comparison, and then the archive may be empty. If it is NULL,
 * the page is made of the archive's one transcript alone. */
bool page_write(const char *path, json_t *result, const Archive *archive, Error *error);

/* A result, cut down to what the page draws: "run" and, for a comparison, "runs". With `lean`, the
 * divisions' use is left out too. The caller releases it. */
json_t *page_digest(json_t *result, bool lean);
