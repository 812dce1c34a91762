#include "notation.hpp"

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <set>
#include <tuple>

namespace midi {
namespace {

std::string moved(int size, int per_octave, const char *const *names) {
    int octaves = std::abs(size) / per_octave, rest = std::abs(size) % per_octave;
    std::string text = size > 0 ? "up " : "down ";
    if (octaves > 0) text += octaves == 1 ? "an octave" : std::to_string(octaves) + " octaves";
    return rest == 0 ? text : text + (octaves > 0 ? " and a " : "a ") + names[rest - 1];
}

// The length of the printable UTF-8 character at the front of `text`, or 0.
std::size_t printable(std::string_view text) {
    unsigned lead = static_cast<unsigned char>(text[0]);
    if (lead < 0xc2 || lead > 0xf4) return lead >= 0x20 && lead < 0x7f;
    std::size_t length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    unsigned code = lead & 0x7fu >> length;
    for (std::size_t i = 1; i < length; i++) {
        if (i == text.size() || (text[i] & 0xc0) != 0x80) return 0;
        code = code << 6 | (text[i] & 0x3f);
    }
    bool is_valid = code >= (length == 2 ? 0xa0 : length == 3 ? 0x800 : 0x10000) && code <= 0x10ffff && code >> 11 != 0x1b;
    // These break the line or turn its direction.
    bool moves_text = (code >= 0x2028 && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
    return is_valid && !moves_text ? length : 0;
}

std::set<int> fifths_of(const std::vector<std::uint8_t> &pitches, Names names) {
    std::set<int> fifths;
    for (int pitch : pitches) fifths.insert(names.fifths(pitch));
    return fifths;
}

} // namespace

bool Names::fit_a_scale(const std::vector<std::uint8_t> &pitches) const {
    auto used = fifths_of(pitches, *this);
    return used.empty() || *used.rbegin() - *used.begin() <= 6;
}

Names Names::suited_to(const std::vector<std::uint8_t> &pitches) const {
    if (fit_a_scale(pitches)) return *this;
    // First, few letters that stand for two pitches; then keys close together; then few accidentals.
    auto cost = [&](Names names) {
        auto used = fifths_of(pitches, names);
        int doubled = 0, lean = 0;
        for (int fifth : used) doubled += static_cast<int>(used.count(fifth + 7)), lean += fifth - 2;
        return std::tuple(doubled, *used.rbegin() - *used.begin(), std::abs(lean));
    };
    Names best = *this;
    // From F flat to B sharp, so that no name has two accidentals.
    for (Names other{-8}; other.lowest + 11 <= 12; other.lowest++) {
        if (cost(other) < cost(best)) best = other;
    }
    return best;
}

Spelled::Spelled(int pitch, Names names) : semitones(pitch) {
    int fifths = names.fifths(pitch);
    sharps = (fifths + 15) / 7 - 2;
    step = ((pitch - sharps + 12) / 12 - 1) * 7 + (4 * fifths % 7 + 7) % 7;
}

std::string Spelled::name() const {
    std::string accidentals(static_cast<std::size_t>(std::abs(sharps)), sharps > 0 ? '#' : 'b');
    return "CDEFGAB"[(step + 7) % 7] + accidentals + std::to_string((step + 7) / 7 - 2);
}

std::string describe_motion(const std::vector<std::pair<Spelled, Spelled>> &partners) {
    static const char *const chromatic[] = {"minor 2nd", "major 2nd", "minor 3rd", "major 3rd", "perfect 4th", "tritone",
                                            "perfect 5th", "minor 6th", "major 6th", "minor 7th", "major 7th"};
    static const char *const diatonic[] = {"2nd", "3rd", "4th", "5th", "6th", "7th"};
    std::map<int, std::size_t> semitones, steps;
    for (const auto &[from, to] : partners) {
        semitones[to.semitones - from.semitones]++;
        steps[to.step - from.step]++;
    }
    int least = semitones.begin()->first, most = semitones.rbegin()->first;
    if (least == most) return least == 0 ? "at the same pitch" : moved(least, 12, chromatic);
    auto [step, notes] = *std::max_element(steps.begin(), steps.end(), [](auto &a, auto &b) { return a.second < b.second; });
    if (step != 0 && 4 * notes >= 3 * partners.size()) return (notes < partners.size() ? "mostly " : "") + moved(step, 7, diatonic);
    auto with_sign = [](int size) { return (size > 0 ? "+" : "") + std::to_string(size); };
    return "moving by " + with_sign(least) + " to " + with_sign(most) + " semitones";
}

std::string quoted(std::string_view text) {
    std::string written = "\"";
    while (!text.empty()) {
        std::size_t length = printable(text);
        if (text[0] == '"' || text[0] == '\\') written += '\\';
        char escape[5];
        std::snprintf(escape, sizeof escape, "\\x%02x", static_cast<unsigned char>(text[0]));
        written += length > 0 ? text.substr(0, length) : escape;
        text.remove_prefix(std::max<std::size_t>(length, 1));
    }
    return written + '"';
}

} // namespace midi
