/* The HTML report: one page that works offline. */
#pragma once

#include "report/audit/archive.h"
#include "report/run/run.h"

/* What is at hand of one run besides its result. Each part may be empty. */
typedef struct {
    Archive archive;
    Buffer plans;    /* as plans.csv */
    json_t *markets; /* each party's market.json by its name, or NULL */
} Exhibit;

/* Takes over the market. */
void exhibit_add_market(Exhibit *exhibit, const char *party, json_t *market);

/* `result` is that of a run, a comparison or a simulation, with an exhibit for each of its runs. If
 * it is NULL, the page is made of one exhibit's transcripts alone. The caller frees the page. */
Buffer page_format(json_t *result, const Exhibit *exhibits, int count);
/* A page for a comparison of several models, which shows no run in detail. */
Buffer page_format_series(json_t *result);
void exhibits_free(Exhibit *exhibits, int count);

/* One run as the page needs it: in short, or in detail. A lean one leaves out the divisions' use.
 * The caller releases the result. */
json_t *page_summary(const json_t *run);
json_t *page_detail(json_t *run, bool lean);
