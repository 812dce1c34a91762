/* Runs, streams, matches, motifs, collections and polls: a known answer each, and their misuse. */
#include "check.h"

#include <math.h>

static const uint8_t fifth[] = {67, 67, 67, 63, 65, 65, 65, 62};
static opsq_sequence *melody;
static opsq_query *query;
static size_t len;

static int keep_last(const opsq_run *runs, size_t count, void *last) {
    *(opsq_run *)last = runs[count - 1];
    return 0;
}

static void runs(void) {
    opsq_run found[4];
    opsq_run_cursor *cursor;
    uint64_t counts[5] = {9, 9, 9, 9, 9};
    OK(opsq_query_set_min_length(query, 8));
    OK(opsq_find_runs(melody, query, keep_last, found));
    CHECK(found->start == 0 && found->period == 4 && found->length == 8 && found->kind == OPSQ_KIND_ORDER);
    OK(opsq_query_set_min_length(query, 0));
    OK(opsq_query_set_min_copies(query, 3));
    OK(opsq_query_set_kinds(query, OPSQ_KIND_EXACT));
    OK(opsq_run_cursor_new(melody, query, &cursor));
    OK(opsq_run_cursor_next(cursor, found, COUNT(found), &len));
    CHECK(len == 2 && found[1].start == 4 && found[1].length == 3 && found[1].kind == OPSQ_KIND_EXACT);
    opsq_run_cursor_free(cursor);
    OK(opsq_count_by_arm(melody, NULL, counts, 4, &len));
    CHECK(len == 5 && counts[0] == 0 && counts[1] == 3 && counts[3] == 0 && counts[4] == 9);

    OK(opsq_query_set_distinct(query, OPSQ_DISTINCT_WORDS));
    CHECK(opsq_run_cursor_new(melody, query, &cursor) == OPSQ_ERROR_DISTINCT_RUNS && !cursor);
    CHECK(opsq_find_runs(melody, query, keep_last, found) == OPSQ_ERROR_DISTINCT_RUNS);
    CHECK(opsq_find_runs(melody, NULL, NULL, NULL) == OPSQ_ERROR_NULL_CALLBACK);
    CHECK(opsq_run_cursor_next(NULL, found, 1, &len) == OPSQ_ERROR_NULL_CURSOR);
    CHECK(opsq_count_by_arm(melody, NULL, NULL, 1, &len) == OPSQ_ERROR_NULL_BUFFER);
    CHECK(opsq_query_set_min_copies(NULL, 2) == OPSQ_ERROR_NULL_QUERY);
}

static void values_come_back(void) {
    uint8_t notes[3] = {9, 9, 9}, gaps[2] = {9, 9};
    OK(opsq_sequence_values(melody, 6, 2, OPSQ_TYPE_U8, notes, gaps));
    CHECK(notes[0] == 65 && notes[1] == 62 && notes[2] == 9 && gaps[0] == 0 && gaps[1] == 0);
    OK(opsq_sequence_values(melody, 8, 0, OPSQ_TYPE_U8, NULL, NULL));
    CHECK(opsq_sequence_values(melody, 7, 2, OPSQ_TYPE_U8, notes, NULL) == OPSQ_ERROR_OUT_OF_RANGE);
    CHECK(opsq_sequence_values(melody, 1, SIZE_MAX, OPSQ_TYPE_U8, notes, NULL) == OPSQ_ERROR_OUT_OF_RANGE);
    CHECK(opsq_sequence_values(melody, 0, 1, OPSQ_TYPE_I8, notes, NULL) == OPSQ_ERROR_VALUE_TYPE);
    CHECK(opsq_sequence_values(melody, 0, 1, 0, notes, NULL) == OPSQ_ERROR_UNKNOWN_TYPE);
    CHECK(opsq_sequence_values(melody, 0, 1, OPSQ_TYPE_U8, NULL, gaps) == OPSQ_ERROR_NULL_BUFFER);
    CHECK(opsq_sequence_values(NULL, 0, 0, OPSQ_TYPE_U8, NULL, NULL) == OPSQ_ERROR_NULL_SEQUENCE);
}

/* The arms rank alike only if `low` is read as less than `high`. */
#define CHECK_TYPE(suffix, type, low, high) \
    do { \
        const type values[] = {low, high, 1, 2, 3}; \
        const uint8_t gaps[] = {0, 0, 0, 0, 0x80}; \
        OK(opsq_stream_new(query, &stream)); \
        OK(opsq_stream_push_##suffix(stream, NULL, 0, NULL, &len)); \
        CHECK(opsq_stream_push_##suffix(stream, values, 5, gaps, &len) == OPSQ_OK && len == 5); \
        CHECK(opsq_stream_next(stream, found, 2, &len) == OPSQ_OK && len == 1 && found->start == 0); \
        CHECK(opsq_stream_push_##suffix(stream, NULL, 1, NULL, &len) == OPSQ_ERROR_NULL_VALUES); \
        CHECK(opsq_stream_push_##suffix(NULL, values, 1, NULL, &len) == OPSQ_ERROR_NULL_STREAM); \
        opsq_stream_free(stream); \
    } while (0)

static void streams(void) {
    opsq_stream *stream;
    opsq_square found[2];
    const double gap = NAN, value = 1;
    CHECK(opsq_stream_new(NULL, &stream) == OPSQ_ERROR_STREAM_MAX_ARM && !stream);
    OK(opsq_query_set_arms(query, 2, OPSQ_MAX_STREAM_ARM + 1));
    CHECK(opsq_stream_new(query, &stream) == OPSQ_ERROR_STREAM_MAX_ARM);
    OK(opsq_query_set_arms(query, 2, OPSQ_MAX_STREAM_ARM));
    CHECK_TYPE(f64, double, -INFINITY, 0.0);
    CHECK_TYPE(f32, float, -1.0f, 0.5f);
    CHECK_TYPE(i8, int8_t, INT8_MIN, INT8_MAX);
    CHECK_TYPE(u8, uint8_t, 0, UINT8_MAX);
    CHECK_TYPE(i16, int16_t, INT16_MIN, INT16_MAX);
    CHECK_TYPE(u16, uint16_t, 0, UINT16_MAX);
    CHECK_TYPE(i32, int32_t, INT32_MIN, INT32_MAX);
    CHECK_TYPE(u32, uint32_t, 0, UINT32_MAX);
    CHECK_TYPE(i64, int64_t, INT64_MIN, INT64_MAX);
    CHECK_TYPE(u64, uint64_t, 0, UINT64_MAX);

    /* A gap has no type, and a push that fails takes nothing. */
    OK(opsq_stream_new(query, &stream));
    OK(opsq_stream_push_f64(stream, &gap, 1, NULL, &len));
    OK(opsq_stream_push_u8(stream, fifth, 7, NULL, &len));
    CHECK(opsq_stream_push_f64(stream, &value, 1, NULL, &len) == OPSQ_ERROR_STREAM_TYPE && len == 0);
    CHECK(opsq_stream_push_u8(stream, fifth, 1, NULL, NULL) == OPSQ_ERROR_NULL_OUT);
    CHECK(opsq_stream_next(stream, found, 2, &len) == OPSQ_OK && len == 0);
    OK(opsq_stream_push_u8(stream, fifth + 7, 1, NULL, &len));
    CHECK(opsq_stream_next(stream, NULL, 2, &len) == OPSQ_ERROR_NULL_BUFFER);
    CHECK(opsq_stream_next(stream, found, 2, &len) == OPSQ_OK && len == 1 && found->start == 1 && found->arm == 4);
    opsq_stream_free(stream);
    opsq_stream_free(NULL);
    OK(opsq_query_set_engine(query, OPSQ_ENGINE_TREE));
    CHECK(opsq_stream_new(query, &stream) == OPSQ_ERROR_STREAM_QUERY);
}

static void matches_and_motifs(void) {
    const float fall[] = {2, 2, 1};
    size_t starts[2] = {9, 9};
    opsq_sequence *pattern;
    opsq_index *index;
    opsq_motif motif;
    OK(opsq_sequence_from_f32(fall, 3, NULL, &pattern));
    OK(opsq_match(melody, pattern, NULL, starts, 1, &len));
    CHECK(len == 2 && starts[0] == 1 && starts[1] == 9);
    CHECK(opsq_match(NULL, pattern, NULL, NULL, 0, &len) == OPSQ_ERROR_NULL_SEQUENCE);
    CHECK(opsq_match(melody, NULL, NULL, NULL, 0, &len) == OPSQ_ERROR_NULL_PATTERN);
    opsq_sequence_free(pattern);

    OK(opsq_index_new(melody, NULL, &index));
    OK(opsq_index_motifs(index, 2, OPSQ_MOTIFS_MAXIMAL, NULL, &motif, 1, &len));
    CHECK(len == 1 && motif.start == 0 && motif.length == 4 && motif.count == 2);
    CHECK(opsq_index_motifs(index, 2, OPSQ_MOTIFS_CLOSED, NULL, NULL, 0, &len) == OPSQ_OK && len == 3);
    CHECK(opsq_index_motifs(index, 1, OPSQ_MOTIFS_CLOSED, NULL, NULL, 0, &len) == OPSQ_ERROR_MIN_COUNT);
    CHECK(opsq_index_motifs(index, 2, 2, NULL, NULL, 0, &len) == OPSQ_ERROR_UNKNOWN_MOTIFS);
    CHECK(opsq_index_motifs(NULL, 2, 0, NULL, NULL, 0, &len) == OPSQ_ERROR_NULL_INDEX);
    opsq_index_free(index);
}

static void collections(void) {
    const size_t offsets[] = {0, 4, 4, 8};
    opsq_collection *bars;
    opsq_series_cursor *squares;
    opsq_series_run_cursor *repeats;
    opsq_series_square square[3];
    opsq_series_run run[5];
    uint64_t counts[3];
    CHECK(opsq_collection_new(melody, offsets, 2, &bars) == OPSQ_ERROR_OFFSETS && !bars);
    CHECK(opsq_collection_new(melody, NULL, 3, &bars) == OPSQ_ERROR_OFFSETS);
    CHECK(opsq_collection_new(NULL, offsets, 3, &bars) == OPSQ_ERROR_NULL_SEQUENCE);
    CHECK(opsq_collection_counts(NULL, NULL, counts, 3, &len) == OPSQ_ERROR_NULL_COLLECTION);
    CHECK(opsq_series_cursor_new(NULL, NULL, &squares) == OPSQ_ERROR_NULL_COLLECTION);
    OK(opsq_collection_new(melody, offsets, 3, &bars));
    OK(opsq_collection_counts(bars, NULL, counts, 3, &len));
    CHECK(len == 3 && counts[0] == 1 && counts[1] == 0 && counts[2] == 1);
    OK(opsq_series_cursor_new(bars, NULL, &squares));
    OK(opsq_series_run_cursor_new(bars, NULL, &repeats));
    opsq_collection_free(bars);
    OK(opsq_series_cursor_next(squares, square, 3, &len));
    CHECK(len == 2 && square[1].series == 2 && square[1].start == 2 && square[1].arm == 1);
    OK(opsq_series_run_cursor_next(repeats, run, 5, &len));
    CHECK(len == 4 && run[3].series == 2 && run[3].start == 2 && run[3].period == 1 && run[3].length == 2);
    CHECK(run[2].kind == OPSQ_KIND_EXACT && run[3].kind == OPSQ_KIND_ORDER);
    opsq_series_cursor_free(squares);
    opsq_series_run_cursor_free(repeats);
}

static int count_polls(double progress, void *polls) { return progress < 0 || ++*(int *)polls == 3; }

static void threads_and_polls(void) {
    opsq_sequence *series = make_sequence(140000, 0);
    opsq_monitor *monitor;
    uint64_t sums[3] = {0};
    int polls = 0;
    for (size_t threads = 0; threads < 3; threads++) {
        OK(opsq_query_set_threads(query, threads));
        OK(opsq_find(series, query, digest, &sums[threads]));
    }
    CHECK(sums[0] == sums[1] && sums[1] == sums[2] && sums[0] != 0);
    CHECK(opsq_monitor_with_poll(NULL, NULL, &monitor) == OPSQ_ERROR_NULL_CALLBACK);
    OK(opsq_monitor_with_poll(count_polls, &polls, &monitor));
    OK(opsq_query_set_monitor(query, monitor));
    opsq_status status = OPSQ_OK;
    for (int round = 0; round < 100000 && status == OPSQ_OK; round++) status = opsq_count(series, query, sums);
    CHECK(status == OPSQ_ERROR_CANCELLED && polls == 3);
    CHECK(opsq_available_memory() > 1 << 20 && opsq_available_memory() < SIZE_MAX);
    opsq_monitor_free(monitor);
    opsq_sequence_free(series);
}

int main(void) {
    void (*const tests[])(void) = {runs, values_come_back, streams, matches_and_motifs, collections, threads_and_polls};
    OK(opsq_sequence_from_u8(fifth, COUNT(fifth), NULL, &melody));
    for (size_t i = 0; i < COUNT(tests); i++) {
        OK(opsq_query_new(&query));
        tests[i]();
        opsq_query_free(query);
    }
    opsq_sequence_free(melody);
    return 0;
}
