/* What hierplan run and hierplan host have in common. */
#pragma once

#include "runtime/host.h"

/* Has `perform` make the run, and then shows and keeps it. Returns its status. */
Status run_and_present(Job *job, Run (*perform)(Job *job, Request request), Buffer *output);
