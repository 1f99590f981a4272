/* What the user named as MODEL: a firm folder, or a whole model with its blocks. */
#pragma once

#include "cli/options.h"
#include "common/structure/split.h"

typedef struct {
    char *folder; /* of a firm; NULL for a whole model */
    Model model;
    Blocks blocks;
    Split *split;
    Firm firm;
    Buffer notes; /* what was found out about the structure */
} Input;

/* Of a firm folder only the central unit's file is read, and that only if `as_central`. The caller
 * frees the input in any case. */
bool input_load(const Options *options, bool as_central, Input *input, Error *error);
/* The count of divisions, for as little reading as possible; 0 after a failure. */
int input_count_divisions(const Options *options, Error *error);
bool input_is_firm(const Options *options);
/* Whether the files can be read more than once, which a pipe cannot. */
bool input_is_rereadable(const Options *options);
/* Prints the notes and does what --write-dec asks. */
bool input_announce(const Options *options, const Input *input, Error *error);
/* Frees the whole model, and keeps the firm. */
void input_drop_whole(Input *input);
void input_free(Input *input);
