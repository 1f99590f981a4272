/* Who gets in. A division *knocks* with its invitation's secret, its keys and the names of its
 * resources. If it is turned away, its invitation is not used up. */
#pragma once

#include "common/model/model.h"
#include "proto/net/roster.h"

typedef struct {
    const char *division;
    Seed secret, box_key, seal_key;
    bool allows_open, allows_disclosure;
    const Part *part; /* whose resources it names */
} Knock;

Buffer knock_format(const Knock *knock);

/* The host's guest list. */
typedef struct {
    Firm *firm;
    const char *needs_open; /* the option that cannot be sealed, or NULL */
    bool needs_models;
    Roster roster; /* it is sealed once any party wants that */
    Seed *secrets; /* by party */
    bool *used;    /* by party */
} Door;

Door door_create(Firm *firm);
/* Returns the party that it has let in. Or else 0, and *refusal is for the one who knocked, with a
 * "reason"; if its model is at fault, the refusal also has the "resource". */
int door_answer(Door *door, const Buffer *knock, json_t **refusal);
void door_free(Door *door);
