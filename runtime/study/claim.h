/* --claim: one division answers and acts by a model that is not its own. */
#pragma once

#include "runtime/job.h"

/* All ranks call this together. False if the option names no division of the firm. */
bool claim_names_division(Job *job);
/* The file of this division's claim, or NULL if it makes none. */
const char *claim_file(const Job *job, const char *division);
/* It must have the variables and the sense of the true part. The caller frees it in any case. */
bool claim_read(const char *path, const Part *actual, Part *claimed, Error *error);
