/* Files that are to appear together or not at all. They wait in memory, are then all written under
 * temporary names, and are renamed only when all are whole. */
#pragma once

#include "common/base/names.h"

typedef struct {
    struct StagedFile *files;
    int count;
    Names made; /* folders, which go again if the files do */
} Staging;

/* Takes over the path and the bytes. */
void staging_add(Staging *staging, char *path, Buffer bytes);
bool staging_write(Staging *staging, Error *error);
/* Renames the files, in the order in which they were added. */
bool staging_commit(Staging *staging, Error *error);
/* Also removes what was staged and not committed. */
void staging_free(Staging *staging);
