/* Files that are to appear together or not at all. They wait in memory, are then all written under
 * temporary names, and are renamed only when all are whole. */
#pragma once

#include "common/names.h"

typedef struct {
    struct ShelvedFile *files;
    int count;
    Names made; /* folders, which go again if the files do */
} Shelf;

/* Takes over the path and the bytes. */
void shelf_add(Shelf *shelf, char *path, Buffer bytes);
bool shelf_stage(Shelf *shelf, Error *error);
/* Renames the files, in the order in which they were added. */
bool shelf_commit(Shelf *shelf, Error *error);
/* Also removes what was staged and not committed. */
void shelf_free(Shelf *shelf);
