// Prints the shapes that a Standard MIDI File repeats at once, by track, with times and note names.
//
//     midi_shapes FILE [MIN_ARM]
//
// Each channel of each track is one melody, except channel 10, whose keys are drums. Tied notes are
// one MIDI note, so they count once. Rests are passed over. A chord counts as its highest note.
// A shape is shown where it first occurs in its melody. MIN_ARM is 4 notes by default.
#include <glib.h>
#include <opsquares.hpp>
#include <smf.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <fstream>
#include <map>

namespace {

struct Melody {
    std::vector<std::uint8_t> pitches;
    std::vector<double> seconds;
    int last_tick = -1;
};

[[noreturn]] void reject_midi(int) {
    constexpr std::string_view message = "midi_shapes: not a valid Standard MIDI File\n";
    _exit(write(STDERR_FILENO, message.data(), message.size()) > 0 ? 1 : 2);
}

// libsmf trusts the lengths of chunks, and takes a truncated file for a shorter piece.
void check_chunks(const std::string &bytes) {
    auto number = [&](std::size_t at, std::size_t width) {
        std::size_t value = 0;
        for (unsigned char byte : bytes.substr(at, width)) value = value << 8 | byte;
        return value;
    };
    if (bytes.size() < 14 || bytes.compare(0, 4, "MThd") != 0) throw std::runtime_error("not a Standard MIDI File");
    for (std::size_t chunk = 0, at = 0; chunk <= number(10, 2); chunk++) {
        if (at + 8 > bytes.size() || (at += 8 + number(at + 4, 4)) > bytes.size()) throw std::runtime_error("the file is truncated");
    }
}

std::unique_ptr<smf_t, void (*)(smf_t *)> load(const char *path) {
    std::ifstream file(path, std::ios::binary);
    if (!file) throw std::runtime_error(std::strerror(errno));
    std::string bytes(std::istreambuf_iterator<char>(file), {});
    check_chunks(bytes);
    // On other faults it logs a critical message and goes on, or else fails an assertion.
    g_log_set_always_fatal(G_LOG_LEVEL_CRITICAL);
    for (int signal : {SIGABRT, SIGTRAP, SIGSEGV, SIGFPE}) std::signal(signal, reject_midi);
    smf_t *song = smf_load_from_memory(bytes.data(), static_cast<int>(bytes.size()));
    for (int signal : {SIGABRT, SIGTRAP, SIGSEGV, SIGFPE}) std::signal(signal, SIG_DFL);
    if (!song) throw std::runtime_error("not a valid Standard MIDI File");
    return {song, smf_delete};
}

std::map<int, Melody> melodies_by_channel(smf_track_t *track) {
    std::map<int, Melody> melodies;
    while (smf_event_t *event = smf_track_get_next_event(track)) {
        const unsigned char *message = event->midi_buffer;
        bool note_begins = event->midi_buffer_length == 3 && message[0] >> 4 == 9 && message[2] > 0;
        int channel = message[0] % 16 + 1;
        if (!note_begins || channel == 10) continue;
        Melody &melody = melodies[channel];
        if (std::exchange(melody.last_tick, event->time_pulses) == event->time_pulses) {
            melody.pitches.back() = std::max(melody.pitches.back(), message[1]);
        } else {
            melody.pitches.push_back(message[1]);
            melody.seconds.push_back(event->time_seconds);
        }
    }
    return melodies;
}

void print_square(const Melody &melody, opsquares::Square square) {
    static const char *const names[] = {"C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B"};
    for (std::size_t start : {square.start, square.start + square.arm}) {
        std::printf(start == square.start ? "  %.2f s:" : " | %.2f s:", melody.seconds[start]);
        for (std::size_t note = start; note < start + square.arm; note++) {
            std::printf(" %s%d", names[melody.pitches[note] % 12], melody.pitches[note] / 12 - 1);
        }
    }
    std::printf("\n");
}

} // namespace

int main(int argc, char **argv) try {
    std::string min_arm = argc == 3 ? argv[2] : "4";
    if (argc < 2 || argc > 3 || min_arm.empty() || min_arm.find_first_not_of("0123456789") != min_arm.npos) {
        std::fputs("usage: midi_shapes FILE [MIN_ARM]\n", stderr);
        return 2;
    }
    using opsquares::Kinds;
    auto query = opsquares::Query()
                     .arms(std::strtoull(min_arm.c_str(), nullptr, 10))
                     .kinds(Kinds::order | Kinds::exact)
                     .distinct(opsquares::Distinct::shapes);
    auto song = load(argv[1]);
    for (int track = 1; track <= song->number_of_tracks; track++) {
        for (const auto &[channel, melody] : melodies_by_channel(smf_get_track_by_number(song.get(), track))) {
            std::printf("track %d, channel %d: %zu notes\n", track, channel, melody.pitches.size());
            for (auto square : opsquares::Sequence(melody.pitches).squares(query)) print_square(melody, square);
        }
    }
    if (std::fflush(stdout) != 0) throw std::runtime_error("cannot write the output");
} catch (const std::exception &error) {
    std::fprintf(stderr, "midi_shapes: %s: %s\n", argv[1], error.what());
    return 1;
}
