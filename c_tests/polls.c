/* What a poll may do, and on which thread it runs. */
#define _XOPEN_SOURCE 700
#include "check.h"

#include <pthread.h>
#include <string.h>
#include <time.h>

static opsq_sequence *sequence, *pattern;
static opsq_collection *collection;
static opsq_index *tree;
static opsq_query *query;
static opsq_cursor *cursor;
static opsq_monitor *monitor;
static int polls;

/* The first look that reads the clock after this will poll. */
static void let_a_poll_fall_due(void) { nanosleep(&(struct timespec){0, 3000000}, NULL); }

static int free_everything(double progress, void *unused) {
    (void)progress;
    if (polls++ > 0) return 0;
    opsq_sequence_free(sequence);
    opsq_sequence_free(pattern);
    opsq_collection_free(collection);
    opsq_index_free(tree);
    opsq_query_free(query);
    opsq_cursor_free(cursor);
    opsq_monitor_free(monitor);
    /* What was freed for good is likely to be handed out, and spoilt, here. */
    for (size_t size = 16; size < 1 << 20; size += size / 8) {
        void *volatile block = malloc(size);
        if (block) memset(block, 0xee, size);
        free(block);
    }
    return unused != NULL;
}

enum { CALLS = 15, LEN = 36000 };

static uint64_t make_call(int which, opsq_monitor *watched) {
    const size_t offsets[] = {0, 100, LEN};
    static opsq_square squares[2 * LEN];
    opsq_index *made = NULL;
    opsq_repeats *found = NULL;
    uint64_t sum = 0;
    size_t len = 0;
    monitor = watched, sequence = which == 12 || which == 13 ? make_seasons(LEN) : make_sequence(LEN, 0), pattern = make_sequence(LEN, 0);
    collection = NULL, tree = NULL, cursor = NULL;
    OK(opsq_query_new(&query));
    OK(opsq_query_set_monitor(query, monitor));
    if (which == 1 || which == 2) OK(opsq_index_new(sequence, NULL, &tree));
    if (which == 7 || which == 8) OK(opsq_cursor_new(sequence, query, &cursor));
    if (which == 9 || which == 13) OK(opsq_collection_new(sequence, offsets, 2, &collection));
    let_a_poll_fall_due();
    switch (which) {
    case 0: OK(opsq_index_new(sequence, monitor, &made)); OK(opsq_index_lce(made, 0, 0, &len)); break;
    case 1: OK(opsq_index_find(tree, pattern, monitor, NULL, 0, &len)); break;
    case 2: OK(opsq_index_motifs(tree, 2, OPSQ_MOTIFS_CLOSED, monitor, NULL, 0, &len)); break;
    case 3: OK(opsq_order_code(sequence, monitor, NULL, 0, &len)); break;
    case 4: OK(opsq_borders(sequence, monitor, NULL, 0, &len)); break;
    case 5: OK(opsq_periods(sequence, monitor, NULL, 0, &len)); break;
    case 6: OK(opsq_match(sequence, pattern, monitor, NULL, 0, &len)); break;
    case 7: OK(opsq_cursor_next(cursor, squares, COUNT(squares), &len)); break;
    case 8: OK(opsq_cursor_remaining(cursor, &sum)); break;
    case 9: OK(opsq_collection_counts(collection, query, &sum, 1, &len)); break;
    case 10: OK(opsq_count(sequence, query, &sum)); break;
    case 11: OK(opsq_count_by_arm(sequence, query, NULL, 0, &len)); break;
    case 12: OK(opsq_repeats_new(sequence, query, &found)); break;
    case 13: OK(opsq_series_repeats_new(collection, query, &found)); break;
    default: OK(opsq_find(sequence, query, digest, &sum));
    }
    if (found) OK(opsq_repeats_rows(found, NULL, 0, &len));
    opsq_repeats_free(found);
    opsq_index_free(made);
    return sum + len;
}

static void a_poll_may_free_every_handle_of_its_call(void) {
    for (int which = 0; which < CALLS; which++) {
        opsq_monitor *polled;
        uint64_t expected = make_call(which, NULL);
        polls = 0;
        free_everything(0, NULL);
        polls = 0;
        OK(opsq_monitor_with_poll(free_everything, NULL, &polled));
        CHECK(make_call(which, polled) == expected && expected > 0 && polls > 0);
    }
}

static pthread_t last_polled;

static int note_thread(double progress, void *unused) {
    __atomic_fetch_add(&polls, 1, __ATOMIC_RELAXED);
    last_polled = pthread_self();
    return progress < 0 || unused;
}

static void *make_monitor(void *unused) {
    OK(opsq_monitor_with_poll(note_thread, NULL, &monitor));
    return unused;
}

static void *count_a_while(void *unused) {
    uint64_t count;
    for (int round = 0; round < 3; round++) {
        let_a_poll_fall_due();
        OK(opsq_count(sequence, query, &count));
    }
    return unused;
}

static void on_a_new_thread(void *(*work)(void *)) {
    pthread_t thread;
    CHECK(pthread_create(&thread, NULL, work, NULL) == 0 && pthread_join(thread, NULL) == 0);
}

/* The next thread, be it a helper or the host's, gets the id of the one that has ended. */
static void no_thread_inherits_a_poll(void) {
    sequence = make_sequence(400000, 0), polls = 0;
    on_a_new_thread(make_monitor);
    OK(opsq_query_new(&query));
    OK(opsq_query_set_threads(query, 2));
    OK(opsq_query_set_monitor(query, monitor));
    count_a_while(NULL);
    on_a_new_thread(count_a_while);
    CHECK(polls == 0);

    OK(opsq_monitor_poll_this_thread(monitor));
    OK(opsq_monitor_poll_this_thread(NULL));
    OK(opsq_query_set_threads(query, 1));
    count_a_while(NULL);
    CHECK(polls > 0 && pthread_equal(last_polled, pthread_self()));
    opsq_monitor_free(monitor);
    opsq_query_free(query);
    opsq_sequence_free(sequence);
}

int main(void) {
    a_poll_may_free_every_handle_of_its_call();
    no_thread_inherits_a_poll();
    return 0;
}
