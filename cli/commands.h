/* The subcommands. Each returns the exit status, and leaves to main what it has to say. */
#pragma once

#include "cli/job.h"
#include "common/formats/json.h"
#include "common/settings.h"

typedef Status CommandFunction(const Options *options, Buffer *output, Error *error);
CommandFunction command_run, command_compare, command_split, command_generate, command_audit,
    command_report;

/* Shared by run and compare. */

/* The options' choices, with defaults for the rest, and for those that the method has
 * no use for. */
Settings settings_of(const Options *options);
/* Refuses a combination of options that makes no sense, and otherwise calls job_main. */
Status solve_with(const Options *options, Status (*work)(Job *job), Buffer *output, Error *error);
/* All ranks call this together, before the work is done: it finds an unusable --out or --html, and
 * warns of options without effect. */
bool check_request(Job *job);
/* Does what --html asks, with the transcripts that host_run gathered. */
void write_page(Job *job, json_t *result, const Buffer *transcripts);
