/* The stated limits on input. docs/formats.md lists them. */
#pragma once

enum {
    MAX_FILE_BYTES = 512 << 20, /* after decompression */
    MAX_EXPANSION = 200,        /* of a compressed file that has passed FREE_EXPANSION_BYTES */
    FREE_EXPANSION_BYTES = 32 << 20,
    MAX_NAME_BYTES = 1000,
    MAX_ROWS_OR_COLUMNS = 10000000,
    MAX_DIVISIONS = 100000,
    MAX_PERIODS = 100000,
    MAX_MESSAGE_BYTES = 1 << 30,
};

/* A bound or a row limit of this size is infinite, and a coefficient of this size is refused. */
#define HUGE_NUMBER 1e20
