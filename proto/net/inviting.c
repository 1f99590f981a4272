#include "proto/net/inviting.h"

#include "common/base/memory.h"
#include "proto/message.h"
#include "proto/net/invitation.h"
#include "proto/net/listening.h"

#include <sodium.h>

static bool check_names(const Names *divisions, Error *error)
{
    for (int d = 0; d < divisions->count; d++)
        if (!name_is_harmless(names_get(divisions, d)))
            return fail(error, STATUS_INPUT,
                        "\"%s\" cannot name a division in a meeting: it holds a control character",
                        names_get(divisions, d));
    return true;
}

static bool recall(Door *door, const HubTerms *terms, Error *error)
{
    if (!seats_recall(&door->seats, terms->invitations, &door->roster.names, error))
        return false;
    if (!terms->revoke)
        return true;
    int party = 1 + names_find(&door->roster.names, word_of(terms->revoke));
    if (party == CENTRAL)
        return fail(error, STATUS_INPUT, "--revoke %s: the firm has no such division",
                    terms->revoke);
    door->seats.locks[party] = (Seed){{0}};
    return true;
}

/* A standing meeting keeps its port, also one that was chosen for it. */
static bool start_listening(Station *station, Door *door, const HubTerms *terms)
{
    Seats *seats = &door->seats;
    int host = 0;
    Place wanted = {.listen = terms->listen, .address = terms->address};
    if (seats->listen && (!wanted.listen || address_port(wanted.listen, &host) == 0))
        wanted.listen = seats->listen;
    if (!wanted.address)
        wanted.address = seats->address;
    char *listen = NULL, *address = listening_start(station, &seats->host, wanted, &listen);
    bool has_moved = address && seats->address && strcmp(address, seats->address) != 0;
    if (has_moved)
        error_set(station->owner.error, STATUS_INPUT,
                  "the standing invitations lead to %s, and not to %s", seats->address, address);
    free(seats->listen);
    free(seats->address);
    seats->listen = listen;
    seats->address = address;
    return address && !has_moved;
}

static bool invite(Door *door, int party, const HubTerms *terms, Error *error)
{
    Invitation invitation = {.address = string_copy(door->seats.address),
                             .division = string_copy(names_get(&door->roster.names, party - 1)),
                             .maximise = door->firm->model.maximise,
                             .host_key = door->seats.host.public_key,
                             .secret = seed_draw(),
                             .terms = terms->terms ? json_loads(terms->terms, 0, NULL) : NULL};
    door->seats.locks[party] = seats_lock_of(&invitation.secret);
    bool ok = invitation_write(terms->invitations, &invitation, error);
    invitation_free(&invitation);
    return ok;
}

const char *invite_divisions(Station *station, Door *door, const HubTerms *terms)
{
    Error *error = station->owner.error;
    const Names *divisions = &door->roster.names;
    bool ok = check_names(divisions, error) && listening_make_room(divisions->count, error) &&
              (!terms->standing || recall(door, terms, error)) &&
              start_listening(station, door, terms);
    door->roster.box_keys[CENTRAL] = door->seats.host.public_key;
    for (int party = 1; ok && party <= divisions->count; party++)
        if (!seed_is_set(&door->seats.locks[party]))
            ok = invite(door, party, terms, error);
    ok = ok && (!terms->standing || seats_keep(&door->seats, terms->invitations, divisions, error));
    return ok ? door->seats.address : NULL;
}
