/* Repeats through the C API: listing, callbacks, and a status for each mistake. */
#include "check.h"

#include <math.h>
#include <string.h>

static const char TELOMERE[] = "TTAGGGTTAGGGTTAGGGTAGGGTTAGGGTTAGGGTTAGGG";

static opsq_query *query;

static void rows_bounds_and_units_are_listed(void) {
    const size_t offsets[] = {0, 0, sizeof TELOMERE - 1}, expected[] = {0, 6, 12, 18, 23, 29, 35, 41};
    opsq_sequence *sequence;
    opsq_collection *collection;
    opsq_repeats *found[2];
    OK(opsq_sequence_from_dna(TELOMERE, sizeof TELOMERE - 1, NULL, &sequence));
    OK(opsq_collection_new(sequence, offsets, 2, &collection));
    OK(opsq_repeats_new(sequence, query, &found[0]));
    OK(opsq_series_repeats_new(collection, query, &found[1]));
    opsq_sequence_free(sequence);
    opsq_collection_free(collection);
    for (size_t series = 0; series < 2; series++) {
        opsq_repeat row;
        size_t len, positions[8] = {0}, columns[41];
        double identities[7];
        CHECK(opsq_repeats_rows(found[series], &row, 1, &len) == OPSQ_OK && len == 1);
        CHECK(row.start == 0 && row.length == 41 && row.period == 6 && row.copies == 7 && row.score > 22);
        CHECK(opsq_repeats_series(found[series], positions, 8, &len) == OPSQ_OK && len == 1 && positions[0] == series);
        CHECK(opsq_repeats_bounds(found[series], 0, positions, 2, &len) == OPSQ_OK && len == 8 && positions[2] == 0);
        CHECK(opsq_repeats_bounds(found[series], 0, positions, 8, &len) == OPSQ_OK && !memcmp(positions, expected, sizeof expected));
        CHECK(opsq_repeats_unit(found[series], 0, positions, 8, &len) == OPSQ_OK && len == 6);
        for (size_t i = 0; i < 6; i++) CHECK(TELOMERE[positions[i]] == "TTAGGG"[i]);
        CHECK(opsq_repeats_identities(found[series], 0, identities, 7, &len) == OPSQ_OK && len == 7);
        for (size_t i = 0; i < 7; i++) CHECK(i == 3 ? identities[i] > 0.83 && identities[i] < 0.84 : identities[i] == 1);
        CHECK(opsq_repeats_columns(found[series], 0, positions, 8, &len) == OPSQ_OK && len == 41 && positions[7] == 1);
        CHECK(opsq_repeats_columns(found[series], 0, columns, 41, &len) == OPSQ_OK);
        for (size_t i = 0; i < 41; i++) CHECK(TELOMERE[i] == "TTAGGG"[columns[i]]);
        CHECK(opsq_repeats_identities(found[series], 1, NULL, 0, &len) == OPSQ_ERROR_NO_SUCH_ROW);
        CHECK(opsq_repeats_columns(found[series], 1, NULL, 0, &len) == OPSQ_ERROR_NO_SUCH_ROW);
        CHECK(opsq_repeats_columns(found[series], 0, NULL, 1, &len) == OPSQ_ERROR_NULL_BUFFER);

        CHECK(opsq_repeats_bounds(found[series], 1, NULL, 0, &len) == OPSQ_ERROR_NO_SUCH_ROW && len == 0);
        CHECK(opsq_repeats_unit(found[series], SIZE_MAX, NULL, 0, &len) == OPSQ_ERROR_NO_SUCH_ROW);
        CHECK(opsq_repeats_rows(found[series], NULL, 1, &len) == OPSQ_ERROR_NULL_BUFFER);
        CHECK(opsq_repeats_rows(found[series], NULL, 0, NULL) == OPSQ_ERROR_NULL_OUT);
        opsq_repeats_free(found[series]);
    }
}

static void a_text_is_exact_by_default_and_an_inserted_letter_has_no_column(void) {
    const char text[] = "tick tock tick tock tick, tock tick tock ";
    opsq_sequence *sequence;
    opsq_repeats *found;
    size_t len, columns[sizeof text];
    CHECK(opsq_sequence_from_text(NULL, 1, &sequence) == OPSQ_ERROR_NULL_VALUES);
    OK(opsq_sequence_from_text(text, sizeof text - 1, &sequence));
    OK(opsq_repeats_new(sequence, NULL, &found));
    CHECK(opsq_repeats_columns(found, 0, columns, sizeof text, &len) == OPSQ_OK && len == sizeof text - 1);
    for (size_t i = 0; i < len; i++) CHECK((columns[i] == SIZE_MAX) == (text[i] == ','));
    opsq_repeats_free(found);
    opsq_sequence_free(sequence);
}

typedef struct {
    size_t rows, calls, end;
    int stops;
} Listener;

static int hear(const opsq_repeat *rows, size_t count, void *user) {
    Listener *listener = (Listener *)user;
    CHECK(count > 0 && rows[0].start >= listener->end);
    listener->rows += count, listener->calls++, listener->end = rows[count - 1].start;
    return listener->stops;
}

static void a_callback_gets_every_row_until_it_stops(void) {
    static uint16_t held[1500 * 12];
    opsq_sequence *sequence;
    Listener all = {0, 0, 0, 0}, some = {0, 0, 0, 1};
    for (size_t i = 0; i < COUNT(held); i++) held[i] = (uint16_t)(i / 12);
    OK(opsq_sequence_from_u16(held, COUNT(held), NULL, &sequence));
    CHECK(opsq_find_repeats(sequence, query, hear, &all) == OPSQ_OK && all.rows == 1500 && all.calls > 1);
    CHECK(opsq_find_repeats(sequence, query, hear, &some) == OPSQ_OK && some.calls == 1);
    CHECK(opsq_find_repeats(sequence, query, NULL, NULL) == OPSQ_ERROR_NULL_CALLBACK);
    opsq_sequence_free(sequence);
}

static void the_least_score_is_inclusive_and_a_setter_that_fails_changes_nothing(void) {
    opsq_sequence *sequence;
    opsq_repeats *found;
    opsq_repeat row;
    size_t len;
    OK(opsq_sequence_from_dna(TELOMERE, sizeof TELOMERE - 1, NULL, &sequence));
    OK(opsq_repeats_new(sequence, NULL, &found));
    CHECK(opsq_repeats_rows(found, &row, 1, &len) == OPSQ_OK && len == 1 && row.copies == 7);
    opsq_repeats_free(found);
    for (size_t above = 0; above < 2; above++) {
        Listener all = {0, 0, 0, 0};
        OK(opsq_query_set_min_score(query, row.score + 0.01 * (double)above));
        CHECK(opsq_query_set_min_score(query, 9.9) == OPSQ_ERROR_MIN_SCORE);
        CHECK(opsq_query_set_min_score(query, NAN) == OPSQ_ERROR_MIN_SCORE);
        CHECK(opsq_query_set_min_score(query, INFINITY) == OPSQ_ERROR_MIN_SCORE);
        CHECK(opsq_find_repeats(sequence, query, hear, &all) == OPSQ_OK && all.rows == 1 - above);
    }
    CHECK(opsq_query_set_min_score(NULL, 30) == OPSQ_ERROR_NULL_QUERY);
    opsq_sequence_free(sequence);
}

static void refused(opsq_status expected) {
    opsq_sequence *empty;
    opsq_repeats *found = (opsq_repeats *)&empty;
    OK(opsq_sequence_from_u8(NULL, 0, NULL, &empty));
    CHECK(opsq_repeats_new(empty, query, &found) == expected && found == NULL);
    CHECK(opsq_find_repeats(empty, query, hear, NULL) == expected);
    CHECK(strstr(opsq_status_message(expected), "repeats"));
    opsq_sequence_free(empty);
    opsq_query_free(query);
    OK(opsq_query_new(&query));
}

static void each_mistake_has_a_status(void) {
    opsq_repeats *found;
    size_t len;
    OK(opsq_query_set_kinds(query, OPSQ_KIND_ORDER));
    OK(opsq_query_set_arms(query, 1, 1));
    refused(OPSQ_ERROR_REPEAT_PERIODS);
    OK(opsq_query_set_kinds(query, OPSQ_KIND_ORDER | OPSQ_KIND_EXACT));
    refused(OPSQ_ERROR_REPEAT_KINDS);
    OK(opsq_query_set_engine(query, OPSQ_ENGINE_TREE));
    refused(OPSQ_ERROR_REPEAT_ENGINE);
    OK(opsq_query_set_distinct(query, OPSQ_DISTINCT_WORDS));
    refused(OPSQ_ERROR_REPEAT_DISTINCT);
    CHECK(opsq_repeats_new(NULL, NULL, &found) == OPSQ_ERROR_NULL_SEQUENCE);
    CHECK(opsq_series_repeats_new(NULL, NULL, &found) == OPSQ_ERROR_NULL_COLLECTION);
    CHECK(opsq_repeats_rows(NULL, NULL, 0, &len) == OPSQ_ERROR_NULL_REPEATS);
    opsq_repeats_free(NULL);
}

int main(void) {
    OK(opsq_query_new(&query));
    OK(opsq_query_set_kinds(query, OPSQ_KIND_EXACT));
    rows_bounds_and_units_are_listed();
    a_text_is_exact_by_default_and_an_inserted_letter_has_no_column();
    a_callback_gets_every_row_until_it_stops();
    the_least_score_is_inclusive_and_a_setter_that_fails_changes_nothing();
    each_mistake_has_a_status();
    opsq_query_free(query);
    return 0;
}
