/* The HTML report: one page that works offline. */
#pragma once

#include "report/audit/archive.h"
#include "report/run.h"

/* What is at hand of one run besides its result. Either may be empty. */
typedef struct {
    Archive archive;
    Buffer plans; /* as plans.csv */
} Exhibit;

/* `result` is that of a run, a comparison or a simulation, with an exhibit for each of its runs. If
 * it is NULL, the page is made of one exhibit's transcripts alone. The caller frees the page. */
Buffer page_format(json_t *result, const Exhibit *exhibits, int count);
void exhibits_free(Exhibit *exhibits, int count);

/* One run as the page needs it: in short, or in detail. A lean one leaves out the divisions' use.
 * The caller releases the result. */
json_t *page_summary(const json_t *run);
json_t *page_detail(json_t *run, bool lean);
