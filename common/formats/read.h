/* Reading whole models. In each case the model starts as {0}, and the caller frees it. */
#pragma once

#include "common/model.h"

/* LP, MPS or MathProg. `data_path` is a MathProg model's data file, or NULL. */
bool model_read(const char *path, const char *data_path, Model *model, Error *error);

/* Whether a model is MathProg, which is told by its name or by its having data. */
bool model_is_mathprog(const char *path, const char *data_path);
/* LP or MPS, from text that text_load has prepared. `path` is for messages. */
bool model_parse(const char *path, const char *text, Model *model, Error *error);
bool model_parse_lp(const char *path, const char *text, Model *model, Error *error);
bool model_parse_mps(const char *path, const char *text, Model *model, Error *error);
