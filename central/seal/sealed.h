/* The central unit's side of the seal: it pairs the divisions, and adds up their terms. */
#pragma once

#include "central/state.h"

/* Gives each division its partners' public keys, and warns of what the seal cannot do here. */
void sealed_pair_divisions(Central *central);

/* Ends the run, since the masks of that sum have not cancelled. */
bool conclude_garbled(Central *central, int serial);

/* One sum in the making. */
typedef struct {
    Central *central;
    int serial;
    Sums sums;
} Adder;

/* For the question that all divisions have just been asked, which has an answer of this shape. */
Adder adder_open(Central *central, int columns, int with_use);
bool adder_take(Adder *adder, int d, const MaskedTerm *term);
/* After every division's term. The caller frees figures->columns in any case. */
bool adder_read(const Adder *adder, Figures *figures);
void adder_close(Adder *adder);
