/* The inside of the audit. */
#pragma once

#include "report/audit/audit.h"

/* Rows on which a remainder gave away one other division's use. */
typedef struct {
    json_t *list;
    int count;
} Exposure;

typedef struct {
    const Archive *archive;
    AuditScope scope;
    int parties;
    char **names;        /* by party, as far as the transcripts tell */
    Exposure *exposures; /* by party, if the central unit's transcript is at hand; else NULL */
} Auditor;

/* Each adds "knows", "can_deduce" and "never_saw" to a party's entry. */
void audit_central(const Auditor *auditor, const Transcript *transcript, json_t *entry);
void audit_division(const Auditor *auditor, const Transcript *transcript, json_t *entry);
/* Follows the remainders, by the turns and the reports in the central unit's transcript. */
Exposure *find_exposures(const Auditor *auditor, const Transcript *central);

/* Adds a sentence to one of an entry's lists. */
void audit_say(json_t *entry, const char *list, const char *format, ...) PRINTF_LIKE(3);
