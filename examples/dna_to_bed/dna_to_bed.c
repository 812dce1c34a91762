/* Writes the repeats of each record of a FASTA or FASTQ file as BED. */
#include "names.h"
#include "options.h"
#include "records.h"
#include "unit.h"

#include <ctype.h>
#include <opsquares.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { MAX_BED_SCORE = 1000 };

static void check(opsq_status status) {
    if (status != OPSQ_OK) fail("%s", opsq_status_message(status));
}

/* BED readers pass over a line that begins so, as a comment or a header. */
static bool would_be_skipped(const char *name) {
    static const char *const starts[] = {"#", "!", "track", "browser", "visibility"};
    for (size_t i = 0; i < sizeof starts / sizeof *starts; i++) {
        if (strncasecmp(name, starts[i], strlen(starts[i])) == 0) return true;
    }
    return strcasecmp(name, "chrom") == 0;
}

typedef struct {
    const options *chosen;
    record source;
    /* The name as it is written, and room for a row's units. */
    kstring_t name, units;
    bool has_rows;
} output;

static void begin_record(output *to) {
    const char *name = to->source.name;
    char escape[4] = "";
    if (would_be_skipped(name)) snprintf(escape, sizeof escape, "%%%02X", (unsigned char)*name++);
    append(ks_clear(&to->name), escape, strlen(escape));
    append(&to->name, name, strlen(name));
    to->has_rows = false;
}

static void begin_row(output *to, size_t start, size_t end, uint32_t kind, size_t unit) {
    if (!to->has_rows && strcmp(to->name.s, to->source.name) != 0) {
        fprintf(stderr, "dna_to_bed: BED readers would skip the rows of %s, so they say %s\n", to->source.name, to->name.s);
    }
    printf("%s\t%zu\t%zu\t%s:%zu", to->name.s, start, end, kind == OPSQ_KIND_EXACT ? "exact" : "order", unit);
    to->has_rows = true;
}

static void write_bed6(output *to, opsq_run run, double score) {
    size_t period = run.period;
    if (ks_resize(&to->units, 3 * period + 2) < 0) fail("out of memory");
    char *consensus = to->units.s, *canonical = consensus + period + 1;
    size_t agreeing = find_consensus(to->source.bases + run.start, run.length, period, consensus);
    find_canonical(consensus, period, canonical + period + 1, canonical);
    consensus[period] = '\t', canonical[period] = '\n';
    begin_row(to, run.start, run.start + run.length, run.kind, period);
    /* The identity is rounded down, so that only a flawless repeat has 1. */
    printf("\t%d\t.\t%zu\t%.1f\t%.3f\t", score < MAX_BED_SCORE ? (int)(score + 0.5) : MAX_BED_SCORE, period,
           (double)run.length / (double)period, (double)(1000ull * agreeing / run.length) / 1000);
    fwrite(consensus, 1, 2 * period + 2, stdout);
}

static const char *header(const options *chosen) {
    if (chosen->is_bed6) return "\tscore\tstrand\tperiod\tcopies\tidentity\tconsensus\tcanonical";
    return chosen->job == RUNS ? "\tcopies\tunit" : "";
}

static int write_spans(const opsq_span *spans, size_t count, void *to) {
    for (const opsq_span *span = spans; span < spans + count; span++) {
        begin_row(to, span->start, span->start + span->count - 1 + 2 * span->arm, span->kind, span->arm);
        putchar('\n');
    }
    return ferror(stdout);
}

static int write_runs(const opsq_run *runs, size_t count, void *to) {
    for (const opsq_run *run = runs; run < runs + count; run++) {
        if (((output *)to)->chosen->is_bed6) {
            write_bed6(to, *run, MAX_BED_SCORE);
            continue;
        }
        begin_row(to, run->start, run->start + run->length, run->kind, run->period);
        printf("\t%.1f\t", (double)run->length / (double)run->period);
        fwrite(((output *)to)->source.bases + run->start, 1, run->period, stdout);
        putchar('\n');
    }
    return ferror(stdout);
}

static int write_approx_runs(const opsq_approx_run *runs, size_t count, void *to) {
    for (const opsq_approx_run *run = runs; run < runs + count; run++) {
        write_bed6(to, (opsq_run){run->start, run->period, run->length, ((output *)to)->chosen->kinds}, run->score);
    }
    return ferror(stdout);
}

static opsq_sequence *sequence_of(record source) {
    opsq_sequence *sequence;
    size_t bad;
    opsq_status status = opsq_sequence_from_dna(source.bases, source.len, &bad, &sequence);
    if (status == OPSQ_ERROR_INVALID_DNA) {
        unsigned char byte = (unsigned char)source.bases[bad];
        fail("record %s: base %zu is '%c' (0x%02x), not an IUPAC nucleotide letter", source.name, bad + 1,
             isprint(byte) ? byte : '?', byte);
    }
    check(status);
    return sequence;
}

int main(int argc, char **argv) {
    options chosen = read_options(argv + (argc > 0));
    open_records(chosen.path);

    opsq_query *query;
    check(opsq_query_new(&query));
    check(opsq_query_set_arms(query, chosen.min_arm, chosen.max_arm));
    check(opsq_query_set_kinds(query, chosen.kinds));
    check(opsq_query_set_min_copies(query, chosen.min_copies));
    check(opsq_query_set_min_length(query, chosen.min_length));
    check(opsq_query_set_min_score(query, chosen.min_score));

    if (chosen.has_header) printf("#chrom\tstart\tend\tname%s\n", header(&chosen));
    output to = {.chosen = &chosen};
    while (!ferror(stdout) && next_record(&to.source)) {
        opsq_sequence *sequence = sequence_of(to.source);
        begin_record(&to);
        switch (chosen.job) {
        case SPANS: check(opsq_find_spans(sequence, query, write_spans, &to)); break;
        case RUNS: check(opsq_find_runs(sequence, query, write_runs, &to)); break;
        case APPROX_RUNS: check(opsq_find_approx_runs(sequence, query, write_approx_runs, &to)); break;
        }
        note_name(to.name.s, to.has_rows);
        opsq_sequence_free(sequence);
    }
    opsq_query_free(query);
    ks_free(&to.name);
    ks_free(&to.units);
    if (fflush(stdout) != 0 || ferror(stdout)) fail("cannot write the output");
    warn_of_shared_names();
    return 0;
}
