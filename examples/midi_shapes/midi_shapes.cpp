// Lists what repeats in the melodies of a Standard MIDI File.
#include "drums.hpp"
#include "lines.hpp"

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <fstream>
#include <getopt.h>
#include <stdexcept>

namespace {

using midi::Melody;

constexpr const char *usage = "usage: midi_shapes [--melody] [--tsv] FILE\n"
                              "       midi_shapes --runs [--melody] [--tsv] FILE [MIN_NOTES]\n";
constexpr const char *help =
    "\nLists what repeats in each melody, best first: literal repeats, sequences that move by steps of the\n"
    "scale, and copies with the same contour. The copies share their rhythm. A line has the track, bar\n"
    "and beat, the notes of the first copy, the number of copies, and how each moves.\n\n"
    "A melody is the highest note that sounds in one channel of a track. Drums are left out.\n\n"
    "  --melody  joins the channels of each track, as for a guitar with one for each string\n"
    "  --runs    lists flawless runs of at least MIN_NOTES notes (default 8) in any rhythm, longest first\n"
    "  --tsv     writes a table: track, start, end and period in quarter notes, copies, and score\n";

midi::File load(const char *path) {
    std::ifstream stream(path, std::ios::binary);
    if (!stream) throw std::runtime_error(std::strerror(errno));
    auto file = midi::parse(std::string(std::istreambuf_iterator<char>(stream), {}));
    for (std::size_t index = 0; index < file.tracks.size(); index++) {
        if (std::size_t count = file.tracks[index].oversized_values) {
            std::fprintf(stderr, "warning: track %zu has %zu %s above 127, which MIDI forbids; its notes were read all the same\n",
                         index + 1, count, count == 1 ? "value" : "values");
        }
    }
    midi::remove_drums(file);
    return file;
}

void say_that_nothing_was_found(const std::vector<Melody> &melodies) {
    std::fputs(melodies.empty() ? "no repeats found: the file has no notes, drums aside\n" : "no repeats found\n", stderr);
    auto share_a_track = [](const Melody &one, const Melody &next) { return one.number == next.number; };
    if (std::adjacent_find(melodies.begin(), melodies.end(), share_a_track) != melodies.end()) {
        std::fputs("a track has several channels; --melody joins them\n", stderr);
    }
}

} // namespace

int main(int argc, char **argv) {
    int runs = 0, joins_channels = 0, is_table = 0, wants_help = 0, last = 0;
    const option known[] = {{"runs", no_argument, &runs, 1}, {"melody", no_argument, &joins_channels, 1},
                            {"tsv", no_argument, &is_table, 1}, {"help", no_argument, &wants_help, 1}, {}};
    while (last == 0) last = getopt_long(argc, argv, "", known, nullptr);
    if (wants_help) return std::printf("%s%s", usage, help) < 0;
    std::vector<std::string> words(argv + std::min(optind, argc), argv + argc);
    bool is_right = last == -1 && (words.size() == 1 || (runs && words.size() == 2));
    words.resize(2, "8");
    if (!is_right || words[1].empty() || words[1].find_first_not_of("0123456789") != std::string::npos) {
        std::fputs(usage, stderr);
        return 2;
    }
    try {
        auto file = load(words[0].c_str());
        auto melodies = midi::melodies_of(file, joins_channels);
        std::vector<std::pair<const Melody *, midi::Phrase>> found;
        for (const Melody &melody : melodies) {
            auto phrases = runs ? midi::runs_of(melody, std::strtoull(words[1].c_str(), nullptr, 10)) : midi::phrases_of(melody);
            for (auto &phrase : phrases) found.emplace_back(&melody, std::move(phrase));
        }
        std::stable_sort(found.begin(), found.end(), [](auto &a, auto &b) { return a.second.score > b.second.score; });
        if (is_table) std::puts(midi::table_header);
        for (const auto &[melody, phrase] : found) std::puts((is_table ? midi::row_for : midi::line_for)(*melody, phrase).c_str());
        if (std::fflush(stdout) != 0 || std::ferror(stdout)) throw std::runtime_error("cannot write the output");
        if (found.empty()) say_that_nothing_was_found(melodies);
    } catch (const std::exception &error) {
        std::fprintf(stderr, "midi_shapes: %s: %s\n", words[0].c_str(), error.what());
        return 1;
    }
}
