/* Which names a division may have, and which mark a row as shared. */
#include "common/input/firm/firm.h"

const char *firm_name_problem(const char *name)
{
    if (name[0] == '\0')
        return "it is empty";
    if (strlen(name) > 200)
        return "it is longer than 200 bytes";
    if (name[0] == '.' || strpbrk(name, "/\\"))
        return "it names a folder, so it cannot start with a dot or hold a slash";
    for (const char *c = name; *c; c++)
        if ((unsigned char)*c < ' ' || *c == 0x7f)
            return "it holds a control character";
    static const char *const reserved[] = {CENTRAL_NAME,  FIRM_FILE,     "result.json",
                                           "traffic.csv", "report.html", NULL};
    return word_among(word_of(name), reserved) >= 0 ? "that name is reserved" : NULL;
}

bool firm_is_shared_name(const char *name)
{
    return strncasecmp(name, SHARED_PREFIX, strlen(SHARED_PREFIX)) == 0;
}
