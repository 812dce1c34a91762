/* What a host may do around the library: threads, small stacks, signals, forks, nested calls. */
#define _XOPEN_SOURCE 700
#include "check.h"

#include <pthread.h>
#include <signal.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

static opsq_sequence *shared;
static opsq_index *shared_index;
static uint64_t shared_digest;

static void *search_shared(void *query) {
    uint64_t sum = 0;
    size_t len;
    OK(opsq_find(shared, query, digest, &sum));
    CHECK(sum == shared_digest);
    CHECK(opsq_index_lce(shared_index, 1900, 1902, &len) == OPSQ_OK && len >= 198);
    CHECK(opsq_index_find(shared_index, shared, NULL, NULL, 0, &len) == OPSQ_OK && len == 1);
    return NULL;
}

static void many_threads_on_one_sequence_and_index(void) {
    pthread_t threads[8];
    opsq_query *query;
    OK(opsq_query_new(&query));
    for (size_t i = 0; i < COUNT(threads); i++) CHECK(pthread_create(&threads[i], NULL, search_shared, query) == 0);
    for (size_t i = 0; i < COUNT(threads); i++) CHECK(pthread_join(threads[i], NULL) == 0);
    opsq_query_free(query);
}

static int search_again_and_free(const opsq_square *squares, size_t count, void *user) {
    opsq_sequence **sequence = user;
    (void)squares, (void)count;
    if (*sequence) search_shared(NULL);
    opsq_sequence_free(*sequence);
    *sequence = NULL;
    return 0;
}

static void calls_inside_a_callback(void) {
    opsq_sequence *sequence = make_sequence(10000, 0);
    OK(opsq_find(sequence, NULL, search_again_and_free, &sequence));
    CHECK(sequence == NULL);
}

static void handles_freed_in_any_order(void) {
    for (int order = 0; order < 5 * 4 * 3 * 2; order++) {
        opsq_sequence *sequence = make_sequence(200, 60);
        opsq_query *query;
        opsq_monitor *monitor;
        opsq_cursor *cursor;
        opsq_index *index;
        int left[] = {0, 1, 2, 3, 4}, choices = order;
        OK(opsq_query_new(&query));
        OK(opsq_monitor_new(&monitor));
        OK(opsq_query_set_monitor(query, monitor));
        OK(opsq_cursor_new(sequence, query, &cursor));
        OK(opsq_index_new(sequence, monitor, &index));
        for (int live = 5; live > 0; choices /= live--) {
            opsq_square square;
            size_t len;
            switch (left[choices % live]) {
            case 0: opsq_sequence_free(sequence), sequence = NULL; break;
            case 1: opsq_query_free(query), query = NULL; break;
            case 2: opsq_monitor_free(monitor); break;
            case 3: opsq_cursor_free(cursor), cursor = NULL; break;
            default: opsq_index_free(index), index = NULL;
            }
            left[choices % live] = left[live - 1];
            if (sequence) CHECK(opsq_longest(sequence, query, &square) == OPSQ_OK && square.arm == 30);
            if (cursor) CHECK(opsq_cursor_next(cursor, &square, 1, &len) == OPSQ_OK && len == 1);
            if (index) CHECK(opsq_index_lce(index, 70, 72, &len) == OPSQ_OK && len >= 58);
        }
    }
}

static int on_calling_thread(const opsq_square *squares, size_t count, void *caller) {
    (void)squares, (void)count;
    CHECK(pthread_equal(pthread_self(), *(pthread_t *)caller));
    return 0;
}

static void fork_after_a_threaded_search(void) {
    opsq_sequence *sequence = make_sequence(300000, 0);
    opsq_query *query;
    pthread_t caller = pthread_self();
    uint64_t alone, threaded;
    int status;
    OK(opsq_count(sequence, NULL, &alone));
    OK(opsq_query_new(&query));
    OK(opsq_query_set_threads(query, 4));
    OK(opsq_find(sequence, query, on_calling_thread, &caller));
    pid_t child = fork();
    alarm(120);
    CHECK(opsq_count(sequence, query, &threaded) == OPSQ_OK && threaded == alone);
    opsq_query_free(query);
    opsq_sequence_free(sequence);
    if (child == 0) exit(0);
    CHECK(waitpid(child, &status, 0) == child && status == 0);
    alarm(0);
}

/* Each of these makes a tree about as deep as the series is long. */
static void *deep_trees(void *unused) {
    enum { LEN = 30000 };
    int32_t *values = make_series(LEN, LEN);
    for (int shape = 0; shape < 3; shape++) {
        opsq_sequence *sequence;
        opsq_query *query;
        opsq_index *index;
        uint64_t counts[3];
        size_t len;
        for (int i = 0; shape > 0 && i < LEN; i++) values[i] = shape == 1 ? i : i / (LEN / 10);
        OK(opsq_sequence_from_i32(values, LEN, NULL, &sequence));
        OK(opsq_query_new(&query));
        OK(opsq_query_set_distinct(query, (uint32_t)shape));
        for (uint32_t engine = OPSQ_ENGINE_AUTO; engine <= OPSQ_ENGINE_PAPER; engine++) {
            /* The paper's engine visits each square, and the first two shapes have too many. */
            OK(opsq_query_set_arms(query, 1, engine == OPSQ_ENGINE_PAPER && shape < 2 ? 20 : SIZE_MAX));
            OK(opsq_query_set_engine(query, engine));
            OK(opsq_count(sequence, query, &counts[engine]));
        }
        CHECK(counts[0] == counts[1] && (shape < 2 ? counts[2] > 0 : counts[2] == counts[0]));
        OK(opsq_index_new(sequence, NULL, &index));
        CHECK(opsq_periods(sequence, NULL, NULL, 0, &len) == OPSQ_OK && len > 1);
        opsq_index_free(index);
        opsq_query_free(query);
        opsq_sequence_free(sequence);
    }
    free(values);
    return unused;
}

static void every_engine_on_a_small_stack(void) {
    pthread_attr_t attributes;
    pthread_t thread;
    CHECK(pthread_attr_init(&attributes) == 0 && pthread_attr_setstacksize(&attributes, 256 << 10) == 0);
    CHECK(pthread_create(&thread, &attributes, deep_trees, NULL) == 0 && pthread_join(thread, NULL) == 0);
    pthread_attr_destroy(&attributes);
}

static opsq_monitor *interrupted;

static void interrupt(int signal) {
    (void)signal;
    opsq_monitor_cancel(interrupted);
}

static void cancelling_from_a_signal_handler(void) {
    /* Listing its billions of squares would take far longer than the timer. */
    opsq_sequence *zigzag = make_sequence(300000, 300000);
    struct itimerval soon = {{0, 0}, {0, 30000}};
    struct sigaction action = {.sa_handler = interrupt};
    opsq_query *query;
    uint64_t sum = 0;
    OK(opsq_monitor_new(&interrupted));
    OK(opsq_query_new(&query));
    OK(opsq_query_set_monitor(query, interrupted));
    CHECK(sigaction(SIGALRM, &action, NULL) == 0 && setitimer(ITIMER_REAL, &soon, NULL) == 0);
    CHECK(opsq_find(zigzag, query, digest, &sum) == OPSQ_ERROR_CANCELLED);
    CHECK(opsq_monitor_progress(interrupted) < 1);
    opsq_monitor_reset(interrupted);
    search_shared(query);
    CHECK(opsq_monitor_progress(interrupted) == 1);
    opsq_query_free(query);
    opsq_monitor_free(interrupted);
    opsq_sequence_free(zigzag);
}

int main(void) {
    fork_after_a_threaded_search();
    shared = make_sequence(4000, 200);
    OK(opsq_index_new(shared, NULL, &shared_index));
    OK(opsq_find(shared, NULL, digest, &shared_digest));
    many_threads_on_one_sequence_and_index();
    calls_inside_a_callback();
    handles_freed_in_any_order();
    every_engine_on_a_small_stack();
    cancelling_from_a_signal_handler();
    opsq_index_free(shared_index);
    opsq_sequence_free(shared);
    return 0;
}
