/* Reading whole models. In each case the model starts as {0}, and the caller frees it. */
#pragma once

#include "common/model/model.h"

/* A model's file, read once, since it may be a pipe. */
typedef struct {
    const char *path, *data_path; /* the second is a MathProg model's data file, or NULL */
    Buffer text;                  /* which the caller frees */
    bool mathprog;
} ModelFile;

/* Fills in the text, and tells MathProg by its name, its data or its content. */
bool model_file_load(ModelFile *file, Error *error);
bool model_file_parse(const ModelFile *file, Model *model, Error *error);
/* Both steps: LP, MPS or MathProg. */
bool model_read(const char *path, const char *data_path, Model *model, Error *error);

/* LP or MPS, from text that text_load has prepared. `path` is for messages. */
bool model_parse(const char *path, const char *text, Model *model, Error *error);
bool model_parse_lp(const char *path, const char *text, Model *model, Error *error);
bool model_parse_mps(const char *path, const char *text, Model *model, Error *error);
