#include "lines.hpp"

#include "notation.hpp"

#include <cstdio>

namespace midi {
namespace {

// Of a longer unit, only the beginning is named.
constexpr std::size_t most_named = 16;

std::string number(const char *format, double value) {
    char text[400];
    std::snprintf(text, sizeof text, format, value);
    return text;
}

std::vector<std::uint8_t> pitches_of(const Melody &melody, std::size_t start, std::size_t end) {
    return {melody.pitches.data() + start, melody.pitches.data() + end};
}

// By the key signature. Where that has no sharp or flat, by one key for the phrase, or else for each copy.
std::vector<Spelled> spell(const Melody &melody, const Phrase &phrase) {
    auto key_at = [&](std::size_t note) { return melody.timeline->key(*melody.track, melody.ticks[note]); };
    const std::size_t end = phrase.partners.back().second + 1, piece = std::min(phrase.count, most_named);
    auto all = pitches_of(melody, phrase.first, end);
    const auto signed_for = Names::of({0, 0, key_at(phrase.first).minor}), for_all = signed_for.suited_to(all);
    const bool is_in_one_key = for_all.fit_a_scale(all);
    std::vector<Spelled> notes;
    for (std::size_t start = phrase.first; start < end; start += piece) {
        std::size_t next = std::min(start + piece, end);
        auto for_copy = is_in_one_key ? for_all : signed_for.suited_to(pitches_of(melody, start, next));
        for (std::size_t note = start; note < next; note++) {
            notes.emplace_back(melody.pitches[note], key_at(note).sharps == 0 ? for_copy : Names::of(key_at(note)));
        }
    }
    return notes;
}

} // namespace

std::string line_for(const Melody &melody, const Phrase &phrase) {
    auto notes = spell(melody, phrase);
    auto [bar, beat] = melody.timeline->place(melody.ticks[phrase.first]);
    std::string line = melody.track->name.empty() ? "" : quoted(melody.track->name) + " ";
    line += "(track " + std::to_string(melody.number) + (melody.channel ? ", channel " + std::to_string(melody.channel) : "");
    line += "), bar " + number("%.0f", bar) + ", beat " + number("%g", beat) + ":";
    for (std::size_t note = 0; note < std::min(phrase.count, most_named); note++) line += " " + notes[note].name();
    if (phrase.count > most_named) {
        auto next = melody.timeline->place(melody.ticks[phrase.first + phrase.count]);
        line += " ... (" + std::to_string(phrase.count) + " notes, again in bar " + number("%.0f", next.bar) + ")";
    }
    std::vector<std::pair<Spelled, Spelled>> partners;
    for (auto [earlier, later] : phrase.partners) partners.emplace_back(notes[earlier - phrase.first], notes[later - phrase.first]);
    static const char *const likenesses[] = {": a literal repeat", ": a sequence", ": the same contour"};
    line += ", " + number("%.1f", phrase.copies) + " copies, " + describe_motion(partners) + likenesses[static_cast<int>(phrase.likeness)];
    if (phrase.changed == 0) return line;
    return line + ", with " + std::to_string(phrase.changed) + (phrase.changed == 1 ? " note" : " notes") + " changed";
}

std::string row_for(const Melody &melody, const Phrase &phrase) {
    std::string row = std::to_string(melody.number);
    for (double time : {phrase.start, phrase.end, phrase.period}) row += number("\t%.7g", time);
    return row + number("\t%.2f", phrase.copies) + number("\t%.1f", phrase.score);
}

} // namespace midi
