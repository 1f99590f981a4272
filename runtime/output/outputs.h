/* What a job leaves on disk. Each party's files are written by its own rank. An earlier run's stay
 * until all the new ones are whole, and result.json comes last, so a folder that has one is whole.
 */
#pragma once

#include "common/base/staging.h"
#include "report/page/page.h"
#include "runtime/job.h"

typedef struct {
    Staging files, results;
    Names parties; /* of this rank */
} Outputs;

/* A run folder within `out` for each of several runs. The caller frees the list. */
Names outputs_name_folders(const char *out, const Settings *settings, int count);
/* Adds this rank's share of one run folder. */
void outputs_add_run(const Job *job, const Run *run, const char *folder, Outputs *outputs);
/* Each in a folder of its own, within --out. */
void outputs_add_runs(const Job *job, const Run *runs, int count, Outputs *outputs);
/* On rank 0: a result.json, and the page that --html asks for, with the runs' transcripts. */
void outputs_add_result(const char *folder, json_t *result, Outputs *outputs);
void outputs_add_page(Job *job, json_t *result, const Run *runs, int count, Outputs *outputs);
/* What the page needs of each run. The caller frees them. */
Exhibit *outputs_exhibits(const Run *runs, int count, Error *error);
/* All ranks call this together. It frees the outputs, which are dropped if the job has failed. */
bool outputs_publish(Job *job, Outputs *outputs);
