// Fuzzes the MIDI example's reader, and what it works out from a file.
#include "../examples/midi_shapes/drums.hpp"
#include "../examples/midi_shapes/melody.hpp"
#include "../examples/midi_shapes/notation.hpp"

#include <cstdlib>
#include <stdexcept>

static void require(bool fact) {
    if (!fact) std::abort();
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *bytes, std::size_t len) try {
    midi::File file = midi::parse({reinterpret_cast<const char *>(bytes), len});
    for (const midi::Track &track : file.tracks) {
        midi::Timeline timeline(file, {&track, &file.tracks[0]});
        for (unsigned char byte : midi::quoted(track.name)) require(byte >= 0x20 && byte != 0x7f);
        double before = 0;
        for (auto [tick, channel, pitch, end] : track.notes) {
            require(std::exchange(before, timeline.seconds(tick)) <= timeline.seconds(tick));
            require(timeline.place(tick).bar >= 1 && timeline.place(tick).beat >= 1 && channel <= 16 && end >= tick);
            midi::Spelled note(pitch, midi::Names::of(timeline.key(track, tick))), first(track.notes[0].pitch, {-3});
            constexpr int naturals[] = {0, 2, 4, 5, 7, 9, 11};
            require(((note.step + 7) / 7 - 1) * 12 + naturals[(note.step + 7) % 7] + note.sharps == pitch);
            require(!note.name().empty() && !midi::describe_motion({{first, note}, {note, first}}).empty());
        }
    }
    midi::remove_drums(file);
    for (const midi::Melody &melody : midi::melodies_of(file, len % 2)) {
        require(melody.pitches.size() == melody.ticks.size() && melody.pitches.size() <= melody.track->notes.size());
        auto names = midi::Names{-3}.suited_to(melody.pitches);
        for (int pitch : melody.pitches) require(std::abs(midi::Spelled(pitch, names).sharps) <= 1);
    }
    return 0;
} catch (const std::runtime_error &) {
    return 0;
}
