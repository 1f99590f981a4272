/* Assertions about models. */
#pragma once

#include "common/model/model.h"

/* Equal to the last bit, with rows and columns matched by name. */
void assert_same_model(Model *a, Model *b);
/* Writes the model in each format that can hold its names, and reads it back. */
void assert_survives_writing(Model *model);
