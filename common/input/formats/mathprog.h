/* GNU MathProg models, translated by GLPK. */
#pragma once

#include "common/input/formats/read.h"

/* `data` is the text of the data file, if there is one. The caller frees the model in any case. */
bool mathprog_read(const ModelFile *file, const Buffer *data, Model *model, Error *error);
