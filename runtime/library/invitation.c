#include "proto/net/invitation.h"

#include "common/input/formats/json.h"
#include "runtime/library/handles.h"

#include <stdio.h>

typedef struct {
    const char *path;
    Buffer text;
} Letter;

static void read_letter(void *context)
{
    Letter *letter = context;
    Invitation invitation = {0};
    if (letter->path && invitation_read(letter->path, &invitation, &(Error){0})) {
        json_t *json = json_pack("{so sO*}", "division", json_text(invitation.division), "terms",
                                 invitation.terms);
        json_print(json, 0, &letter->text);
        json_decref(json);
    }
    invitation_free(&invitation);
}

int hierplan_invitation(const char *path, char *text, int size)
{
    Letter letter = {.path = path};
    shielded(read_letter, &letter, &(Error){0});
    int length =
        snprintf(text, text && size > 0 ? (size_t)size : 0, "%s", buffer_text(&letter.text));
    buffer_free(&letter.text);
    return length;
}
