/* GLPK aborts the process when it meets an error. This turns that into a return value. */
#pragma once

#include "common/buffer.h"

/* Calls work(context), with GLPK's terminal output added to `log`, or dropped if that is NULL.
 * Returns false if GLPK gave up, and then every GLPK object of the process is gone. */
bool guard_call(void (*work)(void *context), void *context, Buffer *log);

/* How often that has happened. An object made at an earlier count must not be touched. */
int guard_generation(void);
