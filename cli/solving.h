/* What the subcommands that solve have in common: reading, starting the ranks, and ending. */
#pragma once

#include "runtime/job.h"

/* Runs on every rank, once the parties are placed. Rank 0's output goes to standard output. */
typedef Status Work(Job *job, Buffer *output);

/* Calls `work` on every rank, after launching the ranks if nobody has. `folders` are the run
 * folders that it will write, and are freed. Returns the exit status. */
Status solve_with(const Options *options, Names folders, Work *work, Buffer *output, Error *error);
