/* The ABI as released. Lines are only ever added here: if this stops compiling or linking, then
 * programs that were built against a release would break too. */
#include <opsquares.h>

#define KEPT(fact) typedef char JOIN(broken_on_line_, __LINE__)[(fact) ? 1 : -1]
#define JOIN(a, b) PASTE(a, b)
#define PASTE(a, b) a##b
#define FIELD(record, name, type, words) \
    KEPT(offsetof(record, name) == (words) * sizeof(size_t) && sizeof(((record *)0)->name) == sizeof(type))

KEPT(OPSQ_VERSION_MAJOR == 1);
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

/* A declaration that conflicts with the header's is an error, and so is a use of a missing symbol. */
#define FUNCTIONS(F) \
    F(const char *, opsq_status_message, (opsq_status)) \
    F(const char *, opsq_version, (void)) \
    F(const char *, opsq_backend, (void)) \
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
    F(opsq_status, opsq_sequence_from_dna, (const char *, size_t, size_t *, opsq_sequence **)) \
    F(size_t, opsq_sequence_len, (const opsq_sequence *)) \
    F(void, opsq_sequence_free, (opsq_sequence *)) \
    F(opsq_status, opsq_query_new, (opsq_query **)) \
    F(opsq_status, opsq_query_set_arms, (opsq_query *, size_t, size_t)) \
    F(opsq_status, opsq_query_set_kinds, (opsq_query *, uint32_t)) \
    F(opsq_status, opsq_query_set_distinct, (opsq_query *, uint32_t)) \
    F(opsq_status, opsq_query_set_engine, (opsq_query *, uint32_t)) \
    F(opsq_status, opsq_query_set_threads, (opsq_query *, size_t)) \
    F(opsq_status, opsq_query_set_monitor, (opsq_query *, opsq_monitor *)) \
    F(void, opsq_query_free, (opsq_query *)) \
    F(opsq_status, opsq_monitor_new, (opsq_monitor **)) \
    F(void, opsq_monitor_cancel, (opsq_monitor *)) \
    F(void, opsq_monitor_reset, (opsq_monitor *)) \
    F(double, opsq_monitor_progress, (const opsq_monitor *)) \
    F(void, opsq_monitor_free, (opsq_monitor *)) \
    F(opsq_status, opsq_find, (const opsq_sequence *, const opsq_query *, int (*)(const opsq_square *, size_t, void *), void *)) \
    F(opsq_status, opsq_find_spans, (const opsq_sequence *, const opsq_query *, int (*)(const opsq_span *, size_t, void *), void *)) \
    F(opsq_status, opsq_count, (const opsq_sequence *, const opsq_query *, uint64_t *)) \
    F(opsq_status, opsq_longest, (const opsq_sequence *, const opsq_query *, opsq_square *)) \
    F(opsq_status, opsq_cursor_new, (const opsq_sequence *, const opsq_query *, opsq_cursor **)) \
    F(opsq_status, opsq_cursor_next, (opsq_cursor *, opsq_square *, size_t, size_t *)) \
    F(opsq_status, opsq_cursor_remaining, (opsq_cursor *, uint64_t *)) \
    F(void, opsq_cursor_free, (opsq_cursor *)) \
    F(opsq_status, opsq_span_cursor_new, (const opsq_sequence *, const opsq_query *, opsq_span_cursor **)) \
    F(opsq_status, opsq_span_cursor_next, (opsq_span_cursor *, opsq_span *, size_t, size_t *)) \
    F(void, opsq_span_cursor_free, (opsq_span_cursor *)) \
    F(opsq_status, opsq_index_new, (const opsq_sequence *, opsq_monitor *, opsq_index **)) \
    F(opsq_status, opsq_index_lce, (const opsq_index *, size_t, size_t, size_t *)) \
    F(opsq_status, opsq_index_isomorphic, (const opsq_index *, size_t, size_t, size_t, bool *)) \
    F(opsq_status, opsq_index_fingerprint, (const opsq_index *, size_t, uint32_t, uint64_t *)) \
    F(opsq_status, opsq_index_code, (const opsq_index *, size_t, size_t, opsq_code *)) \
    F(opsq_status, opsq_index_find, (const opsq_index *, const opsq_sequence *, opsq_monitor *, size_t *, size_t, size_t *)) \
    F(void, opsq_index_free, (opsq_index *)) \
    F(opsq_status, opsq_order_code, (const opsq_sequence *, opsq_monitor *, opsq_code *, size_t, size_t *)) \
    F(opsq_status, opsq_borders, (const opsq_sequence *, opsq_monitor *, size_t *, size_t, size_t *)) \
    F(opsq_status, opsq_periods, (const opsq_sequence *, opsq_monitor *, size_t *, size_t, size_t *))

#define DECLARE(result, name, parameters) result name parameters;
#define ADDRESS(result, name, parameters) (void (*)(void))name,

FUNCTIONS(DECLARE)
void (*const linked[])(void) = {FUNCTIONS(ADDRESS)};
opsq_square_fn square_callback;
opsq_span_fn span_callback;

int main(void) { return opsq_version()[0] != '1'; }
