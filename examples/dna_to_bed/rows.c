#include "rows.h"

#include "structure.h"
#include "unit.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_BED_SCORE = 1000 };

static void check(opsq_status status) {
    if (status != OPSQ_OK) fail("%s", opsq_status_message(status));
}

static void reserve(kstring_t *room, size_t bytes) {
    if (ks_resize(room, bytes) < 0) fail("out of memory");
}

/* A period that is not whole has two decimals. */
static void write_period(writer *to, double period) { fprintf(to->file, "%.*f", period == (double)(size_t)period ? 0 : 2, period); }

/* Room for the `len` bases of a unit, which write_row then reads. */
static char *room_for_unit(writer *to, size_t len) {
    reserve(&to->units, 3 * len + 2);
    return to->units.s;
}

static void write_row(writer *to, opsq_repeat row, uint32_t kind, size_t unit_len) {
    size_t len = tidy_unit(to->units.s, unit_len);
    char *consensus = to->units.s, *canonical = consensus + len + 1;
    find_canonical(consensus, len, canonical + len + 1, canonical);
    consensus[len] = '\t';
    fprintf(to->file, "%s\t%zu\t%zu\t%s:", to->source.name, row.start, row.start + row.length, kind == OPSQ_KIND_EXACT ? "exact" : "order");
    write_period(to, row.period);
    fprintf(to->file, "\t%d\t.\t", row.score < MAX_BED_SCORE ? (int)(row.score + 0.5) : MAX_BED_SCORE);
    write_period(to, row.period);
    /* The identity is rounded down, so that only a flawless repeat has 1. */
    fprintf(to->file, "\t%.1f\t%.3f\t", row.copies, (int)(1000 * row.identity) / 1000.0);
    fwrite(consensus, 1, 2 * len + 1, to->file);
}

static size_t *room_for_positions(writer *to, size_t count) {
    reserve(&to->positions, count * sizeof(size_t));
    return (size_t *)(void *)to->positions.s;
}

/* The positions are then the bounds of so many copies, if the structure is wanted. */
static void end_row(writer *to, size_t copies) {
    if (to->chosen->has_structure) {
        fputc('\t', to->file);
        write_structure(to->file, to->source.bases, room_for_positions(to, 0), copies);
    }
    fputc('\n', to->file);
}

static int write_runs(const opsq_run *runs, size_t count, void *user) {
    writer *to = user;
    for (const opsq_run *run = runs; run < runs + count; run++) {
        opsq_repeat row = {run->start, run->length, (double)run->period, (double)run->length / (double)run->period, 1, MAX_BED_SCORE};
        memcpy(room_for_unit(to, run->period), to->source.bases + run->start, run->period);
        write_row(to, row, run->kind, run->period);
        size_t copies = to->chosen->has_structure ? (run->length - 1) / run->period + 1 : 0;
        size_t *bounds = room_for_positions(to, copies + 1);
        for (size_t copy = 0; copy < copies; copy++) bounds[copy] = run->start + copy * run->period;
        bounds[copies] = run->start + run->length;
        end_row(to, copies);
    }
    return ferror(to->file);
}

static void write_repeats(writer *to, const opsq_sequence *sequence) {
    opsq_repeats *repeats;
    size_t count, len;
    check(opsq_repeats_new(sequence, to->query, &repeats));
    check(opsq_repeats_rows(repeats, NULL, 0, &count));
    opsq_repeat *rows = malloc((count + 1) * sizeof *rows);
    if (!rows) fail("out of memory");
    check(opsq_repeats_rows(repeats, rows, count, &count));
    for (size_t row = 0; row < count && !ferror(to->file); row++) {
        check(opsq_repeats_unit(repeats, row, NULL, 0, &len));
        size_t *positions = room_for_positions(to, len);
        check(opsq_repeats_unit(repeats, row, positions, len, &len));
        char *unit = room_for_unit(to, len);
        for (size_t i = 0; i < len; i++) unit[i] = to->source.bases[positions[i]];
        write_row(to, rows[row], to->chosen->kinds, len);
        check(opsq_repeats_bounds(repeats, row, NULL, 0, &len));
        if (to->chosen->has_structure) check(opsq_repeats_bounds(repeats, row, room_for_positions(to, len), len, &len));
        end_row(to, len - 1);
    }
    free(rows);
    opsq_repeats_free(repeats);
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

void write_header(const options *chosen) {
    printf("#chrom\tstart\tend\tname\tscore\tstrand\tperiod\tcopies\tidentity\tconsensus\tcanonical%s\n", chosen->has_structure ? "\tstructure" : "");
}

writer new_writer(const options *chosen, size_t threads, FILE *file) {
    writer to = {.chosen = chosen, .file = file};
    check(opsq_query_new(&to.query));
    check(opsq_query_set_arms(to.query, chosen->min_arm, chosen->max_arm));
    check(opsq_query_set_kinds(to.query, chosen->kinds));
    check(opsq_query_set_min_copies(to.query, chosen->min_copies));
    check(opsq_query_set_min_length(to.query, chosen->min_length));
    check(opsq_query_set_threads(to.query, threads));
    if (chosen->min_score > 0) check(opsq_query_set_min_score(to.query, chosen->min_score));
    return to;
}

void free_writer(writer *to) {
    opsq_query_free(to->query);
    ks_free(&to->units);
    ks_free(&to->positions);
}

void write_rows(writer *to, record source) {
    opsq_sequence *sequence = sequence_of(source);
    to->source = source;
    if (to->chosen->lists_runs) check(opsq_find_runs(sequence, to->query, write_runs, to));
    else write_repeats(to, sequence);
    opsq_sequence_free(sequence);
}
