/* Reading the input that a subcommand names. */
#pragma once

#include "runtime/input.h"

/* Reads the input, refuses unsafe outputs, prints the notes and does what --write-dec asks. */
bool load_input(const Options *options, const Names *folders, Input *input, Error *error);
