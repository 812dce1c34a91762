/* Hands every square to a callback, which allocates nothing. */
#include <opsquares.h>
#include <stdio.h>
#include <time.h>

static int tally(const opsq_square *squares, size_t count, void *total) {
    (void)squares;
    *(size_t *)total += count;
    return 0;
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

int main(int argc, char **argv) {
    static double values[1000000];
    FILE *file = argc == 2 ? fopen(argv[1], "rb") : NULL;
    if (!file) return 1;
    size_t len = fread(values, sizeof *values, sizeof values / sizeof *values, file), count = 0;
    double best = 1e9;
    for (int round = 0; round < 40; round++) {
        double began = now();
        opsq_sequence *sequence;
        count = 0;
        if (opsq_sequence_from_f64(values, len, NULL, &sequence) || opsq_find(sequence, NULL, tally, &count)) return 1;
        opsq_sequence_free(sequence);
        double took = now() - began;
        if (took < best) best = took;
    }
    printf("C %zu %f 0\n", count, best);
}
