/* The HTML page. Its own source is in report/page/web/. */
#pragma once

#include "common/formats/json.h"
#include "report/audit/archive.h"

/* `result` is that of a run or of a comparison, and then the archive may be empty. If it is NULL,
 * the page is made of the archive's one transcript alone. */
Buffer page_format(json_t *result, const Archive *archive);

/* A result, cut down to what the page draws: "run" and, for a comparison, "runs". With `lean`, the
 * divisions' use is left out too. The caller releases it. */
json_t *page_digest(json_t *result, bool lean);
