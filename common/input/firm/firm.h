/* A firm on disk: central.json, and one LP or MPS file for each division. In each reader the
 * result starts as {0}, and the caller frees it in any case. */
#pragma once

#include "common/model/model.h"

#define FIRM_FORMAT 1
#define FIRM_FILE "central.json"
#define CENTRAL_NAME "central"
#define SHARED_PREFIX "shared_"

/* Why a name cannot be a division's, or NULL if it can. It has to serve as a folder's name. */
const char *firm_name_problem(const char *name);

/* The path of the central unit's file: FOLDER/central.json or FOLDER/central/central.json. The
 * caller frees it. */
char *firm_central_path(const char *folder);
bool firm_read(const char *folder, Firm *firm, Error *error);
bool firm_parse(const char *path, const char *text, Firm *firm, Error *error);
void firm_format(const Firm *firm, Buffer *out);

bool firm_is_shared_name(const char *row);
/* Reads a division's file, in which the rows named shared_<resource> give C_j. A constant in one is
 * a fixed use, which a variable that is fixed at 1 makes. */
bool part_read(const char *path, Part *part, Error *error);
/* The same of a model in memory. A modelling tool has moved any constant over to the limit, so a
 * shared row's use is its terms less its limit. */
Part part_of_model(const Model *model);

bool part_check_sense(const char *path, const Part *part, const char *division, bool maximise,
                      Error *error);
/* The periods.csv beside a division's file, which the caller frees; or NULL. One in the firm's own
 * folder is the central unit's. */
char *firm_schedule_path(const char *folder, const char *model, Error *error);
/* The same beside any file, in any letter case. Without one, it warns of names that come near. */
char *firm_schedule_beside(const char *file, Error *error);

/* Adds a line that says what was written. */
void firm_describe(const char *folder, const Firm *firm, Buffer *out);
/* Writes a firm, with a folder for each party. make_part is asked for each division in turn. The
 * folder appears whole or not at all, and must not hold anything yet. */
bool firm_write(const char *folder, Firm *firm, Part (*make_part)(void *context, int division),
                void *context, Error *error);
