#include "hints.hpp"

#include <opsquares.hpp>

#include <algorithm>
#include <cmath>
#include <map>

namespace midi {
namespace {

using opsquares::Kinds;

// `notes[i]` is the note that sounds at `symbols[i]`.
void add_repeats(std::vector<Hint> &hints, const Melody &melody, const std::vector<int> &symbols, const std::vector<std::size_t> &notes) {
    auto rows = opsquares::Sequence(symbols).repeats(opsquares::Query().kinds(Kinds::exact).min_score(10));
    for (std::size_t row = 0; row < rows.size(); row++) {
        // An ornament or a rest may lengthen a copy, so each is set beside the next by a note that they share.
        auto columns = rows.columns(row);
        std::vector<std::size_t> latest(static_cast<std::size_t>(rows[row].period), SIZE_MAX);
        for (std::size_t at = 0, before = SIZE_MAX; at < columns.size(); at++) {
            std::size_t note = notes[rows[row].start + at];
            if (std::exchange(before, note) == note || columns[at] == rows.inserted) continue;
            std::size_t partner = std::exchange(latest[columns[at]], note);
            if (partner != SIZE_MAX) hints.push_back({partner, note + 1, melody.onsets[note] - melody.onsets[partner], false});
        }
    }
}

} // namespace

int half_steps(int semitones) {
    static const int within_an_octave[] = {0, 2, 2, 4, 4, 6, 7, 8, 10, 10, 12, 12};
    int size = std::abs(semitones), steps = size / 12 * 14 + within_an_octave[size % 12];
    return semitones < 0 ? -steps : steps;
}

int note_value(double quarters) { return static_cast<int>(std::lround(12 * std::min(quarters, 2.0))); }

std::vector<Hint> hints_for(const Melody &melody) {
    std::vector<Hint> hints;
    // Short figures must be flawless, and a run has them at any pitch.
    std::map<std::size_t, std::vector<opsquares::Run>> by_period;
    for (auto run : opsquares::Sequence(melody.pitches).runs()) {
        // A figure that widens is a new run at each copy, and those that share a copy are one hint.
        auto &runs = by_period[run.period];
        if (runs.empty() || run.start + run.period > runs.back().start + runs.back().length) runs.push_back(run);
        runs.back().length = std::max(runs.back().length, run.start + run.length - runs.back().start);
    }
    for (const auto &[period, runs] : by_period) {
        for (auto run : runs) {
            for (std::size_t note = run.start, end = note + run.length; note + 2 * period <= end; note++) {
                hints.push_back({note, end, melody.onsets[note + period] - melody.onsets[note], true});
            }
        }
    }
    // Longer ones may have flaws, and each way to spell the melody forgives another kind.
    std::vector<int> pitches, notes, steps, sounding;
    std::vector<std::size_t> each, held;
    for (std::size_t note = 0; note < melody.pitches.size(); note++) {
        std::size_t before = note - (note > 0), after = std::min(note + 1, melody.pitches.size() - 1);
        int pitch = melody.pitches[note];
        each.push_back(note);
        pitches.push_back(pitch);
        notes.push_back(32 * pitch + note_value(melody.onsets[after] - melody.onsets[note]));
        steps.push_back(32 * half_steps(pitch - melody.pitches[before]) + note_value(melody.onsets[note] - melody.onsets[before]));
        double sixteenths = std::round(4 * melody.onsets[after]) - std::round(4 * melody.onsets[note]);
        sounding.insert(sounding.end(), static_cast<std::size_t>(std::clamp(sixteenths, 1.0, 64.0)), pitch);
        held.resize(sounding.size(), note);
    }
    for (const auto &symbols : {pitches, notes, steps}) add_repeats(hints, melody, symbols, each);
    add_repeats(hints, melody, sounding, held);
    return hints;
}

} // namespace midi
