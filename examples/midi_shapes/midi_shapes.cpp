// Prints the shapes that the melodies of a Standard MIDI File repeat at once.
#include "melody.hpp"
#include "notation.hpp"

#include <opsquares.hpp>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <fstream>
#include <getopt.h>

namespace {

using midi::Melody;
using opsquares::Kinds;

constexpr const char *usage = "usage: midi_shapes --runs [--melody] FILE [MIN_NOTES]\n"
                              "       midi_shapes [--melody] FILE [MIN_ARM]\n";
constexpr const char *help =
    "\nEach channel of each track is one melody, except channel 10, whose keys are drums. Tied notes\n"
    "count once, rests are passed over, and notes struck within 30 ms count as their highest.\n\n"
    "With --melody each track is one melody, across its channels: the highest note that sounds. A lower\n"
    "note under a held one is passed over. Use it for two hands in a track, or a channel for each string.\n\n"
    "With --runs a line is one repeat of at least MIN_NOTES notes (default 8), longest first: its\n"
    "track, bar and beat, its unit, the copies, and how each copy moves.\n\n"
    "Without --runs a line is a shape of at least MIN_ARM notes (default 4) and its copy, where it\n"
    "first occurs in its melody.\n";

midi::File load(const char *path) {
    std::ifstream file(path, std::ios::binary);
    if (!file) throw std::runtime_error(std::strerror(errno));
    return midi::parse(std::string(std::istreambuf_iterator<char>(file), {}));
}

std::string source_of(const Melody &melody) {
    return "track " + std::to_string(melody.number) + (melody.channel ? ", channel " + std::to_string(melody.channel) : "");
}

std::vector<std::uint8_t> pitches_of(const Melody &melody, std::size_t start, std::size_t count) {
    return {melody.pitches.data() + start, melody.pitches.data() + start + count};
}

// Each of these says whether it printed any repeat.
bool print_squares(const std::vector<Melody> &melodies, const opsquares::Query &query) {
    constexpr midi::Names a_flat_to_c_sharp{-4};
    bool has_any = false;
    for (const Melody &melody : melodies) {
        std::printf("%s: %zu notes\n", source_of(melody).c_str(), melody.pitches.size());
        for (auto square : opsquares::Sequence(melody.pitches).squares(query)) {
            for (std::size_t start : {square.start, square.start + square.arm}) {
                std::printf(start == square.start ? "  %.2f s:" : " | %.2f s:", melody.timeline->seconds(melody.ticks[start]));
                auto arm = pitches_of(melody, start, square.arm);
                auto names = a_flat_to_c_sharp.suited_to(arm);
                for (int pitch : arm) std::printf(" %s", midi::Spelled(pitch, names).name().c_str());
            }
            std::printf("\n");
            has_any = true;
        }
    }
    return has_any;
}

// By the key signature. Where that has no sharp or flat, by one key for the run, or else for each copy.
std::vector<midi::Spelled> spell(const Melody &melody, const opsquares::Run &run) {
    auto key_at = [&](std::size_t note) { return melody.timeline->key(*melody.track, melody.ticks[note]); };
    auto all = pitches_of(melody, run.start, run.length);
    const auto signed_for = midi::Names::of({0, 0, key_at(run.start).minor}), for_all = signed_for.suited_to(all);
    const bool is_in_one_key = for_all.fit_a_scale(all);
    std::vector<midi::Spelled> notes;
    for (std::size_t start = run.start, end = run.start + run.length; start < end; start += run.period) {
        std::size_t count = std::min(run.period, end - start);
        auto for_copy = is_in_one_key ? for_all : signed_for.suited_to(pitches_of(melody, start, count));
        for (std::size_t note = start; note < start + count; note++) {
            notes.emplace_back(melody.pitches[note], key_at(note).sharps == 0 ? for_copy : midi::Names::of(key_at(note)));
        }
    }
    return notes;
}

void print_run(const Melody &melody, const opsquares::Run &run) {
    auto notes = spell(melody, run);
    std::string name = melody.track->name.empty() ? "" : midi::quoted(melody.track->name) + " ", unit;
    for (std::size_t note = 0; note < run.period; note++) unit += " " + notes[note].name();
    std::vector<std::pair<midi::Spelled, midi::Spelled>> partners;
    for (std::size_t note = 0; note + run.period < run.length; note++) partners.emplace_back(notes[note], notes[note + run.period]);
    auto [bar, beat] = melody.timeline->place(melody.ticks[run.start]);
    std::printf("%s(%s), bar %.0f, beat %g:%s, %.1f copies, %s\n", name.c_str(), source_of(melody).c_str(), bar, beat,
                unit.c_str(), static_cast<double>(run.length) / static_cast<double>(run.period),
                midi::describe_motion(partners).c_str());
}

bool print_runs(const std::vector<Melody> &melodies, const opsquares::Query &query) {
    std::vector<std::pair<const Melody *, opsquares::Run>> found;
    for (const Melody &melody : melodies) {
        for (auto run : opsquares::Sequence(melody.pitches).runs(query)) found.emplace_back(&melody, run);
    }
    std::stable_sort(found.begin(), found.end(), [](auto &a, auto &b) { return a.second.length > b.second.length; });
    for (const auto &[melody, run] : found) print_run(*melody, run);
    return !found.empty();
}

void warn_of_values(const midi::File &file) {
    for (std::size_t index = 0; index < file.tracks.size(); index++) {
        if (std::size_t count = file.tracks[index].oversized_values) {
            std::fprintf(stderr, "warning: track %zu has %zu %s above 127, which MIDI forbids; its notes were read all the same\n",
                         index + 1, count, count == 1 ? "value" : "values");
        }
    }
}

void say_that_nothing_was_found(const midi::File &file, const std::vector<Melody> &searched) {
    auto lines = midi::top_lines(file);
    auto is_same = [](const Melody &a, const Melody &b) { return a.pitches == b.pitches; };
    std::fputs(searched.empty() ? "no repeats found: the file has no notes, drums aside\n" : "no repeats found\n", stderr);
    if (!std::equal(lines.begin(), lines.end(), searched.begin(), searched.end(), is_same)) {
        std::fputs("a track has several voices or channels; --melody follows its highest line\n", stderr);
    }
}

} // namespace

int main(int argc, char **argv) {
    int runs = 0, is_top_line = 0, wants_help = 0;
    const option known[] = {{"runs", no_argument, &runs, 1}, {"melody", no_argument, &is_top_line, 1}, {"help", no_argument, &wants_help, 1}, {}};
    int last = 0;
    while (last == 0) last = getopt_long(argc, argv, "", known, nullptr);
    if (wants_help) return std::printf("%s%s", usage, help) < 0;
    std::vector<std::string> words(argv + std::min(optind, argc), argv + argc);
    if (words.size() == 1) words.push_back(runs ? "8" : "4");
    if (last != -1 || words.size() != 2 || words[1].empty() || words[1].find_first_not_of("0123456789") != std::string::npos) {
        std::fputs(usage, stderr);
        return 2;
    }
    try {
        std::size_t least = std::strtoull(words[1].c_str(), nullptr, 10);
        auto query = opsquares::Query().kinds(Kinds::order | Kinds::exact);
        auto file = load(words[0].c_str());
        warn_of_values(file);
        auto melodies = is_top_line ? midi::top_lines(file) : midi::melodies_by_channel(file);
        bool has_any = runs ? print_runs(melodies, query.min_length(least))
                            : print_squares(melodies, query.arms(least).distinct(opsquares::Distinct::shapes));
        if (std::fflush(stdout) != 0 || std::ferror(stdout)) throw std::runtime_error("cannot write the output");
        if (!has_any) say_that_nothing_was_found(file, melodies);
    } catch (const std::exception &error) {
        std::fprintf(stderr, "midi_shapes: %s: %s\n", words[0].c_str(), error.what());
        return 1;
    }
}
