/* A firm's shape: each division's size, and who supplies and who uses each resource. */
#pragma once

#include "common/input/formats/json.h"
#include "common/model/model.h"

/* parts[divisions] name only the firm's resources. The caller releases the result. */
json_t *survey_json(Firm *firm, Part *const *parts);
/* Adds what a seal cannot hide: the rows that one division alone touches. */
void survey_add_lone_rows(json_t *survey, Firm *firm, Part *const *parts);
void survey_print(const json_t *survey, Buffer *out);
