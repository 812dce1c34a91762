/* The ABI of this major version. Lines are only added here: if this stops compiling or linking, then
 * programs that were built against one of its releases would break too. */
#include <opsquares.h>

#define KEPT(fact) typedef char JOIN(broken_on_line_, __LINE__)[(fact) ? 1 : -1]
#define JOIN(a, b) PASTE(a, b)
#define PASTE(a, b) a##b
#define FIELD(record, name, type, words) \
    KEPT(offsetof(record, name) == (words) * sizeof(size_t) && sizeof(((record *)0)->name) == sizeof(type))

KEPT(OPSQ_VERSION_MAJOR == 2);
KEPT(OPSQ_MAX_LEN == 4294967293);
KEPT(OPSQ_MAX_TREE_LEN == 2147483646);
KEPT(OPSQ_KIND_ORDER == 1);
KEPT(OPSQ_KIND_EXACT == 2);
KEPT(OPSQ_DISTINCT_NONE == 0);
KEPT(OPSQ_DISTINCT_WORDS == 1);
KEPT(OPSQ_DISTINCT_SHAPES == 2);
KEPT(OPSQ_ENGINE_AUTO == 0);
KEPT(OPSQ_ENGINE_TREE == 1);
KEPT(OPSQ_ENGINE_PAPER == 2);
KEPT(OPSQ_MAX_STREAM_ARM == 16384);
KEPT(OPSQ_MOTIFS_MAXIMAL == 0);
KEPT(OPSQ_MOTIFS_CLOSED == 1);
KEPT(OPSQ_TYPE_F64 == 1);
KEPT(OPSQ_TYPE_F32 == 2);
KEPT(OPSQ_TYPE_I8 == 3);
KEPT(OPSQ_TYPE_U8 == 4);
KEPT(OPSQ_TYPE_I16 == 5);
KEPT(OPSQ_TYPE_U16 == 6);
KEPT(OPSQ_TYPE_I32 == 7);
KEPT(OPSQ_TYPE_U32 == 8);
KEPT(OPSQ_TYPE_I64 == 9);
KEPT(OPSQ_TYPE_U64 == 10);

KEPT(OPSQ_OK == 0);
KEPT(OPSQ_ERROR_OUT_OF_MEMORY == 1);
KEPT(OPSQ_ERROR_CANCELLED == 2);
KEPT(OPSQ_ERROR_INTERNAL == 3);
KEPT(OPSQ_ERROR_TOO_LONG == 4);
KEPT(OPSQ_ERROR_TREE_TOO_LONG == 5);
KEPT(OPSQ_ERROR_INVALID_DNA == 6);
KEPT(OPSQ_ERROR_EMPTY_ARMS == 7);
KEPT(OPSQ_ERROR_UNKNOWN_KINDS == 8);
KEPT(OPSQ_ERROR_UNKNOWN_DISTINCT == 9);
KEPT(OPSQ_ERROR_UNKNOWN_ENGINE == 10);
KEPT(OPSQ_ERROR_PAPER_NEEDS_ORDER == 11);
KEPT(OPSQ_ERROR_OUT_OF_RANGE == 12);
KEPT(OPSQ_ERROR_GAP == 13);
KEPT(OPSQ_ERROR_EMPTY_PATTERN == 14);
KEPT(OPSQ_ERROR_NULL_OUT == 15);
KEPT(OPSQ_ERROR_NULL_VALUES == 16);
KEPT(OPSQ_ERROR_NULL_BUFFER == 17);
KEPT(OPSQ_ERROR_NULL_CALLBACK == 18);
KEPT(OPSQ_ERROR_NULL_SEQUENCE == 19);
KEPT(OPSQ_ERROR_NULL_QUERY == 20);
KEPT(OPSQ_ERROR_NULL_CURSOR == 21);
KEPT(OPSQ_ERROR_NULL_INDEX == 22);
KEPT(OPSQ_ERROR_NULL_PATTERN == 23);
KEPT(OPSQ_ERROR_DISTINCT_RUNS == 24);
KEPT(OPSQ_ERROR_STREAM_MAX_ARM == 25);
KEPT(OPSQ_ERROR_STREAM_QUERY == 26);
KEPT(OPSQ_ERROR_STREAM_TYPE == 27);
KEPT(OPSQ_ERROR_NULL_STREAM == 28);
KEPT(OPSQ_ERROR_MIN_COUNT == 29);
KEPT(OPSQ_ERROR_UNKNOWN_MOTIFS == 30);
KEPT(OPSQ_ERROR_OFFSETS == 31);
KEPT(OPSQ_ERROR_NULL_COLLECTION == 32);
KEPT(OPSQ_ERROR_UNKNOWN_TYPE == 33);
KEPT(OPSQ_ERROR_MIN_SCORE == 34);
KEPT(OPSQ_ERROR_VALUE_TYPE == 38);
KEPT(OPSQ_ERROR_REPEAT_KINDS == 39);
KEPT(OPSQ_ERROR_REPEAT_ENGINE == 40);
KEPT(OPSQ_ERROR_REPEAT_DISTINCT == 41);
KEPT(OPSQ_ERROR_REPEAT_PERIODS == 42);
KEPT(OPSQ_ERROR_NULL_REPEATS == 43);
KEPT(OPSQ_ERROR_NO_SUCH_ROW == 44);
KEPT(OPSQ_ERROR_TOO_MANY_RUNS == 45);

KEPT(sizeof(opsq_status) == 4 && (opsq_status)-1 < 0);
KEPT(sizeof(opsq_square) == 2 * sizeof(size_t));
FIELD(opsq_square, start, size_t, 0);
FIELD(opsq_square, arm, size_t, 1);
KEPT(sizeof(opsq_span) == 4 * sizeof(size_t));
FIELD(opsq_span, start, size_t, 0);
FIELD(opsq_span, arm, size_t, 1);
FIELD(opsq_span, count, size_t, 2);
FIELD(opsq_span, kind, uint32_t, 3);
KEPT(sizeof(opsq_code) == 2 * sizeof(size_t));
FIELD(opsq_code, less, size_t, 0);
FIELD(opsq_code, equal, size_t, 1);
KEPT(sizeof(opsq_run) == 4 * sizeof(size_t));
FIELD(opsq_run, start, size_t, 0);
FIELD(opsq_run, period, size_t, 1);
FIELD(opsq_run, length, size_t, 2);
FIELD(opsq_run, kind, uint32_t, 3);
KEPT(sizeof(opsq_series_square) == 3 * sizeof(size_t));
FIELD(opsq_series_square, series, size_t, 0);
FIELD(opsq_series_square, start, size_t, 1);
FIELD(opsq_series_square, arm, size_t, 2);
KEPT(sizeof(opsq_series_run) == 5 * sizeof(size_t));
FIELD(opsq_series_run, series, size_t, 0);
FIELD(opsq_series_run, start, size_t, 1);
FIELD(opsq_series_run, period, size_t, 2);
FIELD(opsq_series_run, length, size_t, 3);
FIELD(opsq_series_run, kind, uint32_t, 4);
KEPT(sizeof(opsq_motif) == 3 * sizeof(size_t));
FIELD(opsq_motif, start, size_t, 0);
FIELD(opsq_motif, length, size_t, 1);
FIELD(opsq_motif, count, size_t, 2);
KEPT(sizeof(opsq_repeat) == 2 * sizeof(size_t) + 4 * sizeof(double));
FIELD(opsq_repeat, start, size_t, 0);
FIELD(opsq_repeat, length, size_t, 1);
FIELD(opsq_repeat, period, double, 2);
FIELD(opsq_repeat, copies, double, 2 + 8 / sizeof(size_t));
FIELD(opsq_repeat, identity, double, 2 + 16 / sizeof(size_t));
FIELD(opsq_repeat, score, double, 2 + 24 / sizeof(size_t));

/* A declaration that conflicts with the header's is an error, and so is a use of a missing symbol. */
#define FUNCTIONS(F) \
    F(const char *, opsq_status_message, (opsq_status)) \
    F(const char *, opsq_version, (void)) \
    F(const char *, opsq_backend, (void)) \
    F(size_t, opsq_available_memory, (void)) \
    F(opsq_status, opsq_sequence_from_f64, (const double *, size_t, const uint8_t *, opsq_sequence **)) \
    F(opsq_status, opsq_sequence_from_f32, (const float *, size_t, const uint8_t *, opsq_sequence **)) \
    F(opsq_status, opsq_sequence_from_i8, (const int8_t *, size_t, const uint8_t *, opsq_sequence **)) \
    F(opsq_status, opsq_sequence_from_u8, (const uint8_t *, size_t, const uint8_t *, opsq_sequence **)) \
    F(opsq_status, opsq_sequence_from_i16, (const int16_t *, size_t, const uint8_t *, opsq_sequence **)) \
    F(opsq_status, opsq_sequence_from_u16, (const uint16_t *, size_t, const uint8_t *, opsq_sequence **)) \
    F(opsq_status, opsq_sequence_from_i32, (const int32_t *, size_t, const uint8_t *, opsq_sequence **)) \
    F(opsq_status, opsq_sequence_from_u32, (const uint32_t *, size_t, const uint8_t *, opsq_sequence **)) \
    F(opsq_status, opsq_sequence_from_i64, (const int64_t *, size_t, const uint8_t *, opsq_sequence **)) \
    F(opsq_status, opsq_sequence_from_u64, (const uint64_t *, size_t, const uint8_t *, opsq_sequence **)) \
    F(opsq_status, opsq_sequence_new, (const void *, uint32_t, size_t, const uint8_t *, const opsq_query *, opsq_sequence **)) \
    F(opsq_status, opsq_sequence_from_text, (const char *, size_t, opsq_sequence **)) \
    F(opsq_status, opsq_sequence_from_dna, (const char *, size_t, size_t *, opsq_sequence **)) \
    F(size_t, opsq_sequence_len, (const opsq_sequence *)) \
    F(opsq_status, opsq_sequence_values, (const opsq_sequence *, size_t, size_t, uint32_t, void *, uint8_t *)) \
    F(void, opsq_sequence_free, (opsq_sequence *)) \
    F(opsq_status, opsq_query_copy, (const opsq_query *, opsq_query **)) \
    F(opsq_status, opsq_query_new, (opsq_query **)) \
    F(opsq_status, opsq_query_set_arms, (opsq_query *, size_t, size_t)) \
    F(opsq_status, opsq_query_set_kinds, (opsq_query *, uint32_t)) \
    F(opsq_status, opsq_query_set_distinct, (opsq_query *, uint32_t)) \
    F(opsq_status, opsq_query_set_min_copies, (opsq_query *, size_t)) \
    F(opsq_status, opsq_query_set_min_length, (opsq_query *, size_t)) \
    F(opsq_status, opsq_query_set_min_score, (opsq_query *, double)) \
    F(opsq_status, opsq_query_set_engine, (opsq_query *, uint32_t)) \
    F(opsq_status, opsq_query_set_threads, (opsq_query *, size_t)) \
    F(opsq_status, opsq_query_set_monitor, (opsq_query *, opsq_monitor *)) \
    F(void, opsq_query_free, (opsq_query *)) \
    F(opsq_status, opsq_monitor_new, (opsq_monitor **)) \
    F(opsq_status, opsq_monitor_with_poll, (int (*)(double, void *), void *, opsq_monitor **)) \
    F(opsq_status, opsq_monitor_poll_this_thread, (opsq_monitor *)) \
    F(void, opsq_monitor_cancel, (opsq_monitor *)) \
    F(void, opsq_monitor_reset, (opsq_monitor *)) \
    F(double, opsq_monitor_progress, (const opsq_monitor *)) \
    F(void, opsq_monitor_free, (opsq_monitor *)) \
    F(opsq_status, opsq_find, (const opsq_sequence *, const opsq_query *, int (*)(const opsq_square *, size_t, void *), void *)) \
    F(opsq_status, opsq_find_spans, (const opsq_sequence *, const opsq_query *, int (*)(const opsq_span *, size_t, void *), void *)) \
    F(opsq_status, opsq_find_runs, (const opsq_sequence *, const opsq_query *, int (*)(const opsq_run *, size_t, void *), void *)) \
    F(opsq_status, opsq_count, (const opsq_sequence *, const opsq_query *, uint64_t *)) \
    F(opsq_status, opsq_count_by_arm, (const opsq_sequence *, const opsq_query *, uint64_t *, size_t, size_t *)) \
    F(opsq_status, opsq_longest, (const opsq_sequence *, const opsq_query *, opsq_square *)) \
    F(opsq_status, opsq_cursor_new, (const opsq_sequence *, const opsq_query *, opsq_cursor **)) \
    F(opsq_status, opsq_cursor_next, (opsq_cursor *, opsq_square *, size_t, size_t *)) \
    F(opsq_status, opsq_cursor_remaining, (opsq_cursor *, uint64_t *)) \
    F(void, opsq_cursor_free, (opsq_cursor *)) \
    F(opsq_status, opsq_span_cursor_new, (const opsq_sequence *, const opsq_query *, opsq_span_cursor **)) \
    F(opsq_status, opsq_span_cursor_next, (opsq_span_cursor *, opsq_span *, size_t, size_t *)) \
    F(void, opsq_span_cursor_free, (opsq_span_cursor *)) \
    F(opsq_status, opsq_run_cursor_new, (const opsq_sequence *, const opsq_query *, opsq_run_cursor **)) \
    F(opsq_status, opsq_run_cursor_next, (opsq_run_cursor *, opsq_run *, size_t, size_t *)) \
    F(void, opsq_run_cursor_free, (opsq_run_cursor *)) \
    F(opsq_status, opsq_collection_new, (const opsq_sequence *, const size_t *, size_t, opsq_collection **)) \
    F(opsq_status, opsq_collection_counts, (const opsq_collection *, const opsq_query *, uint64_t *, size_t, size_t *)) \
    F(void, opsq_collection_free, (opsq_collection *)) \
    F(opsq_status, opsq_series_cursor_new, (const opsq_collection *, const opsq_query *, opsq_series_cursor **)) \
    F(opsq_status, opsq_series_cursor_next, (opsq_series_cursor *, opsq_series_square *, size_t, size_t *)) \
    F(void, opsq_series_cursor_free, (opsq_series_cursor *)) \
    F(opsq_status, opsq_series_run_cursor_new, (const opsq_collection *, const opsq_query *, opsq_series_run_cursor **)) \
    F(opsq_status, opsq_series_run_cursor_next, (opsq_series_run_cursor *, opsq_series_run *, size_t, size_t *)) \
    F(void, opsq_series_run_cursor_free, (opsq_series_run_cursor *)) \
    F(opsq_status, opsq_repeats_new, (const opsq_sequence *, const opsq_query *, opsq_repeats **)) \
    F(opsq_status, opsq_series_repeats_new, (const opsq_collection *, const opsq_query *, opsq_repeats **)) \
    F(opsq_status, opsq_repeats_rows, (const opsq_repeats *, opsq_repeat *, size_t, size_t *)) \
    F(opsq_status, opsq_repeats_series, (const opsq_repeats *, size_t *, size_t, size_t *)) \
    F(opsq_status, opsq_repeats_bounds, (const opsq_repeats *, size_t, size_t *, size_t, size_t *)) \
    F(opsq_status, opsq_repeats_identities, (const opsq_repeats *, size_t, double *, size_t, size_t *)) \
    F(opsq_status, opsq_repeats_columns, (const opsq_repeats *, size_t, size_t *, size_t, size_t *)) \
    F(opsq_status, opsq_repeats_unit, (const opsq_repeats *, size_t, size_t *, size_t, size_t *)) \
    F(void, opsq_repeats_free, (opsq_repeats *)) \
    F(opsq_status, opsq_find_repeats, (const opsq_sequence *, const opsq_query *, int (*)(const opsq_repeat *, size_t, void *), void *)) \
    F(opsq_status, opsq_stream_new, (const opsq_query *, opsq_stream **)) \
    F(opsq_status, opsq_stream_push_f64, (opsq_stream *, const double *, size_t, const uint8_t *, size_t *)) \
    F(opsq_status, opsq_stream_push_f32, (opsq_stream *, const float *, size_t, const uint8_t *, size_t *)) \
    F(opsq_status, opsq_stream_push_i8, (opsq_stream *, const int8_t *, size_t, const uint8_t *, size_t *)) \
    F(opsq_status, opsq_stream_push_u8, (opsq_stream *, const uint8_t *, size_t, const uint8_t *, size_t *)) \
    F(opsq_status, opsq_stream_push_i16, (opsq_stream *, const int16_t *, size_t, const uint8_t *, size_t *)) \
    F(opsq_status, opsq_stream_push_u16, (opsq_stream *, const uint16_t *, size_t, const uint8_t *, size_t *)) \
    F(opsq_status, opsq_stream_push_i32, (opsq_stream *, const int32_t *, size_t, const uint8_t *, size_t *)) \
    F(opsq_status, opsq_stream_push_u32, (opsq_stream *, const uint32_t *, size_t, const uint8_t *, size_t *)) \
    F(opsq_status, opsq_stream_push_i64, (opsq_stream *, const int64_t *, size_t, const uint8_t *, size_t *)) \
    F(opsq_status, opsq_stream_push_u64, (opsq_stream *, const uint64_t *, size_t, const uint8_t *, size_t *)) \
    F(opsq_status, opsq_stream_next, (opsq_stream *, opsq_square *, size_t, size_t *)) \
    F(void, opsq_stream_free, (opsq_stream *)) \
    F(opsq_status, opsq_index_new, (const opsq_sequence *, opsq_monitor *, opsq_index **)) \
    F(opsq_status, opsq_index_lce, (const opsq_index *, size_t, size_t, size_t *)) \
    F(opsq_status, opsq_index_isomorphic, (const opsq_index *, size_t, size_t, size_t, bool *)) \
    F(opsq_status, opsq_index_fingerprint, (const opsq_index *, size_t, uint32_t, uint64_t *)) \
    F(opsq_status, opsq_index_code, (const opsq_index *, size_t, size_t, opsq_code *)) \
    F(opsq_status, opsq_index_find, (const opsq_index *, const opsq_sequence *, opsq_monitor *, size_t *, size_t, size_t *)) \
    F(opsq_status, opsq_index_motifs, (const opsq_index *, size_t, uint32_t, opsq_monitor *, opsq_motif *, size_t, size_t *)) \
    F(void, opsq_index_free, (opsq_index *)) \
    F(opsq_status, opsq_order_code, (const opsq_sequence *, opsq_monitor *, opsq_code *, size_t, size_t *)) \
    F(opsq_status, opsq_borders, (const opsq_sequence *, opsq_monitor *, size_t *, size_t, size_t *)) \
    F(opsq_status, opsq_periods, (const opsq_sequence *, opsq_monitor *, size_t *, size_t, size_t *)) \
    F(opsq_status, opsq_match, (const opsq_sequence *, const opsq_sequence *, opsq_monitor *, size_t *, size_t, size_t *))

#define DECLARE(result, name, parameters) result name parameters;
#define ADDRESS(result, name, parameters) (void (*)(void))name,

FUNCTIONS(DECLARE)
void (*const linked[])(void) = {FUNCTIONS(ADDRESS)};
opsq_square_fn square_callback;
opsq_span_fn span_callback;
opsq_run_fn run_callback;
opsq_repeat_fn repeat_callback;
opsq_poll_fn poll_callback;

int main(void) { return opsq_version()[0] != '2'; }
