/* Writing models so that they read back exactly. */
#pragma once

#include "common/model/model.h"

/* Whether the LP format can hold all the names as they are. */
bool model_fits_lp(const Model *model);
void model_write_lp(const Model *model, Buffer *out);

/* Free MPS, which holds any name without blanks. A ranged row whose width MPS cannot carry to the
 * last digit becomes two rows. */
void model_write_mps(const Model *model, Buffer *out);
