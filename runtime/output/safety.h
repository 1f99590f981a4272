/* No command replaces one of its inputs, or a file in an output folder that hierplan did not write.
 * That, and an output that cannot be written, is found before any solving. */
#pragma once

#include "runtime/job.h"

/* For the files that options name, and the top of each run folder. `sources` were read. */
bool safety_check(const Options *options, const Names *folders, const Names *sources, Error *error);
/* For one party's files, on its own rank. `source` is its model's file, or NULL. */
bool safety_check_party(Job *job, const char *party, const char *source);
/* For one file that an option names. `folder` is an output folder, or NULL. */
bool safety_check_file(const char *path, const char *folder, Error *error);
