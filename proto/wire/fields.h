/* Each kind of field on the wire. */
#pragma once

#include "proto/message.h"
#include "proto/wire/wire.h"

void field_pack(msgpack_packer *packer, const Field *field, const void *value);
/* The value starts as zeros, and the caller frees it in any case. */
bool field_unpack(const msgpack_object *object, const Field *field, void *value);
