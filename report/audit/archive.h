/* The transcripts of one run, or those of them that are at hand. */
#pragma once

#include "proto/record/transcript.h"

typedef struct {
    Transcript *items; /* in order of party number */
    int count;
} Archive;

/* Reads RUN/<party>/transcript.msgpack for every party that has one or, unless `party` is NULL, for
 * that one alone. Each message must be the same at both its ends. The caller frees the archive in
 * any case. */
bool archive_read(const char *folder, const char *party, Archive *archive, Error *error);
/* Adds a transcript from memory. */
bool archive_add(Archive *archive, const char *bytes, size_t size, Error *error);
/* NULL if that party's transcript is not at hand. */
const Transcript *archive_find(const Archive *archive, int party);
void archive_free(Archive *archive);
