/* Slips in a hand-written firm. Each leaves a sound model, but probably not the one that was meant,
 * so each is a warning. */
#pragma once

#include "common/base/labels.h"
#include "common/model/model.h"

/* What a party can do with a resource, as bits. */
enum { SIDE_USES = 1, SIDE_SUPPLIES = 2, SIDE_BOTH = 3, SIDE_NAMES = 4 };

/* Those that a division's file shows by itself, before its rows are sorted. */
void slips_in_file(const char *path, Model *file, Error *error);
/* One of them, which a whole model can have too: a variable that stands once, and is nearly
 * another. */
void slips_in_variables(const char *path, const Model *file, Error *error);

/* Whether a firm is small enough to have been written by hand. In a run, only such a firm's parties
 * tell each other what the next two checks need. */
bool slips_are_likely(const Firm *firm);
/* A short hash of each resource's name, by which a division can recognise one. The caller frees
 * them. */
Sparse slips_marks(const Firm *firm);
/* A private row with the name of a resource. */
void slips_in_names(const char *path, const Part *part, const Sparse *marks, Error *error);

void slips_warn_of_name(const char *path, const Part *part, int row, Error *error);
/* The error for a row whose resource is unknown, or repeated. `nearest` may be NULL. */
void slips_refuse_resource(const char *path, const Part *part, int row, bool repeated,
                           const char *nearest, Error *error);

/* The sides of each row from `first_row` on, counted from there. The caller frees them. */
Labels slips_sides(const Program *program, int first_row);
/* A resource that nobody touches, or a balance with one side. sides[resources] are the divisions'.
 */
void slips_in_firm(const char *path, Firm *firm, const int *sides, Error *error);

/* A resource of such a name binds two divisions to each other, and is dropped unless two touch it.
 */
#define IF_PAIRED "if-paired:"
bool slips_is_optional(const char *resource);
/* The balances that one division alone touches, as when its neighbour has forgotten a border.
 * touchers[rows] count the divisions. The caller frees the result. */
Labels slips_lone_balances(const Firm *firm, const int *touchers);
#define LONE_BALANCES "balances with one party alone, which has nobody to trade with: "
