/* Each function of the C API on a known answer, and on each way to misuse it. */
#include "check.h"

#include <math.h>
#include <string.h>

#define FIFTH {67, 67, 67, 63, 65, 65, 65, 62}

static opsq_sequence *fifth(void) {
    const uint8_t values[] = FIFTH;
    opsq_sequence *sequence;
    OK(opsq_sequence_from_u8(values, COUNT(values), NULL, &sequence));
    return sequence;
}

static size_t longest_arm_and_free(opsq_sequence *sequence) {
    opsq_square square;
    OK(opsq_longest(sequence, NULL, &square));
    opsq_sequence_free(sequence);
    return square.arm;
}

/* The arms rank alike only if `low` is read as less than `high`. */
#define CHECK_TYPE(suffix, code, type, low, high) \
    do { \
        const type values[] = {low, high, 1, 2}; \
        const uint8_t gaps[] = {0, 0, 0, 0x80}; \
        OK(opsq_sequence_from_##suffix(values, 4, NULL, &sequence)); \
        CHECK(opsq_sequence_len(sequence) == 4 && longest_arm_and_free(sequence) == 2); \
        OK(opsq_sequence_from_##suffix(values, 4, gaps, &sequence)); \
        CHECK(longest_arm_and_free(sequence) == 1); \
        OK(opsq_sequence_new(values, OPSQ_TYPE_##code, 4, NULL, NULL, &sequence)); \
        CHECK(longest_arm_and_free(sequence) == 2); \
        OK(opsq_sequence_new(values, OPSQ_TYPE_##code, 4, gaps, NULL, &sequence)); \
        CHECK(longest_arm_and_free(sequence) == 1); \
        CHECK(opsq_sequence_new(NULL, OPSQ_TYPE_##code, 1, NULL, NULL, &sequence) == OPSQ_ERROR_NULL_VALUES); \
        OK(opsq_sequence_from_##suffix(NULL, 0, NULL, &sequence)); \
        CHECK(longest_arm_and_free(sequence) == 0); \
        CHECK(opsq_sequence_from_##suffix(NULL, 1, NULL, &sequence) == OPSQ_ERROR_NULL_VALUES); \
        CHECK(opsq_sequence_from_##suffix(values, 4, NULL, NULL) == OPSQ_ERROR_NULL_OUT); \
        CHECK(opsq_sequence_from_##suffix(values, (size_t)OPSQ_MAX_LEN + 1, NULL, &sequence) == OPSQ_ERROR_TOO_LONG); \
        CHECK(sequence == NULL); \
    } while (0)

static void sequences(void) {
    opsq_sequence *sequence;
    size_t bad = 0;
    CHECK_TYPE(i8, I8, int8_t, INT8_MIN, INT8_MAX);
    CHECK_TYPE(u8, U8, uint8_t, 0, UINT8_MAX);
    CHECK_TYPE(i16, I16, int16_t, INT16_MIN, INT16_MAX);
    CHECK_TYPE(u16, U16, uint16_t, 0, UINT16_MAX);
    CHECK_TYPE(i32, I32, int32_t, INT32_MIN, INT32_MAX);
    CHECK_TYPE(u32, U32, uint32_t, 0, UINT32_MAX);
    CHECK_TYPE(i64, I64, int64_t, INT64_MIN, INT64_MIN + 1);
    CHECK_TYPE(u64, U64, uint64_t, INT64_MAX, (uint64_t)INT64_MAX + 1);
    CHECK_TYPE(f32, F32, float, -INFINITY, -1);
    CHECK_TYPE(f64, F64, double, -2, -1);
    CHECK(opsq_sequence_new("", 0, 1, NULL, NULL, &sequence) == OPSQ_ERROR_UNKNOWN_TYPE);
    CHECK(opsq_sequence_new("", OPSQ_TYPE_U64 + 1, 0, NULL, NULL, &sequence) == OPSQ_ERROR_UNKNOWN_TYPE && !sequence);

    OK(opsq_sequence_from_dna("acGuNNNNNN", 10, NULL, &sequence));
    CHECK(longest_arm_and_free(sequence) == 2);
    CHECK(opsq_sequence_from_dna("ACG\nT", 5, &bad, &sequence) == OPSQ_ERROR_INVALID_DNA && bad == 3);
    CHECK(opsq_sequence_from_dna("-", 1, NULL, &sequence) == OPSQ_ERROR_INVALID_DNA && !sequence);
    CHECK(opsq_sequence_from_dna("A", SIZE_MAX, NULL, &sequence) == OPSQ_ERROR_TOO_LONG);
}

static int stop(const opsq_square *squares, size_t count, void *calls) {
    CHECK(count > 0 && squares[0].arm > 0);
    return ++*(int *)calls;
}

static int keep_last_span(const opsq_span *spans, size_t count, void *last) {
    *(opsq_span *)last = spans[count - 1];
    return 0;
}

static void searches(void) {
    const opsq_square expected[] = {{0, 4}, {2, 1}, {3, 1}, {6, 1}};
    opsq_sequence *sequence = fifth(), *long_one = make_sequence(5000, 0);
    opsq_query *query;
    opsq_cursor *cursor;
    opsq_span_cursor *span_cursor;
    opsq_square squares[5];
    opsq_span spans[4];
    uint64_t count, found = 0, wanted = 0;
    size_t len;
    int calls = 0;

    digest(expected, 4, &wanted);
    OK(opsq_find(sequence, NULL, digest, &found));
    CHECK(found == wanted);
    OK(opsq_find(long_one, NULL, stop, &calls));
    CHECK(calls == 1);

    OK(opsq_cursor_new(sequence, NULL, &cursor));
    OK(opsq_cursor_next(cursor, NULL, 0, &len));
    OK(opsq_cursor_next(cursor, squares, 1, &len));
    OK(opsq_cursor_remaining(cursor, &count));
    CHECK(len == 1 && count == 3);
    OK(opsq_cursor_next(cursor, squares + 1, 4, &len));
    CHECK(len == 3 && memcmp(squares, expected, sizeof expected) == 0);
    CHECK(opsq_cursor_next(cursor, NULL, 1, &len) == OPSQ_ERROR_NULL_BUFFER);
    CHECK(opsq_cursor_next(cursor, squares, 1, NULL) == OPSQ_ERROR_NULL_OUT);

    OK(opsq_span_cursor_new(sequence, NULL, &span_cursor));
    OK(opsq_span_cursor_next(span_cursor, spans, 4, &len));
    CHECK(len == 3 && spans[1].start == 2 && spans[1].count == 2 && spans[1].kind == OPSQ_KIND_ORDER);

    OK(opsq_query_new(&query));
    OK(opsq_query_set_kinds(query, OPSQ_KIND_EXACT));
    CHECK(opsq_query_set_arms(query, 3, 2) == OPSQ_ERROR_EMPTY_ARMS);
    CHECK(opsq_query_set_arms(query, 0, 0) == OPSQ_ERROR_EMPTY_ARMS);
    CHECK(opsq_query_set_kinds(query, 0) == OPSQ_ERROR_UNKNOWN_KINDS);
    CHECK(opsq_query_set_kinds(query, 5) == OPSQ_ERROR_UNKNOWN_KINDS);
    CHECK(opsq_query_set_distinct(query, 3) == OPSQ_ERROR_UNKNOWN_DISTINCT);
    CHECK(opsq_query_set_engine(query, 3) == OPSQ_ERROR_UNKNOWN_ENGINE);
    OK(opsq_find_spans(sequence, query, keep_last_span, spans));
    CHECK(spans[0].start == 4 && spans[0].count == 2 && spans[0].kind == OPSQ_KIND_EXACT);
    for (uint32_t distinct = OPSQ_DISTINCT_NONE; distinct <= OPSQ_DISTINCT_SHAPES; distinct++) {
        OK(opsq_query_set_distinct(query, distinct));
        OK(opsq_count(sequence, query, &count));
        CHECK(count == 4u >> distinct);
    }
    OK(opsq_query_set_engine(query, OPSQ_ENGINE_PAPER));
    CHECK(opsq_count(sequence, query, &count) == OPSQ_ERROR_PAPER_NEEDS_ORDER && count == 0);
    CHECK(opsq_find(sequence, NULL, NULL, NULL) == OPSQ_ERROR_NULL_CALLBACK);
    CHECK(opsq_find_spans(sequence, NULL, NULL, NULL) == OPSQ_ERROR_NULL_CALLBACK);

    opsq_query_free(query);
    opsq_cursor_free(cursor);
    opsq_span_cursor_free(span_cursor);
    opsq_sequence_free(sequence);
    opsq_sequence_free(long_one);
}

static void index_and_tools(void) {
    const double fall[] = {2, 2, 1}, broken[] = {1, NAN};
    opsq_sequence *sequence = fifth(), *pattern, *gap, *empty;
    opsq_index *index;
    opsq_code code[8];
    size_t len, numbers[8] = {0};
    uint64_t first, second;
    bool alike;
    OK(opsq_sequence_from_f64(fall, 3, NULL, &pattern));
    OK(opsq_sequence_from_f64(broken, 2, NULL, &gap));
    OK(opsq_sequence_from_f64(NULL, 0, NULL, &empty));
    OK(opsq_index_new(sequence, NULL, &index));

    CHECK(opsq_index_lce(index, 0, 4, &len) == OPSQ_OK && len == 4);
    CHECK(opsq_index_isomorphic(index, 0, 4, 4, &alike) == OPSQ_OK && alike);
    CHECK(opsq_index_isomorphic(index, 0, 1, 3, &alike) == OPSQ_OK && !alike);
    OK(opsq_index_fingerprint(index, 0, 2, &first));
    CHECK(opsq_index_fingerprint(index, 4, 2, &second) == OPSQ_OK && first == second);
    CHECK(opsq_index_code(index, 2, 3, code) == OPSQ_OK && code->less == 1 && code->equal == 1);
    CHECK(opsq_index_find(index, pattern, NULL, NULL, 0, &len) == OPSQ_OK && len == 2);
    OK(opsq_index_find(index, pattern, NULL, numbers, 1, &len));
    CHECK(len == 2 && numbers[0] == 1 && numbers[1] == 0);
    CHECK(opsq_index_lce(index, 0, 8, &len) == OPSQ_ERROR_OUT_OF_RANGE);
    CHECK(opsq_index_find(index, gap, NULL, NULL, 0, &len) == OPSQ_ERROR_GAP);
    CHECK(opsq_index_find(index, empty, NULL, NULL, 0, &len) == OPSQ_ERROR_EMPTY_PATTERN);
    CHECK(opsq_index_find(index, NULL, NULL, NULL, 0, &len) == OPSQ_ERROR_NULL_PATTERN);

    OK(opsq_order_code(sequence, NULL, code, 8, &len));
    CHECK(len == 8 && code[6].less == 1 && code[6].equal == 2);
    OK(opsq_borders(sequence, NULL, numbers, 8, &len));
    CHECK(len == 2 && numbers[0] == 1 && numbers[1] == 4);
    OK(opsq_periods(sequence, NULL, numbers, 8, &len));
    CHECK(len == 4 && numbers[0] == 1 && numbers[1] == 4 && numbers[2] == 7 && numbers[3] == 8);
    CHECK(opsq_periods(gap, NULL, numbers, 8, &len) == OPSQ_ERROR_GAP);

    opsq_index_free(index);
    opsq_sequence_free(sequence);
    opsq_sequence_free(pattern);
    opsq_sequence_free(gap);
    opsq_sequence_free(empty);
}

static void null_handles(void) {
    opsq_cursor *cursor;
    opsq_index *index;
    uint64_t count;
    size_t len;
    CHECK(opsq_find(NULL, NULL, digest, NULL) == OPSQ_ERROR_NULL_SEQUENCE);
    CHECK(opsq_count(NULL, NULL, &count) == OPSQ_ERROR_NULL_SEQUENCE);
    CHECK(opsq_cursor_new(NULL, NULL, &cursor) == OPSQ_ERROR_NULL_SEQUENCE && !cursor);
    CHECK(opsq_index_new(NULL, NULL, &index) == OPSQ_ERROR_NULL_SEQUENCE && !index);
    CHECK(opsq_borders(NULL, NULL, NULL, 0, &len) == OPSQ_ERROR_NULL_SEQUENCE);
    CHECK(opsq_query_new(NULL) == OPSQ_ERROR_NULL_OUT);
    CHECK(opsq_query_set_threads(NULL, 2) == OPSQ_ERROR_NULL_QUERY);
    CHECK(opsq_query_set_monitor(NULL, NULL) == OPSQ_ERROR_NULL_QUERY);
    CHECK(opsq_cursor_remaining(NULL, &count) == OPSQ_ERROR_NULL_CURSOR);
    CHECK(opsq_span_cursor_next(NULL, NULL, 0, &len) == OPSQ_ERROR_NULL_CURSOR);
    CHECK(opsq_index_lce(NULL, 0, 0, &len) == OPSQ_ERROR_NULL_INDEX);
    CHECK(opsq_sequence_len(NULL) == 0 && opsq_monitor_progress(NULL) == 0);
    opsq_monitor_cancel(NULL);
    opsq_monitor_reset(NULL);
    opsq_monitor_free(NULL);
    opsq_sequence_free(NULL);
    opsq_query_free(NULL);
    opsq_cursor_free(NULL);
    opsq_span_cursor_free(NULL);
    opsq_index_free(NULL);
}

static void messages(void) {
    char text[40];
    for (opsq_status status = OPSQ_OK; status <= OPSQ_ERROR_UNKNOWN_TYPE; status++) {
        for (opsq_status other = -1; other < status; other++) {
            CHECK(strcmp(opsq_status_message(status), opsq_status_message(other)) != 0);
        }
    }
    sprintf(text, "%lu", (unsigned long)OPSQ_MAX_LEN);
    CHECK(strstr(opsq_status_message(OPSQ_ERROR_TOO_LONG), text));
    sprintf(text, "%lu", (unsigned long)OPSQ_MAX_TREE_LEN);
    CHECK(strstr(opsq_status_message(OPSQ_ERROR_TREE_TOO_LONG), text));
    sprintf(text, "%d", OPSQ_MAX_STREAM_ARM);
    CHECK(strstr(opsq_status_message(OPSQ_ERROR_STREAM_MAX_ARM), text));
    sprintf(text, "%d.%d.%d", OPSQ_VERSION_MAJOR, OPSQ_VERSION_MINOR, OPSQ_VERSION_PATCH);
    CHECK(strcmp(opsq_version(), text) == 0);
    CHECK(*opsq_backend() && strstr("avx512 avx2 neon portable", opsq_backend()));
    const char *expected = getenv("OPSQUARES_TEST_BACKEND");
    CHECK(!expected || strcmp(expected, opsq_backend()) == 0);
}

int main(void) {
    sequences();
    searches();
    index_and_tools();
    null_handles();
    messages();
    return 0;
}
