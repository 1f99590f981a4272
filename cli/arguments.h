/* The command line. */
#pragma once

#include "runtime/options/options.h"

/* If help or the version was asked for, that text is put in `answer`, and nothing is to be run. */
bool arguments_parse(int argc, char **argv, Options *options, Buffer *answer, Error *error);
