/* GNU MathProg models, translated by GLPK. */
#pragma once

#include "common/model.h"

/* `data_path` may be NULL. The caller frees the model in any case. */
bool mathprog_read(const char *path, const char *data_path, Model *model, Error *error);
