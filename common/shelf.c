#include "common/shelf.h"

#include "common/files.h"
#include "common/memory.h"

#include <unistd.h>

struct ShelvedFile {
    char *path, *staged;
    Buffer bytes;
};

void shelf_add(Shelf *shelf, char *path, Buffer bytes)
{
    APPEND(shelf->files, shelf->count, (struct ShelvedFile){path, NULL, bytes});
}

static bool make_parent(Shelf *shelf, const char *path, Error *error)
{
    size_t length = (size_t)(path_base(path) - path);
    char *parent = string_slice(path, length > 0 ? length - 1 : 0);
    bool ok = !*parent || path_is_folder(parent);
    if (!ok && (ok = make_parent(shelf, parent, error) && folder_make(parent, error)))
        names_add(&shelf->made, word_of(parent));
    free(parent);
    return ok;
}

bool shelf_stage(Shelf *shelf, Error *error)
{
    bool ok = true;
    for (int i = 0; ok && i < shelf->count; i++) {
        struct ShelvedFile *file = &shelf->files[i];
        ok = make_parent(shelf, file->path, error) &&
             file_stage(file->path, &file->bytes, &file->staged, error);
        buffer_free(&file->bytes);
    }
    return ok;
}

bool shelf_commit(Shelf *shelf, Error *error)
{
    bool ok = true;
    for (int i = 0; ok && i < shelf->count; i++) {
        ok = file_commit(shelf->files[i].path, shelf->files[i].staged, error);
        shelf->files[i].staged = NULL;
    }
    if (ok)
        names_free(&shelf->made);
    return ok;
}

void shelf_free(Shelf *shelf)
{
    for (int i = 0; i < shelf->count; i++) {
        if (shelf->files[i].staged)
            unlink(shelf->files[i].staged);
        free(shelf->files[i].staged);
        free(shelf->files[i].path);
        buffer_free(&shelf->files[i].bytes);
    }
    for (int i = shelf->made.count - 1; i >= 0; i--)
        rmdir(names_get(&shelf->made, i));
    free(shelf->files);
    names_free(&shelf->made);
    *shelf = (Shelf){0};
}
