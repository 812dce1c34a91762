#include "melody.hpp"

#include <algorithm>
#include <map>

namespace midi {
namespace {

// Notes that are struck within this are one chord.
constexpr double chord_seconds = 0.030;

// Pianists overlap notes by 100 ms and more.
constexpr double legato_seconds = 0.2;

// In legato a note is released soon after the next is struck, and that hides nothing.
bool hides(const Timeline &timeline, const Note &held, const Note &note) {
    auto length = [&](const Note &one) { return timeline.seconds(one.end) - timeline.seconds(one.tick); };
    double legato = std::min({legato_seconds, length(held) / 3, length(note) / 2});
    return timeline.seconds(held.end) - timeline.seconds(note.tick) > std::max(chord_seconds, legato);
}

// Gives `melody` those of `notes` that are the highest to sound when they are struck.
void take_top_line(Melody &melody, const std::vector<Note> &notes) {
    const Timeline &timeline = *melody.timeline;
    // For each pitch, the note so far that ends last.
    std::map<std::uint8_t, Note> held;
    // A note of no length ranks below any other of its chord.
    auto rank = [](const Note &note) { return std::pair(note.end > note.tick, note.pitch); };
    std::pair<bool, std::uint8_t> top;
    for (const Note &note : notes) {
        auto hides_it = [&](const auto &entry) { return hides(timeline, entry.second, note); };
        if (std::none_of(held.upper_bound(note.pitch), held.end(), hides_it)) {
            // A chord is measured from its first note, or a fast scale would be one.
            if (!melody.ticks.empty() && timeline.seconds(note.tick) - timeline.seconds(melody.ticks.back()) <= chord_seconds) {
                melody.pitches.back() = (top = std::max(top, rank(note))).second;
            } else {
                melody.pitches.push_back((top = rank(note)).second);
                melody.ticks.push_back(note.tick);
                melody.onsets.push_back(timeline.quarters(note.tick));
            }
        }
        Note &last = held.try_emplace(note.pitch, note).first->second;
        if (note.end > last.end) last = note;
    }
}

} // namespace

std::vector<Melody> melodies_of(const File &file, bool joins_channels) {
    std::vector<const Track *> tracks;
    for (const auto &track : file.tracks) tracks.push_back(&track);
    auto timeline = std::make_shared<Timeline>(file, tracks);
    std::vector<Melody> melodies;
    for (std::size_t index = 0; index < tracks.size(); index++) {
        if (file.has_independent_tracks) timeline = std::make_shared<Timeline>(file, std::vector{tracks[index]});
        std::map<int, std::vector<Note>> by_channel;
        for (const Note &note : tracks[index]->notes) by_channel[joins_channels ? 0 : note.channel].push_back(note);
        for (const auto &[channel, notes] : by_channel) {
            take_top_line(melodies.emplace_back(Melody{index + 1, tracks[index], channel, timeline, {}, {}, {}}), notes);
        }
    }
    return melodies;
}

} // namespace midi
