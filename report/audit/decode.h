/* Messages for people to read. */
#pragma once

#include "common/input/formats/json.h"
#include "proto/message.h"

/* What a party knows about the numbering of one division's resources. */
typedef struct {
    Names resources; /* from its join message */
    Labels own_of;   /* by shared row: the resource's number plus one, from its turn message */
} Glossary;

/* Takes what a message says about the numbering. */
void glossary_learn(Glossary *glossary, const Message *message);
void glossary_free(Glossary *glossary);

/* A vector as an object by name. `shared` says that it is numbered by shared row; a row without a
 * known name is "#n". After `most` entries the key "..." counts the rest. */
json_t *decode_vector(const Sparse *vector, const Glossary *glossary, bool shared, int most);
/* The fields that the message carries, with the values that are on the wire. */
json_t *decode_fields(const Message *message, const Glossary *glossary, int most);
