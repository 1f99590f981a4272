/* GLPK aborts the process when it meets an error. This turns that into a return value. */
#pragma once

#include "common/base/buffer.h"

/* Calls work(context), with GLPK's terminal output added to `log`, or dropped if that is NULL.
 * Returns false if GLPK gave up, and then every GLPK object that was made through here is gone. All
 * that makes, changes or deletes such an object must go through here. */
bool guard_call(void (*work)(void *context), void *context, Buffer *log);

/* How often that has happened. An object made at an earlier count must not be touched. */
int guard_generation(void);

/* For a library's caller, whose own GLPK objects and hooks must stay as they are. GLPK keeps one
 * environment for each thread. So if this thread has one, or `expect_company` says that it may come
 * to, the work is done on another until guard_leave. False if there is no thread to be had. */
bool guard_enter(bool expect_company);
void guard_leave(void);
/* For a child process, which has none of its parent's other threads. */
void guard_forget_helper(void);
