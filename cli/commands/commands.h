/* The subcommands. Each returns the exit status, and leaves to main what it has to say. */
#pragma once

#include "runtime/options/options.h"

typedef Status CommandFunction(const Options *options, Buffer *output, Error *error);
CommandFunction command_run, command_compare, command_simulate, command_check, command_split,
    command_generate, command_audit, command_report, command_predict, command_host, command_join;
