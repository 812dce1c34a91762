// Prints the shapes that the melodies of a Standard MIDI File repeat at once.
#include "notation.hpp"
#include "timeline.hpp"

#include <opsquares.hpp>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <fstream>
#include <map>

namespace {

using opsquares::Kinds;

constexpr const char *usage = "usage: midi_shapes --runs FILE [MIN_NOTES]\n"
                              "       midi_shapes FILE [MIN_ARM]\n";
constexpr const char *help =
    "\nEach channel of each track is one melody, except channel 10, whose keys are drums. Tied notes\n"
    "count once, rests are passed over, and a chord counts as its highest note.\n\n"
    "With --runs a line is one repeat of at least MIN_NOTES notes (default 8), longest first: its\n"
    "track, bar and beat, its unit, the copies, and how each copy moves. Notes struck within 30 ms\n"
    "are one chord.\n\n"
    "Without it a line is a shape of at least MIN_ARM notes (default 4) and its copy, where it first\n"
    "occurs in its melody. Notes of the same tick are one chord.\n";

constexpr double chord_seconds = 0.030;

struct Melody {
    std::size_t number;
    const midi::Track *track;
    int channel;
    std::shared_ptr<const midi::Timeline> timeline;
    std::vector<std::uint8_t> pitches;
    std::vector<midi::Tick> ticks;
};

midi::File load(const char *path) {
    std::ifstream file(path, std::ios::binary);
    if (!file) throw std::runtime_error(std::strerror(errno));
    return midi::parse(std::string(std::istreambuf_iterator<char>(file), {}));
}

std::vector<Melody> melodies_of(const midi::File &file, double spread) {
    std::vector<const midi::Track *> tracks;
    for (const auto &track : file.tracks) tracks.push_back(&track);
    auto timeline = std::make_shared<midi::Timeline>(file, tracks);
    std::vector<Melody> melodies;
    for (std::size_t index = 0; index < tracks.size(); index++) {
        if (file.has_independent_tracks) timeline = std::make_shared<midi::Timeline>(file, std::vector{tracks[index]});
        std::map<int, Melody> by_channel;
        for (auto [tick, channel, pitch] : tracks[index]->notes) {
            if (channel == 10) continue;
            Melody &melody = by_channel.try_emplace(channel, Melody{index + 1, tracks[index], channel, timeline, {}, {}}).first->second;
            // A chord is measured from its first note, or a fast scale would be one.
            if (!melody.ticks.empty() && timeline->seconds(tick) - timeline->seconds(melody.ticks.back()) <= spread) {
                melody.pitches.back() = std::max(melody.pitches.back(), pitch);
            } else {
                melody.pitches.push_back(pitch);
                melody.ticks.push_back(tick);
            }
        }
        for (auto &entry : by_channel) melodies.push_back(std::move(entry.second));
    }
    return melodies;
}

void print_squares(const Melody &melody, const opsquares::Query &query) {
    static const char *const names[] = {"C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B"};
    std::printf("track %zu, channel %d: %zu notes\n", melody.number, melody.channel, melody.pitches.size());
    for (auto square : opsquares::Sequence(melody.pitches).squares(query)) {
        for (std::size_t start : {square.start, square.start + square.arm}) {
            std::printf(start == square.start ? "  %.2f s:" : " | %.2f s:", melody.timeline->seconds(melody.ticks[start]));
            for (std::size_t note = start; note < start + square.arm; note++) {
                std::printf(" %s%d", names[melody.pitches[note] % 12], melody.pitches[note] / 12 - 1);
            }
        }
        std::printf("\n");
    }
}

void print_run(const Melody &melody, const opsquares::Run &run) {
    auto spelled = [&](std::size_t note) {
        return midi::Spelled(melody.pitches[note], melody.timeline->key(*melody.track, melody.ticks[note]));
    };
    std::string name = melody.track->name.empty() ? "" : midi::quoted(melody.track->name) + " ", unit;
    for (std::size_t note = run.start; note < run.start + run.period; note++) unit += " " + spelled(note).name();
    std::vector<std::pair<midi::Spelled, midi::Spelled>> partners;
    for (std::size_t note = run.start; note + run.period < run.start + run.length; note++) {
        partners.emplace_back(spelled(note), spelled(note + run.period));
    }
    auto [bar, beat] = melody.timeline->place(melody.ticks[run.start]);
    std::printf("%s(track %zu, channel %d), bar %.0f, beat %g:%s, %.1f copies, %s\n", name.c_str(), melody.number,
                melody.channel, bar, beat, unit.c_str(), static_cast<double>(run.length) / static_cast<double>(run.period),
                midi::describe_motion(partners).c_str());
}

void print_runs(const std::vector<Melody> &melodies, const opsquares::Query &query) {
    std::vector<std::pair<const Melody *, opsquares::Run>> found;
    for (const Melody &melody : melodies) {
        for (auto run : opsquares::Sequence(melody.pitches).runs(query)) found.emplace_back(&melody, run);
    }
    std::stable_sort(found.begin(), found.end(), [](auto &a, auto &b) { return a.second.length > b.second.length; });
    for (const auto &[melody, run] : found) print_run(*melody, run);
}

} // namespace

int main(int argc, char **argv) {
    std::vector<std::string> words(argv + (argc > 0), argv + argc);
    auto take = [&](const char *flag) {
        auto end = std::remove(words.begin(), words.end(), flag);
        bool found = end != words.end();
        words.erase(end, words.end());
        return found;
    };
    if (take("--help")) return std::printf("%s%s", usage, help) < 0;
    bool runs = take("--runs");
    if (words.size() == 1) words.push_back(runs ? "8" : "4");
    if (words.size() != 2 || words[1].empty() || words[1].find_first_not_of("0123456789") != std::string::npos) {
        std::fputs(usage, stderr);
        return 2;
    }
    try {
        std::size_t least = std::strtoull(words[1].c_str(), nullptr, 10);
        auto query = opsquares::Query().kinds(Kinds::order | Kinds::exact);
        auto file = load(words[0].c_str());
        if (runs) {
            print_runs(melodies_of(file, chord_seconds), query.min_length(least));
        } else {
            query.arms(least).distinct(opsquares::Distinct::shapes);
            for (const Melody &melody : melodies_of(file, 0)) print_squares(melody, query);
        }
        if (std::fflush(stdout) != 0 || std::ferror(stdout)) throw std::runtime_error("cannot write the output");
    } catch (const std::exception &error) {
        std::fprintf(stderr, "midi_shapes: %s: %s\n", words[0].c_str(), error.what());
        return 1;
    }
}
