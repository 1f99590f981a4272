/* One party's record of the exact bytes that it sent and received. docs/formats.md
 * has the layout. */
#pragma once

#include "proto/message.h"

#define TRANSCRIPT_VERSION 1
#define TRANSCRIPT_FILE "transcript.msgpack"

typedef struct {
    char *party;
    int number, divisions;
    int rank, housemates; /* how many other parties the rank hosted */
    int isolated;         /* whether the rank read only its own parties' files */
} TranscriptHeader;

typedef struct {
    bool sent;
    const char *bytes;
    size_t size;
} Record;

typedef struct {
    TranscriptHeader header;
    Buffer bytes; /* the file, into which the records point */
    Record *records;
    int count;
} Transcript;

/* Adds one record to those that a party has so far. */
void transcript_record(Buffer *records, bool sent, const Buffer *message);
void transcript_format(const TranscriptHeader *header, const Buffer *records, int count,
                       Buffer *out);

/* Reads transcript->bytes. On success every record decodes, and is to or from this party. */
bool transcript_parse(const char *path, Transcript *transcript, Error *error);
/* The caller frees the transcript in any case. */
bool transcript_read(const char *path, Transcript *transcript, Error *error);
/* The caller frees the message. */
Message transcript_message(const Transcript *transcript, int record);
void transcript_free(Transcript *transcript);
