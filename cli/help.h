/* What --help prints. */
#pragma once

#include "runtime/options/options.h"

void help_overview(Buffer *out);
void help_command(Command command, Buffer *out);
