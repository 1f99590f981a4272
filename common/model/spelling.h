/* A division names its resources in its own file, which may not be able to spell them as the
 * central unit does. */
#pragma once

#include "common/model/model.h"

/* The row of that name, in any letter case. Failing that, the one row that it names if accents may
 * be spelt in any of Unicode's ways, and a blank as an underscore. Else -1. */
int firm_find_resource(Firm *firm, const char *name);
/* As an LP file can write it, with an underscore for each blank. The caller frees it. */
char *spell_without_blanks(const char *name);
