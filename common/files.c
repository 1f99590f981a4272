#include "common/files.h"

#include "common/memory.h"

#include <dirent.h>
#include <errno.h>
#include <ftw.h>
#include <stdio.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

char *path_join(const char *folder, const char *name)
{
    size_t length = strlen(folder);
    return string_format("%s%s%s", folder, length > 0 && folder[length - 1] != '/' ? "/" : "",
                         name);
}

const char *path_base(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

char *path_beside(const char *file, const char *name)
{
    return string_format("%.*s%s", name[0] == '/' ? 0 : (int)(path_base(file) - file), file, name);
}

char *path_resolve(const char *folder, const char *name)
{
    char *literal = name[0] == '/' ? string_copy(name) : path_join(folder, name);
    if (name[0] == '/' || access(literal, F_OK) == 0)
        return literal;
    char *path = string_copy(folder);
    for (const char *rest = name; path && *rest; rest += strspn(rest, "/\\")) {
        Names entries = folder_list(path);
        Word part = {rest, (int)strcspn(rest, "/\\")};
        int found = names_find_any_case(&entries, part);
        char *deeper = found < 0 ? NULL : path_join(path, names_get(&entries, found));
        names_free(&entries);
        free(path);
        path = deeper;
        rest += part.length;
    }
    if (path)
        free(literal);
    return path ? path : literal;
}

bool path_has_ending(const char *path, const char *ending)
{
    size_t length = strlen(path), size = strlen(ending);
    if (length > 3 && strcasecmp(path + length - 3, ".gz") == 0)
        length -= 3;
    return length >= size && strncasecmp(path + length - size, ending, size) == 0;
}

bool path_is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool path_is_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

/* A wrong path is the user's to mend. A full or failing disk is not. */
static bool fail_to(const char *action, const char *path, int cause, Error *error)
{
    bool device = cause == ENOSPC || cause == EDQUOT || cause == EIO || cause == EFBIG;
    return fail(error, device ? STATUS_INTERNAL : STATUS_INPUT, "%s: cannot %s: %s", path, action,
                strerror(cause));
}

bool folder_make(const char *path, Error *error)
{
    if (mkdir(path, 0777) != 0 && errno == ENOENT) {
        for (const char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
            char *parent = string_slice(path, (size_t)(slash - path));
            mkdir(parent, 0777);
            free(parent);
        }
        mkdir(path, 0777);
    }
    int cause = errno;
    return path_is_folder(path) || fail_to("make the folder", path, cause, error);
}

bool folder_check(const char *path, Error *error)
{
    char *nearest = path_join(path, ".");
    for (char *slash; access(nearest, F_OK) != 0 && errno == ENOENT;) {
        nearest[strlen(nearest) - 2] = '\0';
        slash = strrchr(nearest, '/');
        memcpy(slash ? slash + 1 : nearest, ".", 2);
        if (!slash)
            break;
    }
    bool ok = access(nearest, W_OK) == 0 || fail_to("write in the folder", path, errno, error);
    free(nearest);
    return ok;
}

Names folder_list(const char *path)
{
    Names names = {0};
    struct dirent **entries = NULL;
    int count = scandir(path, &entries, NULL, versionsort);
    for (int i = 0; i < count; i++) {
        if (strcmp(entries[i]->d_name, ".") != 0 && strcmp(entries[i]->d_name, "..") != 0)
            names_add(&names, word_of(entries[i]->d_name));
        free(entries[i]);
    }
    free(entries);
    return names;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

void folder_discard(const char *path)
{
    nftw(path, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

bool file_read(const char *path, Buffer *bytes, Error *error)
{
    enum { CHUNK = 1 << 14 };
    FILE *file = fopen(path, "rb");
    if (!file)
        return fail_to("read", path, errno, error);
    for (size_t got = CHUNK; got == CHUNK; bytes->size += got)
        got = fread(buffer_reserve(bytes, CHUNK), 1, CHUNK, file);
    bytes->data[bytes->size] = '\0';
    bool ok = !ferror(file) || fail_to("read", path, errno, error);
    fclose(file);
    return ok;
}

static bool write_in_place(const char *path, const Buffer *bytes)
{
    FILE *file = fopen(path, "wb");
    if (!file)
        return false;
    bool written = fwrite(buffer_text(bytes), 1, bytes->size, file) == bytes->size;
    return fclose(file) == 0 && written;
}

bool file_write(const char *path, const Buffer *bytes, Error *error)
{
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return write_in_place(path, bytes) || fail_to("write", path, errno, error);
    char *temporary = string_format("%s.%ld.part", path, (long)getpid());
    bool ok = write_in_place(temporary, bytes) && rename(temporary, path) == 0;
    if (!ok) {
        fail_to("write", path, errno, error);
        unlink(temporary);
    }
    free(temporary);
    return ok;
}
