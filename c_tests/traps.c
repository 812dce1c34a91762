/* A host that traps on floating-point exceptions. */
#define _GNU_SOURCE
#include "check.h"

#include <fenv.h>
#include <string.h>

enum { LEN = 1500, FAULTS = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW | FE_UNDERFLOW };

static int go_on(const opsq_repeat *rows, size_t count, void *total) { return !rows || !(*(size_t *)total += count); }

int main(void) {
    static double doubles[LEN];
    static float floats[LEN];
    const uint64_t signalling_64[] = {0x7ff0000000000001, 0xfff4000000000000};
    const uint32_t signalling_32[] = {0x7f800001, 0xffa00000};
    opsq_query *query;
    opsq_monitor *monitor;
    for (size_t i = 0; i < LEN; i++) doubles[i] = floats[i] = (float)(i * i % 7);
    for (size_t i = 0; i < 2; i++) {
        memcpy(&doubles[i * (LEN - 1)], &signalling_64[i], 8);
        memcpy(&floats[i * (LEN - 1)], &signalling_32[i], 4);
    }
    /* Not every processor can trap, but each keeps the flags. */
    feclearexcept(FAULTS);
    feenableexcept(FAULTS);
    const int trapped = fegetexcept();
    OK(opsq_query_new(&query));
    OK(opsq_monitor_new(&monitor));
    OK(opsq_query_set_monitor(query, monitor));
    CHECK(opsq_query_set_min_score(query, doubles[0]) == OPSQ_ERROR_MIN_SCORE);
    for (int wide = 0; wide < 2; wide++) {
        opsq_sequence *sequence;
        opsq_stream *stream;
        opsq_square first;
        uint64_t count;
        size_t len, rows = 0;
        OK(opsq_query_set_kinds(query, OPSQ_KIND_ORDER | OPSQ_KIND_EXACT));
        OK(opsq_query_set_arms(query, 1, 1));
        OK(wide ? opsq_sequence_from_f64(doubles, LEN, NULL, &sequence) : opsq_sequence_from_f32(floats, LEN, NULL, &sequence));
        CHECK(opsq_count(sequence, query, &count) == OPSQ_OK && count == LEN - 3);
        OK(opsq_stream_new(query, &stream));
        OK(wide ? opsq_stream_push_f64(stream, doubles, LEN, NULL, &len) : opsq_stream_push_f32(stream, floats, LEN, NULL, &len));
        CHECK(opsq_stream_next(stream, &first, 1, &len) == OPSQ_OK && len == 1 && first.start == 1);
        OK(opsq_query_set_kinds(query, OPSQ_KIND_ORDER));
        OK(opsq_query_set_arms(query, 1, 20));
        OK(opsq_query_set_min_score(query, wide ? 1.7e308 : 30));
        CHECK(opsq_find_repeats(sequence, query, go_on, &rows) == OPSQ_OK && rows == !wide);
        opsq_stream_free(stream);
        opsq_sequence_free(sequence);
    }
    OK(opsq_query_set_arms(query, 1, SIZE_MAX));
    OK(opsq_query_set_min_score(query, 10));
    for (size_t len = 1; len < 9000; len += len / 2 + 1) {
        opsq_sequence *sequences[] = {make_seasons(len), make_sequence(len, len / 8), NULL};
        OK(opsq_sequence_from_f64(doubles, len < LEN ? len : LEN, NULL, &sequences[2]));
        for (size_t i = 0; i < 2 * COUNT(sequences); i++) {
            opsq_repeats *found;
            OK(opsq_query_set_kinds(query, i % 2 ? OPSQ_KIND_EXACT : OPSQ_KIND_ORDER));
            OK(opsq_repeats_new(sequences[i / 2], query, &found));
            opsq_repeats_free(found);
        }
        for (size_t i = 0; i < COUNT(sequences); i++) opsq_sequence_free(sequences[i]);
    }
    CHECK(fetestexcept(FAULTS) == 0 && fegetexcept() == trapped);
    opsq_monitor_free(monitor);
    opsq_query_free(query);
    return 0;
}
