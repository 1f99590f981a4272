/* What the user sees on the two standard streams. */
#pragma once

#include "report/run/run.h"

/* Whether the user's stream 1 or 2 is a terminal. Under mpirun every stream looks like one. */
bool console_is_terminal(int stream);
/* Writes to standard output. */
bool console_write(const Buffer *text, Error *error);
/* Prints the warnings so far, and forgets them. */
void console_warnings(Error *error);
void console_error(const Error *error);

/* These three serve as a job's Watcher. The progress report is a banner and one line a round, or a
 * step; on a terminal, later rounds share one live line. */
void console_hear(void *context, const Error *error, bool speaks);
void console_banner(void *context, const Run *run);
bool console_round(void *context, const Run *run, const Result *result);
void console_end_rounds(const Result *result);
