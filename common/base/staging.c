#include "common/base/staging.h"

#include "common/base/files.h"
#include "common/base/memory.h"

#include <unistd.h>

struct StagedFile {
    char *path, *staged;
    Buffer bytes;
};

void staging_add(Staging *staging, char *path, Buffer bytes)
{
    APPEND(staging->files, staging->count, (struct StagedFile){path, NULL, bytes});
}

static bool make_parent(Staging *staging, const char *path, Error *error)
{
    size_t length = (size_t)(path_base(path) - path);
    char *parent = string_slice(path, length > 0 ? length - 1 : 0);
    bool ok = !*parent || path_is_folder(parent);
    if (!ok && (ok = make_parent(staging, parent, error) && folder_make(parent, error)))
        names_add(&staging->made, word_of(parent));
    free(parent);
    return ok;
}

bool staging_write(Staging *staging, Error *error)
{
    bool ok = true;
    for (int i = 0; ok && i < staging->count; i++) {
        struct StagedFile *file = &staging->files[i];
        ok = make_parent(staging, file->path, error) &&
             file_stage(file->path, &file->bytes, &file->staged, error);
        buffer_free(&file->bytes);
    }
    return ok;
}

bool staging_commit(Staging *staging, Error *error)
{
    bool ok = true;
    for (int i = 0; ok && i < staging->count; i++) {
        ok = file_commit(staging->files[i].path, staging->files[i].staged, error);
        staging->files[i].staged = NULL;
    }
    if (ok)
        names_free(&staging->made);
    return ok;
}

void staging_free(Staging *staging)
{
    for (int i = 0; i < staging->count; i++) {
        if (staging->files[i].staged)
            unlink(staging->files[i].staged);
        free(staging->files[i].staged);
        free(staging->files[i].path);
        buffer_free(&staging->files[i].bytes);
    }
    for (int i = staging->made.count - 1; i >= 0; i--)
        rmdir(names_get(&staging->made, i));
    free(staging->files);
    names_free(&staging->made);
    *staging = (Staging){0};
}
