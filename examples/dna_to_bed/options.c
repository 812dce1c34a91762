#include "options.h"

#include <getopt.h>
#include <opsquares.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char usage[] = "usage: dna_to_bed [--repeats | --runs] [OPTIONS] FILE\n";
static const char help[] =
    "\nReads FASTA or FASTQ, gzipped or not, and writes BED (0-based, half-open). Case does not\n"
    "matter. N, the other ambiguous letters and - . * X are gaps, which only a repeat can cover.\n\n"
    "A row is one tandem repeat, which may have substitutions, insertions and deletions: record,\n"
    "start, end, KIND:PERIOD, score (its bits, up to 1000), strand (.), period, copies, identity,\n"
    "consensus unit, canonical unit. A unit may have any length, and rows may nest.\n\n"
    "With --runs it is one flawless stretch, in the same columns, with a score of 1000.\n\n"
    "                                                              --repeats  --runs\n"
    "  --kind KIND      exact: the copies are equal; order: they   exact      exact\n"
    "                   rank alike; or with --runs, both\n"
    "  --min-copies N   at least N whole copies                    1.7        3\n"
    "  --min-length N   at least N bases                           any        12\n"
    "  --min-period N   a unit of at least N bases                 1          1\n"
    "  --max-period N   a unit of at most N bases                  any        any\n"
    "  --min-score X    at least X bits, from 10 on                22\n\n"
    "--structure adds a last column that spells the row, such as (CGG)9AGG(CGG)9.\n"
    "--header names the columns in a comment line.\n"
    "--threads N searches on N threads, or with 0 on every processor. The rows stay the same.\n";

enum { MIN_COPIES, MIN_LENGTH, MIN_PERIOD, MAX_PERIOD, KIND, MIN_SCORE, THREADS, REPEATS, RUNS, HEADER, STRUCTURE, HELP, OPTIONS };
static const struct option known[OPTIONS + 1] = {
    {"min-copies", required_argument, NULL, MIN_COPIES},
    {"min-length", required_argument, NULL, MIN_LENGTH},
    {"min-period", required_argument, NULL, MIN_PERIOD},
    {"max-period", required_argument, NULL, MAX_PERIOD},
    {"kind", required_argument, NULL, KIND},
    {"min-score", required_argument, NULL, MIN_SCORE},
    {"threads", required_argument, NULL, THREADS},
    {"repeats", no_argument, NULL, REPEATS},
    {"runs", no_argument, NULL, RUNS},
    {"header", no_argument, NULL, HEADER},
    {"structure", no_argument, NULL, STRUCTURE},
    {"help", no_argument, NULL, HELP},
};

static void refuse(const char *problem, const char *argument) {
    fprintf(stderr, "dna_to_bed: %s%s\n%s", problem, argument, usage);
    exit(2);
}

static size_t number(const char *text, size_t otherwise) {
    if (!text) return otherwise;
    if (!*text || text[strspn(text, "0123456789")]) refuse("not a whole number: ", text);
    unsigned long long value = strtoull(text, NULL, 10);
    return value >= SIZE_MAX ? SIZE_MAX - 1 : (size_t)value;
}

static double bits(const char *text) {
    char *end;
    double value = strtod(text, &end);
    if (*end || !(value >= 10 && value < 1e300)) refuse("--min-score takes a number from 10 on, not ", text);
    return value;
}

static uint32_t kinds(const char *text) {
    static const char *const words[] = {"order", "exact", "both"};
    uint32_t found = 1;
    while (strcmp(text, words[found - 1]) != 0) {
        if (++found > 3) refuse("--kind takes exact, order or both, not ", text);
    }
    return found;
}

static options interpret(const char *const given[OPTIONS]) {
    bool runs = given[RUNS];
    if (runs && given[REPEATS]) refuse("choose one of --runs and --repeats", "");
    if (runs && given[MIN_SCORE]) refuse("--runs has no use for ", "--min-score");
    options chosen = {
        .lists_runs = runs,
        .has_header = given[HEADER],
        .has_structure = given[STRUCTURE],
        .kinds = kinds(given[KIND] ? given[KIND] : "exact"),
        .min_arm = number(given[MIN_PERIOD], 1),
        .max_arm = number(given[MAX_PERIOD], SIZE_MAX),
        .min_copies = number(given[MIN_COPIES], runs ? 3 : 2),
        .min_length = number(given[MIN_LENGTH], runs ? 12 : 0),
        .threads = number(given[THREADS], 1),
        .min_score = given[MIN_SCORE] ? bits(given[MIN_SCORE]) : 0,
    };
    if (chosen.threads == 0) {
        long processors = sysconf(_SC_NPROCESSORS_ONLN);
        chosen.threads = processors > 0 ? (size_t)processors : 1;
    }
    if (chosen.max_arm == 0 || chosen.max_arm < chosen.min_arm) {
        refuse("--max-period is below the least period", "");
    }
    if (!runs && chosen.kinds == (OPSQ_KIND_ORDER | OPSQ_KIND_EXACT)) refuse("repeats are of one kind, not ", "both");
    if (!runs && chosen.kinds == OPSQ_KIND_ORDER && chosen.max_arm == 1) refuse("--kind order needs a --max-period from ", "2");
    return chosen;
}

options read_options(int count, char **arguments) {
    const char *given[OPTIONS] = {NULL};
    for (int found; (found = getopt_long(count, arguments, "", known, NULL)) != -1;) {
        if (found >= OPTIONS) refuse("see --help", "");
        given[found] = optarg ? optarg : "";
    }
    if (given[HELP]) exit(printf("%s%s", usage, help) < 0);
    if (optind >= count) refuse("no file", "");
    if (optind + 1 < count) refuse("one argument too many: ", arguments[optind + 1]);
    options chosen = interpret(given);
    chosen.path = arguments[optind];
    return chosen;
}
