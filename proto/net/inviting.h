/* The host begins to listen, and writes the invitations. */
#pragma once

#include "proto/net/door.h"
#include "proto/net/hub.h"

/* Gives the door its locks. Returns the address that the invitations lead to, which belongs to the
 * door; or NULL after a failure. */
const char *invite_divisions(Station *station, Door *door, const HubTerms *terms);
