/* Work in a process of its own, for a library that cannot be trusted with ours. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Calls work(context) in a child process that prints nothing and dies with its parent, and copies
 * back the `size` bytes at `result`. False, with `result` unchanged, if the child did not finish.
 */
bool run_apart(void (*work)(void *context), void *context, void *result, size_t size);
