/* Arbitrary bytes for each of the project's own readers. */
#pragma once

#include <stddef.h>

/* The readers' names, ended by NULL. */
extern const char *const feed_targets[];

/* Aborts unless the reader either refuses the bytes with a message, or gives a result that the
 * next step can use. */
void feed(const char *target, const char *bytes, size_t size);
