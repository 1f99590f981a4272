/* Who has a partner on which row. That is known when all have joined, and before any figure is
 * sent. */
#pragma once

#include "proto/net/door.h"

/* By row of the firm: how many divisions touch it. NULL if some knock could not name all its rows.
 * The caller frees the result. */
int *partners_count(const Door *door);
/* For one division: its resources that no other touches, and those of them that are balances. */
void partners_tell(const Door *door, const int *touchers, int party, json_t *roster);
/* Each key of the host's facts, such as a border, must be stated by two divisions. If one is not,
 * the caller frees the reason. Else NULL. */
char *partners_find_lack(const Door *door, const char *facts);
