/* Starting mpirun, for a user who has not.
 *
 * mpirun answers any exit status but 0 with a banner, and does not notice a failed write. So rank 0
 * hands its status and its output to the launcher, through a file in memory, and all
 * ranks exit 0. */
#pragma once

#include "common/base/buffer.h"

/* Runs this program again on so many ranks, and returns the status that rank 0 handed over. The
 * serialised is handed down to rank 0, and freed. */
Status launcher_run(char **argv, int ranks, Buffer *serialised, double deadline, Buffer *output,
                    Error *error);

/* The rest is for the ranks. */
bool launcher_is_present(void);
/* Whether the launcher's stream 1 or 2 is a terminal. */
bool launcher_has_terminal(int stream);
/* Makes this rank end when mpirun does. */
void launcher_attach(void);
bool launcher_take_input(Buffer *serialised, Error *error);
double launcher_deadline(void);
bool launcher_hand_over(Status status, const Buffer *output, Error *error);
/* Has the launcher end the whole job, for when a rank no longer answers. */
void launcher_end_job(void);
