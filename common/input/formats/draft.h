/* A model while a reader builds it. All checks of names, numbers and sizes are made here, so that
 * they are the same for every format. */
#pragma once

#include "common/model/model.h"

enum { DRAFT_OBJECTIVE = -1 };

typedef struct {
    Model *model;
    const char *path;
    int line; /* the reader keeps this up to date */
    Error *error;
    bool has_integers;
    struct Triplet *triplets;
    int triplet_count;
} Draft;

#define draft_fail(draft, ...) fail_at((draft)->error, (draft)->path, (draft)->line, __VA_ARGS__)

/* These return a number, or -1 after a failure. A new row is free; without a name it gets one at
 * the end. A column is added when it is first met, with the range x >= 0. */
int draft_add_row(Draft *draft, Word name);
int draft_column(Draft *draft, Word name);

bool draft_check_number(Draft *draft, double value);
/* Adds to the coefficient. `row` may be DRAFT_OBJECTIVE. */
bool draft_put(Draft *draft, int row, int column, double value);
/* Notes a constant among a row's terms. The row's range must allow for it already. */
void draft_note_constant(Draft *draft, int row, double constant);
/* Stores the range, with huge ends made infinite. */
bool draft_set_range(Draft *draft, Range *target, Range range);
/* Completes the model if `ok`, frees the draft in any case, and returns `ok`. */
bool draft_finish(Draft *draft, bool ok);
