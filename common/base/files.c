#include "common/base/files.h"

#include "common/base/memory.h"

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
    static const char *const packed[] = {".gz", ".bz2", ".xz", ".zst", ".zip", NULL};
    const char *last = strrchr(path, '.');
    if (last && word_among(word_of(last), packed) >= 0)
        length -= strlen(last);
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

/* The real path of as much as exists, followed by the rest. */
static char *path_settle(const char *path)
{
    char *real = realpath(path, NULL), *parent = string_copy(path);
    for (size_t end = strlen(parent); end > 1 && parent[end - 1] == '/'; end--)
        parent[end - 1] = '\0';
    char *slash = strrchr(parent, '/'), *name = slash ? slash + 1 : parent;
    if (!real && *name && strcmp(parent, ".") != 0) {
        char *above = slash ? string_slice(parent, (size_t)(name - parent)) : string_copy(".");
        char *settled = path_settle(above);
        real = strcmp(name, ".") == 0 ? string_copy(settled) : path_join(settled, name);
        free(settled);
        free(above);
    }
    free(parent);
    return real ? real : string_copy(path);
}

bool path_is_same(const char *a, const char *b)
{
    struct stat first, second;
    if (stat(a, &first) == 0 && stat(b, &second) == 0)
        return S_ISREG(first.st_mode) && first.st_dev == second.st_dev &&
               first.st_ino == second.st_ino;
    char *left = path_settle(a), *right = path_settle(b);
    bool same = strcmp(left, right) == 0;
    free(left);
    free(right);
    return same;
}

bool path_is_within(const char *path, const char *folder)
{
    char *inner = path_settle(path), *outer = path_settle(folder), *prefix = path_join(outer, "");
    bool within = strncmp(inner, prefix, strlen(prefix)) == 0;
    free(inner);
    free(outer);
    free(prefix);
    return within;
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

/* Only trying shows it: permissions say nothing of a read-only or a virtual file system. */
static bool takes_files(const char *folder)
{
    char *probe = path_join(folder, ".hierplan-XXXXXX");
    int file = mkstemp(probe), cause = errno;
    if (file >= 0) {
        close(file);
        unlink(probe);
    }
    free(probe);
    errno = cause;
    return file >= 0;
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
    bool ok = takes_files(nearest) || fail_to("write in the folder", path, errno, error);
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

bool file_check(const char *path, const char *coming, Error *error)
{
    struct stat status;
    bool there = stat(path, &status) == 0;
    if (there && S_ISDIR(status.st_mode))
        return fail_at(error, path, 0, "a file is needed, and this is a folder");
    if (there && !S_ISREG(status.st_mode))
        return access(path, W_OK) == 0 || fail_to("write", path, errno, error);
    if (!there && errno != ENOENT)
        return fail_to("write", path, errno, error);
    char *folder = path_beside(path, ".");
    bool made = coming && !path_is_folder(folder) &&
                (path_is_same(folder, coming) || path_is_within(coming, folder));
    bool ok = made || takes_files(folder) || fail_to("write", path, errno, error);
    free(folder);
    return ok;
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

bool file_stage(const char *path, const Buffer *bytes, char **staged, Error *error)
{
    struct stat status;
    *staged = NULL;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return write_in_place(path, bytes) || fail_to("write", path, errno, error);
    char *temporary = string_format("%s.%ld.part", path, (long)getpid());
    if (write_in_place(temporary, bytes)) {
        *staged = temporary;
        return true;
    }
    fail_to("write", path, errno, error);
    unlink(temporary);
    free(temporary);
    return false;
}

bool file_commit(const char *path, char *staged, Error *error)
{
    bool ok = !staged || rename(staged, path) == 0 || fail_to("write", path, errno, error);
    if (!ok)
        unlink(staged);
    free(staged);
    return ok;
}

bool file_write(const char *path, const Buffer *bytes, Error *error)
{
    char *staged = NULL;
    return file_stage(path, bytes, &staged, error) && file_commit(path, staged, error);
}
