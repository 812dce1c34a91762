/* What the C and C++ tests share. */
#ifndef CHECK_H
#define CHECK_H

#include <opsquares.h>
#include <stdio.h>
#include <stdlib.h>

#define CHECK(fact) \
    do { \
        if (!(fact)) { \
            fprintf(stderr, "%s:%d: not so: %s\n", __FILE__, __LINE__, #fact); \
            exit(1); \
        } \
    } while (0)

#define OK(call) CHECK((call) == OPSQ_OK)
#define COUNT(array) (sizeof(array) / sizeof *(array))

/* A seeded random walk of whole numbers, with a widening zigzag of `zigzag` values in its middle.
 * The zigzag has squares of every even arm. The caller frees the values. */
static inline int32_t *make_series(size_t len, size_t zigzag) {
    int32_t *values = (int32_t *)malloc(len * sizeof *values), level = 0;
    uint32_t state = 1;
    CHECK(values);
    for (size_t i = 0; i < len; i++) {
        state = state * 1664525u + 1013904223u;
        values[i] = level += (int32_t)(state >> 16) % 9 - 4;
    }
    for (size_t i = 0; i < zigzag; i++) values[(len - zigzag) / 2 + i] = i % 2 ? (int32_t)i : -(int32_t)i;
    return values;
}

static inline opsq_sequence *make_sequence(size_t len, size_t zigzag) {
    int32_t *values = make_series(len, zigzag);
    opsq_sequence *sequence;
    OK(opsq_sequence_from_i32(values, len, NULL, &sequence));
    free(values);
    return sequence;
}

/* Small whole numbers with a little noise: a season of 5 inside one of 45, and from the middle on one
 * of 11 that slips now and then and whose unit changes. It has repeats of both kinds. */
static inline opsq_sequence *make_seasons(size_t len) {
    uint8_t *values = (uint8_t *)malloc(len);
    uint32_t state = 1;
    opsq_sequence *sequence;
    CHECK(values);
    for (size_t i = 0; i < len; i++) {
        size_t column = (i + i / 90) % 11;
        state = state * 1664525u + 1013904223u;
        values[i] = (uint8_t)(i < len / 2 ? i * i % 5 * 3 + i % 45 / 4 : column * column % 13 + 20 * (column == 3 && i > len * 3 / 4));
        if (state >> 27 == 0) values[i] = (uint8_t)(state >> 20 & 15);
    }
    OK(opsq_sequence_from_u8(values, len, NULL, &sequence));
    free(values);
    return sequence;
}

/* A callback that folds squares into the uint64_t at `user`, in a way that depends on their order. */
static inline int digest(const opsq_square *squares, size_t count, void *user) {
    uint64_t *sum = (uint64_t *)user;
    for (size_t i = 0; i < count; i++) *sum = (*sum * 31 + squares[i].start) * 31 + squares[i].arm;
    return 0;
}

#endif
