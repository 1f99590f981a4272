/* Who learned what, from transcripts alone. docs/formats.md describes the JSON. */
#pragma once

#include "report/audit/archive.h"
#include "report/audit/decode.h"

#define AUDIT_FORMAT 1

typedef struct {
    int party;    /* the only one to audit, or -1 for all */
    int messages; /* how many of each party's to list, counted from its last */
    int entries;  /* how many of a vector or a list to spell out */
} AuditScope;

/* The caller releases the result. */
json_t *audit_json(const Archive *archive, AuditScope scope);
void audit_print(const json_t *audit, Buffer *out);
