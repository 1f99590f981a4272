/* Models and plans as bytes, between processes of one program. This is the runtime's bookkeeping,
 * and no stored format. Each take moves *at past what the matching put wrote. */
#pragma once

#include "common/model/model.h"

#define SERIAL_PUT(serialised, value) buffer_add(serialised, &(value), sizeof(value))
#define SERIAL_TAKE(at, value) serial_take(at, &(value), sizeof(value))

void serial_take(const char **at, void *to, size_t size);
/* A copy, which the caller frees, of what buffer_add put. */
void *serial_take_array(const char **at, int count, size_t size);

void serial_put_buffer(Buffer *serialised, const Buffer *buffer);
Buffer serial_take_buffer(const char **at);
void serial_put_names(Buffer *serialised, const Names *names);
Names serial_take_names(const char **at);
void serial_put_model(Buffer *serialised, const Model *model);
Model serial_take_model(const char **at);
void serial_put_part(Buffer *serialised, const Part *part);
Part serial_take_part(const char **at);
