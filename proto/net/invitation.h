/* An invitation: the file by which one division finds the host, and proves that it was asked. */
#pragma once

#include "common/base/error.h"
#include "proto/seal/mask.h"

#define INVITATION_FORMAT 1
#define INVITATION_ENDING ".invitation"

typedef struct {
    char *address; /* HOST:PORT */
    char *division;
    bool maximise;
    Seed host_key;
    Seed secret; /* it works once */
} Invitation;

/* As FOLDER/<division>.invitation, which only its owner can read. It replaces an earlier
 * invitation, and no other file. */
bool invitation_write(const char *folder, const Invitation *invitation, Error *error);
/* The caller frees the invitation in any case. */
bool invitation_read(const char *path, Invitation *invitation, Error *error);
void invitation_free(Invitation *invitation);

/* The port of HOST:PORT or [HOST]:PORT, or -1 if the text is no such thing. *host is then the
 * length of what stands before the colon. */
int address_port(const char *address, int *host);
