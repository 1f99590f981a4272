#include "common/base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

const char *status_name(Status status)
{
    static const char *const names[] = {"optimal",   "failed",     "refused", "infeasible",
                                        "unbounded", "incoherent", "limit"};
    return names[status];
}

int control_length(const char *text)
{
    const unsigned char *c = (const unsigned char *)text;
    if (c[0] < ' ' || c[0] == 0x7f)
        return 1;
    if (c[0] == 0xc2 && c[1] >= 0x80 && c[1] <= 0x9f)
        return 2;
    bool overrides = c[0] == 0xe2 && c[1] == 0x80 && c[2] >= 0xaa && c[2] <= 0xae;
    return overrides ? 3 : 0;
}

/* Messages quote the input, which must not be able to drive the terminal. */
static void format_printable(char *out, size_t size, const char *format, va_list arguments)
{
    vsnprintf(out, size, format, arguments);
    for (; *out; out++)
        memset(out, '?', (size_t)control_length(out));
}

void error_set(Error *error, Status status, const char *format, ...)
{
    if (error->status != STATUS_OK)
        return;
    va_list arguments;
    va_start(arguments, format);
    format_printable(error->text, sizeof error->text, format, arguments);
    va_end(arguments);
    error->status = status;
}

void error_set_at(Error *error, const char *path, int line, const char *format, ...)
{
    if (error->status != STATUS_OK)
        return;
    char cause[sizeof error->text / 2];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (line > 0)
        error_set(error, STATUS_INPUT, "%s:%d: %s", path, line, cause);
    else
        error_set(error, STATUS_INPUT, "%s: %s", path, cause);
    error->line = line;
}

void warn(Error *error, const char *format, ...)
{
    char line[sizeof error->warnings / 2];
    va_list arguments;
    va_start(arguments, format);
    format_printable(line, sizeof line, format, arguments);
    va_end(arguments);
    size_t used = strlen(error->warnings);
    if (used + strlen(line) + 2 > sizeof error->warnings)
        error->unshown++;
    else
        snprintf(error->warnings + used, sizeof error->warnings - used, "%s\n", line);
}

void error_forget_warnings(Error *error)
{
    error->warnings[0] = '\0';
    error->unshown = 0;
}
