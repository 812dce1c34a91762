// A note that comes again a period later, on time and as the likeness foretells, saves the bits of its
// interval and its note value. Any other costs some. A phrase is the stretch that saves most.
#include "phrases.hpp"

#include "hints.hpp"

#include <opsquares.hpp>

#include <algorithm>
#include <cmath>
#include <deque>
#include <map>
#include <optional>
#include <set>

namespace midi {
namespace {

// What it costs to strike another pitch, and to have a note in only one copy.
constexpr double changed_bits = 2, unpaired_bits = 1.5;
// Beyond the bits that say where a phrase is and how long. Then one random tune in five has a row.
constexpr double least_bits = 4;
// A figure of fewer notes must come whole once. Each copy of it, or of a longer phrase, has this share of the one before.
constexpr std::size_t figure_notes = 8;
constexpr double figure_share = 0.75, phrase_share = 0.5;

// For each of `keys`, how rare it is in bits, among the notes other than itself and its partner.
std::vector<double> surprises(const std::vector<int> &keys) {
    std::map<int, double> counts;
    for (int key : keys) counts[key]++;
    std::vector<double> bits;
    for (int key : keys) bits.push_back(std::log2((static_cast<double>(keys.size()) + 8) / std::max(0.5, counts[key] - 1.5)));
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
        const std::size_t pivot = from(onsets_[hint.first] + period);
        if (pivot == hint.first || pivot == onsets_.size()) return {};
        Phrase phrase{likeness, 0, 0, period, 0, half_steps(pitches_[pivot] - pitches_[hint.first]), 0, 0, {}, 0, 0};
        const double notes = static_cast<double>(pivot - hint.first), most_faults = notes * (1 - (notes < figure_notes ? figure_share : phrase_share));
        std::size_t first = pivot, end = pivot;
        double bits = 0;
        // It is followed each way until one period has too many faults for a copy.
        for (int way : {1, -1}) {
            std::deque<double> faults;
            double sum = 0, best = 0;
            for (std::size_t note = way > 0 ? pivot : pivot - 1; note > 0 && note < onsets_.size(); way > 0 ? note++ : note--) {
                std::size_t passed = note == pivot ? 0 : passed_before(note + (way < 0), period);
                double own = earned(note, phrase);
                while (!faults.empty() && std::abs(onsets_[note] - faults.front()) > period - leeway) faults.pop_front();
                faults.insert(faults.end(), passed + (own < 0), onsets_[note]);
                if (static_cast<double>(faults.size()) > most_faults || (likeness == Likeness::contour && (way < 0 || note >= hint.end))) break;
                sum += own - unpaired_bits * static_cast<double>(passed);
                if (sum > best) best = sum, (way > 0 ? end : first) = note + (way > 0);
            }
            bits += best;
        }
        for (; first < end && earned(first, phrase) <= 0; first++) bits -= earned(first, phrase);
        if (first == end) return {};
        // An interval begins at the note before.
        first -= likeness != Likeness::literal;
        phrase.first = *partner(first, period), phrase.start = onsets_[phrase.first], phrase.score = bits;
        for (std::size_t note = first; note < end; note++) {
            if (note == first || earned(note, phrase) > 0) phrase.partners.emplace_back(*partner(note, period), note);
        }
        std::size_t last = phrase.partners.back().first;
        phrase.count = first - phrase.first;
        phrase.end = std::max(onsets_[last + 1] + period, phrase.start + 2 * period);
        phrase.copies = (phrase.end - phrase.start) / period;
        phrase.changed = std::max(end, from(phrase.end)) - first - phrase.partners.size();
        auto is_in_first_copy = [&](auto pair) { return pair.first < first; };
        auto again = std::count_if(phrase.partners.begin(), phrase.partners.end(), is_in_first_copy);
        double share = static_cast<double>(again) / static_cast<double>(std::max(phrase.count, from(phrase.start + 2 * period) - first));
        if (share < (phrase.count < figure_notes ? 1 : phrase_share)) return {};
        phrase.score -= std::log2(static_cast<double>(onsets_.size() * phrase.count)) + (likeness == Likeness::literal ? 0 : 2);
        return phrase;
    }

    double earned(std::size_t note, const Phrase &phrase) const {
        const auto [period, likeness] = std::pair(phrase.period, phrase.likeness);
        auto earlier = partner(note, period);
        if (!earlier) return -unpaired_bits;
        double bits = rhythm_bits_[note] + interval_bits_[note];
        if (likeness == Likeness::literal) return pitches_[note] == pitches_[*earlier] ? bits : -changed_bits;
        if (*earlier == 0 || partner(note - 1, period) != *earlier - 1) return 0;
        int step = step_to(note), own = step_to(*earlier);
        if (likeness == Likeness::contour) return (step > 0) == (own > 0) && (step < 0) == (own < 0) ? rhythm_bits_[note] + 1 : -changed_bits;
        auto is_moved = [&](std::size_t back) { return std::abs(half_steps(pitches_[note - back] - pitches_[*earlier - back]) - phrase.shift) <= 1; };
        if (is_moved(0) && !is_moved(1)) return 0;
        return phrase.shift != 0 && is_moved(0) ? bits : -changed_bits;
    }

private:
    // The notes of the earlier copy that fall between this one and the one before.
    std::size_t passed_before(std::size_t note, double period) const {
        std::size_t first = from(onsets_[note - 1] - period + 2 * leeway);
        return std::max(first, from(onsets_[note] - period)) - first;
    }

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
        if (std::any_of(near.begin(), near.end(), explains)) phrase.score -= std::max(0.0, listener.earned(later, phrase));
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
    // One note again and again is no figure, and each further copy of a trill says less than the one before.
    kept.erase(std::remove_if(kept.begin(), kept.end(), [](const Phrase &phrase) { return phrase.count == 1; }), kept.end());
    for (Phrase &phrase : kept) phrase.score *= (1 + std::log(phrase.copies - 1)) / (phrase.copies - 1);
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
                      notes / static_cast<double>(run.period), 0, first, run.period, {}, 0, notes};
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
