/* The subcommands. Each returns the exit status, and leaves to main what it has to say. */
#pragma once

#include "cli/job.h"
#include "common/formats/json.h"
#include "common/settings.h"

typedef Status CommandFunction(const Options *options, Buffer *output, Error *error);
CommandFunction command_run, command_compare, command_split, command_generate, command_audit,
    command_report;

/* Shared by run and compare. */

/* Why the settings make no sense together, or NULL. */
const char *settings_problem(const Settings *settings);
/* The options' choices, with defaults for the rest. */
Settings settings_of(const Options *options);
/* All ranks call this together, to learn of an unusable --out or --html before the work is done. */
bool check_destinations(Job *job);
/* Does what --html asks, with the transcripts that host_run gathered. */
void write_page(Job *job, json_t *result, const Buffer *transcripts);
