#include "runtime/output/provenance.h"

#include "common/base/files.h"
#include "common/input/formats/json.h"

#define HIERPLAN_NO_MPI
#include "runtime/hierplan.h"

#include <sodium.h>
#include <string.h>

/* A pipe cannot be read twice. */
static json_t *hash_file(const char *path)
{
    Buffer bytes = {0};
    unsigned char hash[crypto_hash_sha256_BYTES];
    char hex[2 * sizeof hash + 1];
    bool is_read = path_is_file(path) && file_read(path, &bytes, &(Error){0});
    crypto_hash_sha256(hash, (const unsigned char *)buffer_text(&bytes), bytes.size);
    buffer_free(&bytes);
    return is_read ? json_string(sodium_bin2hex(hex, sizeof hex, hash, sizeof hash)) : json_null();
}

json_t *provenance_json(const Options *options, const Names *files)
{
    json_t *inputs = json_array();
    for (int k = 0; k < files->count; k++) {
        const char *path = names_get(files, k);
        if (!options || !options->meeting.invitation ||
            strcmp(path, options->meeting.invitation) != 0)
            json_array_append_new(
                inputs, json_pack("{so so}", "file", json_text(path), "sha256", hash_file(path)));
    }
    return json_pack("{ss so* so}", "release", HIERPLAN_VERSION, "options",
                     options ? options_json(options) : NULL, "inputs", inputs);
}
