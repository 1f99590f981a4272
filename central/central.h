/* The central unit. It holds the shared rows, and learns all else from messages. */
#pragma once

#include "common/model/model.h"
#include "common/model/result.h"
#include "common/model/schedule.h"
#include "common/model/settings.h"
#include "proto/post.h"

/* For whoever watches the run. Either function may be NULL. If after_round returns false, the run
 * stops as at a limit. */
typedef struct {
    void (*after_setup)(void *context);
    bool (*after_round)(void *context, const Result *result);
    void *context;
} Progress;

/* What the central unit holds. */
typedef struct {
    Firm *firm;
    const Schedule *schedule; /* its own changes, in a simulation */
    const char *path;         /* of its file, if slips in that are to be warned of */
    bool checks_balances; /* the owners have put the firm together, and nobody has checked it yet */
} Office;

/* Runs the protocol from the invitations to its end. The caller frees the result. */
Result central_run(Office office, const Settings *settings, Post *post, double deadline,
                   Progress progress);
