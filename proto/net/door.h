/* Who gets in. A division *knocks* with its invitation's secret, its keys and the names of its
 * resources. If it is turned away, its invitation is not used up. */
#pragma once

#include "common/model/model.h"
#include "proto/net/roster.h"
#include "proto/net/seats.h"

typedef struct {
    const char *division;
    Seed secret, box_key, seal_key;
    bool allows_open, allows_disclosure;
    const Part *part;  /* whose resources it names */
    const char *facts; /* a JSON object, or NULL */
} Knock;

Buffer knock_format(const Knock *knock);

/* What a division has said at the door. */
typedef struct {
    bool is_taken, wants_seal;
    Labels rows;     /* the firm's row behind each of its resources */
    bool is_partial; /* its knock had no room for all of them */
    json_t *facts;
} Seat;

/* The host's guest list. */
typedef struct {
    Firm *firm;
    const char *needs_open; /* the option that cannot be sealed, or NULL */
    bool needs_models;
    Roster roster;
    Seats seats;
    Seat *guests; /* by party */
} Door;

Door door_create(Firm *firm);
/* The party whose invitation a knock holds, or 0. */
int door_holder(const Door *door, const Buffer *knock);
/* The seat is free again. */
void door_see_out(Door *door, int party);
/* Returns the party that it has let in. Or else 0, and *refusal is for the one who knocked, with a
 * "reason"; if its model is at fault, the refusal also has the "resource". */
int door_answer(Door *door, const Buffer *knock, json_t **refusal);
void door_free(Door *door);
