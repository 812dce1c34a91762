#include "melody.hpp"

#include <algorithm>
#include <map>

namespace midi {
namespace {

constexpr int drums = 10;

// Notes that are struck within this are one chord.
constexpr double chord_seconds = 0.030;

// Pianists overlap notes by 100 ms and more.
constexpr double legato_seconds = 0.2;

// Calls `add` with an empty melody for each track.
template <class Add>
std::vector<Melody> for_each_track(const File &file, Add add) {
    std::vector<const Track *> tracks;
    for (const auto &track : file.tracks) tracks.push_back(&track);
    auto timeline = std::make_shared<Timeline>(file, tracks);
    std::vector<Melody> melodies;
    for (std::size_t index = 0; index < tracks.size(); index++) {
        if (file.has_independent_tracks) timeline = std::make_shared<Timeline>(file, std::vector{tracks[index]});
        add(melodies, Melody{index + 1, tracks[index], 0, timeline, {}, {}});
    }
    return melodies;
}

void add_note(Melody &melody, const Note &note) {
    // A chord is measured from its first note, or a fast scale would be one.
    if (!melody.ticks.empty() && melody.timeline->seconds(note.tick) - melody.timeline->seconds(melody.ticks.back()) <= chord_seconds) {
        melody.pitches.back() = std::max(melody.pitches.back(), note.pitch);
    } else {
        melody.pitches.push_back(note.pitch);
        melody.ticks.push_back(note.tick);
    }
}

// In legato a note is released soon after the next is struck, and that hides nothing.
bool hides(const Timeline &timeline, const Note &held, const Note &note) {
    auto length = [&](const Note &one) { return timeline.seconds(one.end) - timeline.seconds(one.tick); };
    double legato = std::min({legato_seconds, length(held) / 3, length(note) / 2});
    return timeline.seconds(held.end) - timeline.seconds(note.tick) > std::max(chord_seconds, legato);
}

} // namespace

std::vector<Melody> melodies_by_channel(const File &file) {
    return for_each_track(file, [&](std::vector<Melody> &melodies, const Melody &empty) {
        std::map<int, Melody> by_channel;
        for (const Note &note : empty.track->notes) {
            if (note.channel != drums) add_note(by_channel.try_emplace(note.channel, empty).first->second, note);
        }
        for (auto &[channel, melody] : by_channel) melodies.emplace_back(std::move(melody)).channel = channel;
    });
}

std::vector<Melody> top_lines(const File &file) {
    return for_each_track(file, [](std::vector<Melody> &melodies, Melody melody) {
        // For each pitch, the note so far that ends last.
        std::map<std::uint8_t, Note> held;
        for (const Note &note : melody.track->notes) {
            if (note.channel == drums) continue;
            auto hides_it = [&](const auto &entry) { return hides(*melody.timeline, entry.second, note); };
            if (std::none_of(held.upper_bound(note.pitch), held.end(), hides_it)) add_note(melody, note);
            Note &last = held.try_emplace(note.pitch, note).first->second;
            if (note.end > last.end) last = note;
        }
        if (!melody.pitches.empty()) melodies.push_back(std::move(melody));
    });
}

} // namespace midi
