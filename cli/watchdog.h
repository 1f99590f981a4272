/* Reading and cutting a model call libraries that never look at a clock. So a thread does: it says
 * that work is going on, and at --time-limit it gives the result and ends the process. */
#pragma once

#include "runtime/options/options.h"

typedef struct Watchdog Watchdog;

Watchdog *watchdog_start(const Options *options);
void watchdog_stop(Watchdog *watchdog);
