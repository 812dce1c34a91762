// A note that comes again a period later, on time and as the likeness foretells, saves the bits of its
// interval and its note value. Any other costs some. A phrase is the stretch that saves most.
#include "phrases.hpp"

#include "hints.hpp"

#include <opsquares.hpp>

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <set>

namespace midi {
namespace {

// What it costs to strike another pitch, and to have a note in only one copy.
constexpr double changed_bits = 2, unpaired_bits = 1.5;
// Beyond the bits that say where a phrase is and how long. Then one random tune in five has a row.
constexpr double least_bits = 4;
// A figure of fewer notes must come whole, and a longer phrase must have this share of them again.
constexpr std::size_t figure_notes = 8;
constexpr double least_share = 0.52;

// For each of `keys`, the bits by which it is rarer than certain.
std::vector<double> surprises(const std::vector<int> &keys) {
    std::map<int, double> counts;
    for (int key : keys) counts[key]++;
    std::vector<double> bits;
    for (int key : keys) bits.push_back(std::log2((static_cast<double>(keys.size()) + 8) / (counts[key] + 1)));
    return bits;
}

class Listener {
public:
    explicit Listener(const Melody &melody) : onsets_(melody.onsets), pitches_(melody.pitches) {
        std::vector<int> intervals, values;
        for (std::size_t note = 0; note < onsets_.size(); note++) {
            intervals.push_back(note ? half_steps(step_to(note)) : 0);
            values.push_back(note ? note_value(onsets_[note] - onsets_[note - 1]) : 0);
        }
        interval_bits_ = surprises(intervals), rhythm_bits_ = surprises(values);
    }

    // The best phrase of this likeness that takes in the hint's first notes, or else what is before them.
    std::optional<Phrase> hear(const Hint &hint, Likeness likeness) const {
        const double period = hint.period;
        std::size_t pivot = from(onsets_[hint.first] + period), first = pivot, end = pivot;
        double bits = 0;
        // It is followed each way for as long as it may recover.
        for (int way : {1, -1}) {
            double sum = 0, best = 0;
            std::size_t note = way > 0 ? pivot : pivot - 1;
            for (; note > 0 && note < onsets_.size() && sum > best - 16 * changed_bits; way > 0 ? note++ : note--) {
                if (likeness == Likeness::contour && (way < 0 || note >= hint.end)) break;
                sum += earned(note, period, likeness);
                if (sum > best) best = sum, (way > 0 ? end : first) = note + (way > 0);
            }
            bits += best;
        }
        for (; first < end && earned(first, period, likeness) <= 0; first++) bits -= earned(first, period, likeness);
        if (first == end) return {};
        // An interval begins at the note before.
        first -= likeness != Likeness::literal;
        Phrase phrase{likeness, onsets_[*partner(first, period)], 0, period, 0, *partner(first, period), 0, {}, 0, bits};
        for (std::size_t note = first; note < end; note++) {
            if (note == first || earned(note, period, likeness) > 0) phrase.partners.emplace_back(*partner(note, period), note);
        }
        std::size_t last = phrase.partners.back().first;
        phrase.count = first - phrase.first;
        phrase.end = std::max(onsets_[last + 1] + period, phrase.start + 2 * period);
        phrase.copies = (phrase.end - phrase.start) / period;
        phrase.changed = std::max(end, from(phrase.end)) - first - phrase.partners.size();
        double share = static_cast<double>(phrase.partners.size()) / static_cast<double>(phrase.count);
        if (phrase.count < 2 || share < (phrase.count < figure_notes ? 1 : least_share)) return {};
        phrase.score -= std::log2(static_cast<double>(onsets_.size() * phrase.count)) + (likeness == Likeness::literal ? 0 : 2);
        return phrase;
    }

    double earned(std::size_t note, double period, Likeness likeness) const {
        auto earlier = partner(note, period), before = partner(note - 1, period);
        if (!earlier) return -unpaired_bits;
        // The notes of the earlier copy that this one passes over.
        std::size_t passed = *earlier - std::min(*earlier, before ? *before + 1 : from(onsets_[note - 1] - period));
        double cost = unpaired_bits * static_cast<double>(std::min(passed, std::size_t{4})), bits = rhythm_bits_[note] + interval_bits_[note];
        if (likeness == Likeness::literal) return pitches_[note] == pitches_[*earlier] ? std::max(0.01, bits - cost) : -changed_bits - cost;
        if (!before || passed > 0) return -cost;
        int step = step_to(note), own = step_to(*earlier);
        if (likeness == Likeness::contour) return (step > 0) == (own > 0) && (step < 0) == (own < 0) ? rhythm_bits_[note] + 1 : -changed_bits;
        return std::abs(half_steps(step) - half_steps(own)) <= 1 && pitches_[note] != pitches_[*earlier] ? bits : -changed_bits;
    }

private:
    int step_to(std::size_t note) const { return pitches_[note] - pitches_[note - 1]; }

    // The first note that is not before `time`. A played one may be a little early.
    std::size_t from(double time) const {
        return static_cast<std::size_t>(std::lower_bound(onsets_.begin(), onsets_.end(), time - leeway) - onsets_.begin());
    }

    std::optional<std::size_t> partner(std::size_t note, double period) const {
        std::size_t earlier = from(onsets_[note] - period);
        if (earlier < note && onsets_[earlier] < onsets_[note] - period + leeway) return earlier;
        return {};
    }

    // In quarter notes. It tells a triplet from a sixteenth.
    static constexpr double leeway = 0.08;
    const std::vector<double> &onsets_;
    const std::vector<std::uint8_t> &pitches_;
    std::vector<double> interval_bits_, rhythm_bits_;
};

// Takes from a phrase what it saves on notes that a better one with no longer period pairs already.
void discount(Phrase &phrase, const std::vector<Phrase> &better, const Listener &listener) {
    std::vector<const Phrase *> near;
    for (const Phrase &other : better) {
        if (other.period < 1.1 * phrase.period && other.start < phrase.end && phrase.start < other.end) near.push_back(&other);
    }
    for (auto [earlier, later] : phrase.partners) {
        auto explains = [&, earlier = earlier, later = later](const Phrase *other) {
            return other->first <= earlier && later <= other->partners.back().second;
        };
        if (std::any_of(near.begin(), near.end(), explains)) phrase.score -= std::max(0.0, listener.earned(later, phrase.period, phrase.likeness));
    }
}

} // namespace

std::vector<Phrase> phrases_of(const Melody &melody) {
    const Listener listener(melody);
    std::vector<Phrase> heard, kept;
    // For each likeness and period in twelfths, the first notes that have been tried or paired.
    std::set<std::tuple<Likeness, long, std::size_t>> done;
    for (const Hint &hint : hints_for(melody)) {
        for (Likeness likeness : {Likeness::literal, Likeness::sequence, Likeness::contour}) {
            long period = std::lround(12 * hint.period);
            if ((likeness == Likeness::contour && !hint.is_run) || !done.emplace(likeness, period, hint.first).second) continue;
            auto phrase = listener.hear(hint, likeness);
            if (!phrase) continue;
            for (auto [earlier, later] : phrase->partners) done.emplace(likeness, period, earlier);
            if (phrase->score >= least_bits) heard.push_back(std::move(*phrase));
        }
    }
    auto is_better = [](const Phrase &one, const Phrase &other) { return one.score > other.score; };
    std::stable_sort(heard.begin(), heard.end(), is_better);
    for (Phrase &phrase : heard) {
        double alone = phrase.score;
        discount(phrase, kept, listener);
        if (phrase.score >= std::max(least_bits, alone / 4)) kept.push_back(std::move(phrase));
    }
    std::stable_sort(kept.begin(), kept.end(), is_better);
    return kept;
}

std::vector<Phrase> runs_of(const Melody &melody, std::size_t least_notes) {
    std::vector<Phrase> phrases;
    const auto &[onsets, pitches] = std::tie(melody.onsets, melody.pitches);
    for (auto run : opsquares::Sequence(pitches).runs(opsquares::Query().min_length(least_notes))) {
        const std::size_t first = run.start, end = first + run.length;
        const double notes = static_cast<double>(run.length), last_value = onsets[end - run.period] - onsets[end - 1 - run.period];
        Phrase phrase{Likeness::sequence, onsets[first], onsets[end - 1] + last_value, onsets[first + run.period] - onsets[first],
                      notes / static_cast<double>(run.period), first, run.period, {}, 0, notes};
        for (std::size_t note = first; note + run.period < end; note++) {
            phrase.partners.emplace_back(note, note + run.period);
            auto step = [&](std::size_t to) { return half_steps(pitches[to] - pitches[to - 1]); };
            if (note > first && std::abs(step(note) - step(note + run.period)) > 1) phrase.likeness = Likeness::contour;
        }
        if (run.kind == opsquares::Kinds::exact) phrase.likeness = Likeness::literal;
        phrases.push_back(std::move(phrase));
    }
    return phrases;
}

} // namespace midi
