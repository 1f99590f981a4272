/* The run folder. Each party's files are written by its own rank, and result.json comes last, so a
 * folder that has one is whole. */
#pragma once

#include "report/run.h"

#define RESULT_FILE "result.json"
#define TRAFFIC_FILE "traffic.csv"
#define REPORT_FILE "report.html"
#define PLAN_FILE "plan.csv"

bool folder_write(const char *folder, const char *party, const char *file, const Buffer *bytes,
                  Error *error);
bool folder_write_json(const char *folder, json_t *result, Error *error);
/* Removes what an earlier run wrote for one party. */
void folder_clear_party(const char *folder, const char *party);
/* Removes all else that an earlier run or comparison wrote, but keeps off the listed parties. */
void folder_clear(const char *folder, Names *parties);
/* Fails with the reason why a party, or any party if that is NULL, has no transcript here. */
bool folder_lacks_transcript(const char *folder, const char *party, Error *error);
