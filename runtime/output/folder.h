/* The run folder: its files, and how to know them for hierplan's own. */
#pragma once

#include "report/run/run.h"

#define RESULT_FILE "result.json"
#define TRAFFIC_FILE "traffic.csv"
#define REPORT_FILE "report.html"
#define PRICES_FILE "prices.csv"
#define ACCOUNTS_FILE "accounts.csv"
#define INPUTS_FILE "inputs.json"
#define TRUTH_FILE "true-accounts.csv"
#define TRADE_FILE "trade.csv"
#define MARGINS_FILE "margins.csv"
#define PLAN_FILE "plan.csv"
#define PLANS_FILE "plans.csv"
#define PERIOD_PLANS_FILE "period-plans.csv"
#define CHANGES_FILE "changes.csv"

/* The names that hierplan writes or removes in a run folder, and in a party's. Each ends with NULL.
 */
extern const char *const run_files[], *const party_files[];

/* Whether the file's content is such as hierplan writes under that name. A NULL name stands for any
 * that an option can name: a page, or blocks. */
bool file_is_ours(const char *path, const char *name);

/* These remove what an earlier run wrote, and nothing else: for one party; and all else of a run or
 * a comparison, but for the listed parties. */
void folder_clear_party(const char *folder, const char *party);
void folder_clear(const char *folder, Names *parties);
/* Fails with the reason why a party, or any party if that is NULL, has no transcript here. */
bool folder_lacks_transcript(const char *folder, const char *party, Error *error);
