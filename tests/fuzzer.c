/* libFuzzer's entry. scripts/fuzz.sh runs it. */
#include "tests/support/feed.h"

#include <stdint.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *target = getenv("HIERPLAN_FUZZ_TARGET");
    feed(target ? target : feed_targets[0], (const char *)data, size);
    return 0;
}
