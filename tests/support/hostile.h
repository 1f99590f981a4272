/* One party against others whom it cannot trust. They say what they said in an honest run, but for
 * a few changes: of a field, of a byte, or of the order of the messages. */
#pragma once

#include "common/base/random.h"
#include "report/audit/archive.h"
#include "tests/support/random_firm.h"

#include "common/model/settings.h"

/* The transcripts of an honest run. The caller frees them. */
Archive hostile_record(Sample *sample, Settings settings);

/* What one party is to hear. */
typedef struct {
    Buffer *messages;
    int count, heard;
} Script;

Script script_of(const Transcript *transcript);
/* Makes one change. A term may be changed so that the sum's check still holds. */
void script_spoil(Script *script, const Transcript *transcript, Random *random);
void script_free(Script *script);

/* What the party made of it. */
typedef struct {
    Status status; /* its verdict, or that of its error */
    char reason[200];
    int sent[MESSAGE_TYPE_COUNT];
} Reaction;

Reaction hostile_play(Sample *sample, Settings settings, int party, Script *script);
