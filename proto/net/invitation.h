/* An invitation: the file by which one division finds the host, and proves that it was asked. */
#pragma once

#include "common/base/buffer.h"
#include "common/base/error.h"
#include "proto/seal/mask.h"
#include <jansson.h>

#define INVITATION_FORMAT 1
#define INVITATION_ENDING ".invitation"

typedef struct {
    char *address; /* HOST:PORT */
    char *division;
    bool maximise;
    Seed host_key;
    Seed secret;   /* it holds one seat */
    json_t *terms; /* of the host, for the owner to build its model by; or NULL */
} Invitation;

/* As FOLDER/<division>.invitation, which only its owner can read. It replaces an earlier
 * invitation, and no other file. */
bool invitation_write(const char *folder, const Invitation *invitation, Error *error);
/* It may stand in a mail, wrapped and quoted. The caller frees the invitation in any case. */
bool invitation_read(const char *path, Invitation *invitation, Error *error);
void invitation_free(Invitation *invitation);

/* The port of HOST:PORT or [HOST]:PORT, or -1 if the text is no such thing. *host is then the
 * length of what stands before the colon. */
int address_port(const char *address, int *host);

/* Writes a file that only its owner can read, whole or not at all. */
bool write_privately(const char *path, const Buffer *text, Error *error);
