/* Writes the repeats of each record of a FASTA or FASTQ file as BED. */
#include "batches.h"
#include "names.h"
#include "rows.h"

#include <string.h>

int main(int argc, char **argv) {
    options chosen = read_options(argc, argv);
    open_records(chosen.path);
    writer to = new_writer(&chosen, chosen.threads, stdout);
    if (chosen.has_header) write_header(&chosen);
    for (record source; !ferror(stdout) && next_record(&source);) {
        check_name(source);
        /* A zero would end the bases in a batch. It is no base, and the search here says so. */
        if (chosen.threads > 1 && source.len < SHORT_RECORD && (source.len == 0 || !memchr(source.bases, 0, source.len))) {
            add_to_batch(&chosen, source);
        } else {
            finish_batches();
            write_rows(&to, source);
        }
    }
    finish_batches();
    free_writer(&to);
    if (fflush(stdout) != 0 || ferror(stdout)) fail("cannot write the output");
    return 0;
}
