/* A division's whole model as a message, for the informed central unit. */
#pragma once

#include "common/model/model.h"
#include "proto/message.h"

/* Fills the fields of a model message. Costs travel as those of a minimisation. */
void disclosure_pack(const Part *part, Disclosure *message);
/* The part is a minimisation, without names. The caller frees it in any case. */
bool disclosure_unpack(const Disclosure *message, int resources, Part *part);
