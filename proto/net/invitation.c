#include "proto/net/invitation.h"

#include "common/base/files.h"
#include "common/base/memory.h"
#include "common/base/number.h"
#include "proto/net/letter.h"
#include "proto/net/roster.h"

#include <ctype.h>
#include <errno.h>
#include <sodium.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#define MARK "hierplan_invitation"

int address_port(const char *address, int *host)
{
    enum { LAST_PORT = 65535 };
    const char *colon = strrchr(address, ':');
    int port = 0;
    if (!colon || colon == address || !number_parse_count(word_of(colon + 1), LAST_PORT, &port))
        return -1;
    bool bracketed = address[0] == '[' && colon[-1] == ']';
    for (const char *c = address + bracketed; c < colon - bracketed; c++)
        if (!isalnum((unsigned char)*c) && !strchr(bracketed ? ":.%" : ".-_", *c))
            return -1;
    *host = (int)(colon - address);
    return port;
}

static bool may_replace(const char *path, Error *error)
{
    struct stat status;
    if (lstat(path, &status) != 0)
        return true;
    json_t *old = S_ISREG(status.st_mode) ? json_read(path, &(Error){0}) : NULL;
    bool is_ours = json_object_get(old, MARK) != NULL;
    json_decref(old);
    return is_ours || fail_at(error, path, 0,
                              "hierplan did not write this, and will not replace it; move it, or "
                              "choose another folder for --invitations");
}

/* mkstemp makes a file that is its owner's alone from the start. */
bool write_privately(const char *path, const Buffer *text, Error *error)
{
    char *staged = path_beside(path, ".invitation-XXXXXX");
    int file = mkstemp(staged);
    bool ok = file >= 0 && write(file, text->data, text->size) == (ssize_t)text->size;
    if (file >= 0 && close(file) != 0)
        ok = false;
    ok = (ok && rename(staged, path) == 0) ||
         fail_at(error, path, 0, "cannot write: %s", strerror(errno));
    if (!ok && file >= 0)
        unlink(staged);
    free(staged);
    return ok;
}

bool invitation_write(const char *folder, const Invitation *invitation, Error *error)
{
    char *path = string_format("%s/%s" INVITATION_ENDING, folder, invitation->division);
    json_t *json = json_pack(
        "{si so ss ss so so}", MARK, INVITATION_FORMAT, "division", json_text(invitation->division),
        "sense", invitation->maximise ? "max" : "min", "address", invitation->address, "host_key",
        seed_json(&invitation->host_key), "secret", seed_json(&invitation->secret));
    Buffer text = {0};
    if (invitation->terms)
        json_object_set(json, "terms", invitation->terms);
    letter_format(json, &text);
    bool ok = folder_make(folder, error) && may_replace(path, error) &&
              write_privately(path, &text, error);
    sodium_memzero(text.data, text.size);
    buffer_free(&text);
    json_decref(json);
    free(path);
    return ok;
}

/* What is wrong with it, or NULL. */
static const char *take_fields(const json_t *json, Invitation *invitation)
{
    int host = 0;
    if (json_number_at(json, MARK) > INVITATION_FORMAT)
        return "it has a later format than this hierplan reads";
    if (json_number_at(json, MARK) < 1)
        return "it is not one that hierplan host wrote, or it was damaged on its way";
    invitation->address = string_copy(json_text_at(json, "address"));
    invitation->division = string_copy(json_text_at(json, "division"));
    invitation->terms = json_incref(json_object_get(json, "terms"));
    invitation->maximise = strcmp(json_text_at(json, "sense"), "max") == 0;
    if (address_port(invitation->address, &host) <= 0)
        return "its address is not HOST:PORT";
    if (!name_is_harmless(invitation->division))
        return "its division has no name that a division can have";
    if (!seed_read(json_object_get(json, "host_key"), &invitation->host_key) ||
        !seed_read(json_object_get(json, "secret"), &invitation->secret))
        return "its key or its secret is not 64 hexadecimal digits";
    return NULL;
}

/* The parser's own complaint would quote the file, and so perhaps the secret. */
bool invitation_read(const char *path, Invitation *invitation, Error *error)
{
    if (access(path, R_OK) != 0)
        return fail_at(error, path, 0, "cannot read: %s", strerror(errno));
    Error parsing = {0};
    json_t *json = letter_read(path, MARK, &parsing);
    const char *problem = take_fields(json, invitation);
    json_decref(json);
    return !problem ||
           fail_at(error, path, parsing.line, "this is no sound invitation: %s", problem);
}

void invitation_free(Invitation *invitation)
{
    free(invitation->address);
    free(invitation->division);
    json_decref(invitation->terms);
    sodium_memzero(invitation, sizeof *invitation);
}
