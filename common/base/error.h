/* Outcomes, errors and warnings. */
#pragma once

#include <stdbool.h>

#define PRINTF_LIKE(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

/* The values are the program's exit statuses. */
typedef enum {
    STATUS_OK,
    STATUS_INTERNAL,
    STATUS_INPUT,
    STATUS_INFEASIBLE,
    STATUS_UNBOUNDED,
    STATUS_INCOHERENT,
    STATUS_LIMIT,
} Status;

/* What a caller has to tell the user. Start from {0}; there is nothing to free. */
typedef struct {
    Status status;
    int line; /* of the input at fault, or 0 */
    char text[4096];
    char warnings[4096]; /* whole lines; those that do not fit are counted in `unshown` */
    int unshown;
} Error;

const char *status_name(Status status);

/* The bytes of the character at which the text starts, if a terminal would obey it: a control, or
 * an override of the direction of writing. Else 0. */
int control_length(const char *text);

/* Records the failure unless an earlier one stands. */
void error_set(Error *error, Status status, const char *format, ...) PRINTF_LIKE(3);
/* The same for bad input, as "path:line: cause". Line 0 is left out. */
void error_set_at(Error *error, const char *path, int line, const char *format, ...) PRINTF_LIKE(4);

/* Both are false, so that a function can end with `return fail(...)`. */
#define fail(...) (error_set(__VA_ARGS__), false)
#define fail_at(...) (error_set_at(__VA_ARGS__), false)

void warn(Error *error, const char *format, ...) PRINTF_LIKE(2);

void error_forget_warnings(Error *error);
