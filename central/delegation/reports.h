/* The divisions' reports on one delegation: each one's own, or under seal their sum. */
#pragma once

#include "central/seal/sealed.h"

/* How many divisions ended in each way. */
typedef struct {
    int count[ENDING_MIXED + 1];
} Endings;

typedef struct {
    Central *central;
    Endings *endings;
    Adder adder; /* under seal */
} Reports;

/* After the instructions have gone out. */
Reports reports_open(Central *central, Endings *endings);
/* The type in which they come. */
MessageType reports_type(const Central *central);
/* Takes over the message, which replaces the division's last report. */
bool reports_take(Reports *reports, int d, Message *message);
/* `complete` says that all have been taken. Returns whether the result now holds them. */
bool reports_close(Reports *reports, bool complete);

/* These wait for all reports, and in an open run for one division's. */
bool hear_reports(Central *central, Endings *endings);
bool hear_report(Central *central, int d);
