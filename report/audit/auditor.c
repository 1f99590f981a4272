#include "report/audit/auditor.h"

#include <stdarg.h>

void audit_say(json_t *entry, const char *list, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    json_array_append_new(json_object_get(entry, list), json_vsprintf(format, arguments));
    va_end(arguments);
}
