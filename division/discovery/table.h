/* A division's side of the discoveries. A new one is a list of the questions that it answers, and a
 * line of the table in table.c. What it must remember goes into the proposer's slot. */
#pragma once

#include "division/state.h"

/* A list of these ends with one that has no answer. */
typedef struct {
    MessageType question;
    /* Whether the question may come now. NULL if it always may. */
    bool (*expects)(const Division *division, const Message *message);
    void (*answer)(Division *division, const Message *message);
} Responder;

extern const Responder column_responders[], newton_responders[], quota_responders[],
    admm_responders[];

bool discovery_asks(MessageType type);
/* The one that expects this question, or NULL. */
const Responder *discovery_responder(const Division *division, const Message *message);
