#include "common/result.h"

#include <stdlib.h>

const char *const role_names[] = {"priced", "settled", "at-most", "at-least", NULL};

int result_dictated_to(const DivisionResult *division)
{
    return division->goals.count + division->weights;
}

int result_dictated(const Result *result)
{
    int count = 0;
    for (int d = 0; d < result->division_count; d++)
        count += result_dictated_to(&result->divisions[d]);
    return count;
}

void result_free(Result *result)
{
    for (int d = 0; d < result->division_count; d++) {
        labels_free(&result->divisions[d].touches);
        sparse_free(&result->divisions[d].goals);
        sparse_free(&result->divisions[d].use);
    }
    free(result->divisions);
    buffer_free(&result->message);
    buffer_free(&result->recovery);
    free(result->rounds);
    free(result->prices);
    free(result->own);
    free(result->order);
    sparse_free(&result->start);
    sparse_free(&result->broken);
    *result = (Result){0};
}
