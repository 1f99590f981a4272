/* A message is the MessagePack array [type, from, to, fields...], with the fields in the order of
 * its schema. Empty fields at the end are left out. */
#pragma once

#include "proto/message.h"

void message_encode(const Message *message, Buffer *out);
/* On success the caller frees the message. */
bool message_decode(const char *bytes, size_t size, Message *message, Error *error);
/* Reads only the sender and the receiver, which is enough to deliver a message. */
/* The type in its head, or MESSAGE_TYPE_COUNT. */
MessageType message_peek_type(const char *bytes, size_t size);
bool message_peek(const char *bytes, size_t size, int *from, int *to);
