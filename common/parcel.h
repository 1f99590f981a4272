/* Models and plans as bytes, between processes of one program. This is the runtime's bookkeeping,
 * and no stored format. Each take moves *at past what the matching put wrote. */
#pragma once

#include "common/model.h"

#define PARCEL_PUT(parcel, value) buffer_add(parcel, &(value), sizeof(value))
#define PARCEL_TAKE(at, value) parcel_take(at, &(value), sizeof(value))

void parcel_take(const char **at, void *to, size_t size);
/* A copy, which the caller frees, of what buffer_add put. */
void *parcel_take_array(const char **at, int count, size_t size);

void parcel_put_buffer(Buffer *parcel, const Buffer *buffer);
Buffer parcel_take_buffer(const char **at);
void parcel_put_names(Buffer *parcel, const Names *names);
Names parcel_take_names(const char **at);
void parcel_put_model(Buffer *parcel, const Model *model);
Model parcel_take_model(const char **at);
void parcel_put_part(Buffer *parcel, const Part *part);
Part parcel_take_part(const char **at);
