#include "common/input/formats/unpack.h"

#include "common/base/files.h"
#include "common/base/limits.h"
#include "common/base/memory.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <sys/stat.h>
#include <zlib.h>

enum { CHUNK = 1 << 18 };

static const struct {
    const char *name, *magic;
    int (*support)(struct archive *);
} packings[] = {
    {"zip", "PK\x03\x04", archive_read_support_format_zip},
    {"bzip2", "BZh", archive_read_support_filter_bzip2},
    {"xz", "\xfd\x37zXZ", archive_read_support_filter_xz},
    {"zstd", "\x28\xb5\x2f\xfd", archive_read_support_filter_zstd},
    {"zstd", "\x50\x2a\x4d\x18", archive_read_support_filter_zstd}, /* as pzstd begins it */
};

static bool check_size(size_t size, const char *path, Error *error)
{
    return size <= MAX_FILE_BYTES ||
           fail_at(error, path, 0, "the file holds more than the limit of %d MiB",
                   MAX_FILE_BYTES >> 20);
}

static bool within_limits(const char *packing, size_t packed, size_t size, const char *path,
                          Error *error)
{
    if (size > FREE_EXPANSION_BYTES && packed > 0 && size / MAX_EXPANSION > packed)
        return fail_at(error, path, 0, "the %s data expands more than the limit of %d times",
                       packing, MAX_EXPANSION);
    return check_size(size, path, error);
}

/* libarchive would not check gzip's checksum, so zlib reads that. It passes other files through. */
static bool read_all(gzFile file, const char *path, Buffer *text, Error *error)
{
    int got = 0;
    for (unsigned chunk = 1 << 14; (got = gzread(file, buffer_reserve(text, chunk), chunk)) > 0;) {
        text->size += (size_t)got;
        if (chunk < (1 << 22))
            chunk = 2 * chunk;
        size_t packed = gzdirect(file) || gzoffset(file) < 0 ? 0 : (size_t)gzoffset(file);
        if (!within_limits("gzip", packed, text->size, path, error))
            return false;
    }
    text->data[text->size] = '\0';
    int code = Z_OK;
    gzerror(file, &code);
    if (code == Z_ERRNO)
        return fail_at(error, path, 0, "cannot read: %s", strerror(errno));
    return code == Z_OK || fail_at(error, path, 0, "the gzip data is damaged or cut short");
}

typedef struct {
    struct archive *archive;
    const char *packing, *path;
    size_t packed;
    Error *error;
} Unpacker;

static bool damaged(const Unpacker *u)
{
    const char *cause = archive_error_string(u->archive);
    return fail_at(u->error, u->path, 0, "the %s data is damaged or cut short (%s)", u->packing,
                   cause ? cause : "it ends early");
}

static bool read_member(const Unpacker *u, Buffer *out)
{
    la_ssize_t got = 0;
    while ((got = archive_read_data(u->archive, buffer_reserve(out, CHUNK), CHUNK)) > 0) {
        out->size += (size_t)got;
        if (!within_limits(u->packing, u->packed, out->size, u->path, u->error))
            return false;
    }
    out->data[out->size] = '\0';
    return got == 0 || damaged(u);
}

/* What macOS and Windows add to a folder. */
static bool is_clutter(const char *name)
{
    const char *base = path_base(name);
    return strstr(name, "__MACOSX/") || strncmp(base, "._", 2) == 0 ||
           strcmp(base, ".DS_Store") == 0 || strcmp(base, "Thumbs.db") == 0 ||
           strcmp(base, "desktop.ini") == 0;
}

static bool read_members(const Unpacker *u, Buffer *out)
{
    struct archive_entry *entry = NULL;
    int files = 0, code = 0;
    while ((code = archive_read_next_header(u->archive, &entry)) == ARCHIVE_OK ||
           code == ARCHIVE_WARN) {
        const char *name = archive_entry_pathname(entry);
        if (archive_entry_filetype(entry) != AE_IFREG || (name && is_clutter(name)))
            continue;
        if (archive_entry_is_encrypted(entry))
            return fail_at(u->error, u->path, 0,
                           "the zip is encrypted; unpack it with its password first");
        if (files++ > 0)
            return fail_at(u->error, u->path, 0,
                           "the zip holds several files; unpack it, and name one");
        if (!read_member(u, out))
            return false;
    }
    return (code == ARCHIVE_EOF && files == 1) || damaged(u);
}

bool unpack_bytes(const char *path, Buffer *bytes, Error *error)
{
    int p = 0;
    while (p < LENGTH(packings) &&
           strncmp(buffer_text(bytes), packings[p].magic, strlen(packings[p].magic)) != 0)
        p++;
    if (p == LENGTH(packings))
        return true;
    Unpacker u = {archive_read_new(), packings[p].name, path, bytes->size, error};
    Buffer out = {0};
    bool ok = packings[p].support(u.archive) == ARCHIVE_OK &&
              (p == 0 || archive_read_support_format_raw(u.archive) == ARCHIVE_OK) &&
              archive_read_open_memory(u.archive, bytes->data, bytes->size) == ARCHIVE_OK &&
              (p == 0 || archive_filter_count(u.archive) > 1);
    ok = ok ? read_members(&u, &out) : damaged(&u);
    archive_read_free(u.archive);
    buffer_free(bytes);
    *bytes = out;
    return ok;
}

bool unpack_file(const char *path, Buffer *bytes, Error *error)
{
    enum { TAR_MARK = 257 };
    if (path_is_folder(path))
        return fail_at(error, path, 0, "this is a folder, where a file is needed");
    gzFile file = gzopen(path, "rb");
    if (!file)
        return fail_at(error, path, 0, "cannot read: %s", strerror(errno));
    struct stat status;
    bool ok = check_size(stat(path, &status) == 0 ? (size_t)status.st_size : 0, path, error) &&
              read_all(file, path, bytes, error) && unpack_bytes(path, bytes, error);
    gzclose(file);
    if (ok && bytes->size > TAR_MARK + 5 && bytes->data[TAR_MARK - 1] == '\0' &&
        memcmp(bytes->data + TAR_MARK, "ustar", 5) == 0)
        return fail_at(error, path, 0, "this is a tar archive; unpack it, and name a file in it");
    return ok;
}
