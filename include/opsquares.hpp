// opsquares for C++17: a header-only layer over opsquares.h, which documents every operation.
//
//     opsquares::Sequence melody{67, 67, 67, 63, 65, 65, 65, 62};
//     for (auto [start, arm] : melody.squares(opsquares::Query().arms(3))) { ... }
//
// Each class owns a handle and can be moved, not copied. Failures throw opsquares::Error.
//
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef OPSQUARES_HPP
#define OPSQUARES_HPP

#include "opsquares.h"

#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <initializer_list>
#include <iterator>
#include <memory>
#include <new>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

#define OPSQ_EQUALITY(type, ...) \
    inline bool operator==(const type &a, const type &b) noexcept { \
        auto fields = [](const type &x) { return std::tie(__VA_ARGS__); }; \
        return fields(a) == fields(b); \
    } \
    inline bool operator!=(const type &a, const type &b) noexcept { return !(a == b); }

OPSQ_EQUALITY(opsq_square, x.start, x.arm)
OPSQ_EQUALITY(opsq_span, x.start, x.arm, x.count, x.kind)
OPSQ_EQUALITY(opsq_run, x.start, x.period, x.length, x.kind)
OPSQ_EQUALITY(opsq_series_square, x.series, x.start, x.arm)
OPSQ_EQUALITY(opsq_series_run, x.series, x.start, x.period, x.length, x.kind)
OPSQ_EQUALITY(opsq_repeat, x.start, x.length, x.period, x.copies, x.identity, x.score)
OPSQ_EQUALITY(opsq_motif, x.start, x.length, x.count)
OPSQ_EQUALITY(opsq_code, x.less, x.equal)
#undef OPSQ_EQUALITY

namespace opsquares {

using Square = opsq_square;
using Span = opsq_span;
using Run = opsq_run;
using SeriesSquare = opsq_series_square;
using SeriesRun = opsq_series_run;
using Repeat = opsq_repeat;
using Motif = opsq_motif;
using Code = opsq_code;

enum class Kinds : std::uint32_t { order = OPSQ_KIND_ORDER, exact = OPSQ_KIND_EXACT };

constexpr Kinds operator|(Kinds a, Kinds b) noexcept {
    return static_cast<Kinds>(static_cast<std::uint32_t>(a) | static_cast<std::uint32_t>(b));
}

// So the field `kind` of a span or a run can be compared with the kinds of a query.
constexpr bool operator==(std::uint32_t kind, Kinds kinds) noexcept { return static_cast<Kinds>(kind) == kinds; }
constexpr bool operator==(Kinds kinds, std::uint32_t kind) noexcept { return static_cast<Kinds>(kind) == kinds; }
constexpr bool operator!=(std::uint32_t kind, Kinds kinds) noexcept { return static_cast<Kinds>(kind) != kinds; }
constexpr bool operator!=(Kinds kinds, std::uint32_t kind) noexcept { return static_cast<Kinds>(kind) != kinds; }

// The kind of a span or a run.
constexpr Kinds kind(const Span &span) noexcept { return static_cast<Kinds>(span.kind); }
template <class AnyRun, class = decltype(AnyRun::period)>
constexpr Kinds kind(const AnyRun &run) noexcept { return static_cast<Kinds>(run.kind); }

enum class Distinct : std::uint32_t {
    none = OPSQ_DISTINCT_NONE,
    words = OPSQ_DISTINCT_WORDS,
    shapes = OPSQ_DISTINCT_SHAPES,
};

enum class Engine : std::uint32_t {
    automatic = OPSQ_ENGINE_AUTO,
    tree = OPSQ_ENGINE_TREE,
    paper = OPSQ_ENGINE_PAPER,
};

enum class Motifs : std::uint32_t { maximal = OPSQ_MOTIFS_MAXIMAL, closed = OPSQ_MOTIFS_CLOSED };

inline std::string_view version() noexcept { return opsq_version(); }
inline std::string_view backend() noexcept { return opsq_backend(); }
inline std::size_t available_memory() noexcept { return opsq_available_memory(); }

// A status other than OPSQ_OK.
class Error : public std::runtime_error {
public:
    explicit Error(opsq_status status, const std::string &detail = {})
        : std::runtime_error(opsq_status_message(status) + detail), status_(status) {}

    opsq_status status() const noexcept { return status_; }

private:
    opsq_status status_;
};

// OPSQ_ERROR_INVALID_DNA, with the position of the first bad byte.
class InvalidDna : public Error {
public:
    explicit InvalidDna(std::size_t position)
        : Error(OPSQ_ERROR_INVALID_DNA, ", at position " + std::to_string(position)),
          position_(position) {}

    std::size_t position() const noexcept { return position_; }

private:
    std::size_t position_;
};

namespace detail {

inline void check(opsq_status status) {
    if (status != OPSQ_OK) throw Error(status);
}

// Calls a C function whose last parameter is `out`, and returns that. The function must not poll.
template <class Result, class Function, class... Arguments>
Result call_plain(Function function, Arguments... arguments) {
    Result result{};
    check(function(arguments..., &result));
    return result;
}

// Where a poll leaves what it has thrown, for the innermost call on this thread.
inline std::exception_ptr *&thrown_by_poll() noexcept {
    static thread_local std::exception_ptr *slot = nullptr;
    return slot;
}

// The same for any function. What a poll threw is nested in the Error.
template <class Result, class Function, class... Arguments>
Result call(Function function, Arguments... arguments) {
    Result result{};
    std::exception_ptr cause, *outer = std::exchange(thrown_by_poll(), &cause);
    opsq_status status = function(arguments..., &result);
    thrown_by_poll() = outer;
    try {
        if (cause && status != OPSQ_OK) std::rethrow_exception(cause);
    } catch (...) {
        std::throw_with_nested(Error(status));
    }
    check(status);
    return result;
}

// Room for a result, or an error that gives its size. Asking first matters on Linux, which grants
// more than it has and then kills the process that uses it.
template <class Item>
std::vector<Item> room_for(std::uint64_t count, std::size_t spare, const char *advice) {
    std::vector<Item> items;
    try {
        if (count < (1 << 20) || (count < items.max_size() && count < opsq_available_memory() / sizeof(Item))) {
            items.resize(static_cast<std::size_t>(count) + spare);
            return items;
        }
    } catch (const std::bad_alloc &) {
    }
    auto mebibytes = count / ((1 << 20) / sizeof(Item));
    throw Error(OPSQ_ERROR_OUT_OF_MEMORY, " for " + std::to_string(count) + " results, which need " +
                                              std::to_string(mebibytes) + " MiB" + advice);
}

inline constexpr const char *fewer_rows = "; iterate over squares(), or ask for spans() or runs()";

// Calls a C function that lists, and again if there are more than `guess` items.
template <class Item, class Function, class... Arguments>
std::vector<Item> list(std::size_t guess, Function function, Arguments... arguments) {
    auto items = room_for<Item>(guess, 0, "");
    auto total = call<std::size_t>(function, arguments..., items.data(), guess);
    if (total > guess) return list<Item>(total, function, arguments...);
    items.resize(total);
    items.shrink_to_fit();
    return items;
}

struct Free {
    void operator()(opsq_sequence *handle) const noexcept { opsq_sequence_free(handle); }
    void operator()(opsq_query *handle) const noexcept { opsq_query_free(handle); }
    void operator()(opsq_monitor *handle) const noexcept { opsq_monitor_free(handle); }
    void operator()(opsq_cursor *handle) const noexcept { opsq_cursor_free(handle); }
    void operator()(opsq_span_cursor *handle) const noexcept { opsq_span_cursor_free(handle); }
    void operator()(opsq_run_cursor *handle) const noexcept { opsq_run_cursor_free(handle); }
    void operator()(opsq_collection *handle) const noexcept { opsq_collection_free(handle); }
    void operator()(opsq_series_cursor *handle) const noexcept { opsq_series_cursor_free(handle); }
    void operator()(opsq_series_run_cursor *handle) const noexcept { opsq_series_run_cursor_free(handle); }
    void operator()(opsq_repeats *handle) const noexcept { opsq_repeats_free(handle); }
    void operator()(opsq_stream *handle) const noexcept { opsq_stream_free(handle); }
    void operator()(opsq_index *handle) const noexcept { opsq_index_free(handle); }
};

// The C functions behind each kind of cursor.
inline auto functions_of(opsq_cursor *) { return std::pair(&opsq_cursor_new, &opsq_cursor_next); }
inline auto functions_of(opsq_span_cursor *) { return std::pair(&opsq_span_cursor_new, &opsq_span_cursor_next); }
inline auto functions_of(opsq_run_cursor *) { return std::pair(&opsq_run_cursor_new, &opsq_run_cursor_next); }
inline auto functions_of(opsq_series_cursor *) {
    return std::pair(&opsq_series_cursor_new, &opsq_series_cursor_next);
}
inline auto functions_of(opsq_series_run_cursor *) {
    return std::pair(&opsq_series_run_cursor_new, &opsq_series_run_cursor_next);
}

template <class Handle>
class Owner {
public:
    // The handle, for the C API. It stays owned by this object.
    Handle *get() const noexcept { return handle_.get(); }

protected:
    explicit Owner(Handle *handle) noexcept : handle_(handle) {}

private:
    std::unique_ptr<Handle, Free> handle_;
};

// Calls `use` with the values as a type that the C API takes, and with its code and stream function.
template <class Value, class Use>
auto as_native(const Value *values, Use use) {
    static_assert(std::is_same_v<Value, double> || std::is_same_v<Value, float> ||
                      (std::is_integral_v<Value> && sizeof(Value) <= 8),
                  "opsquares takes float, double, and integers of up to 64 bits");
// `char`, `long` and `long long` are other types than the C API's, with the same bits.
#define OPSQ_AS(type, name, code) use(reinterpret_cast<const type *>(values), OPSQ_TYPE_##code, opsq_stream_push_##name)
    constexpr int bits = (std::is_signed_v<Value> ? -8 : 8) * static_cast<int>(sizeof(Value));
    if constexpr (std::is_same_v<Value, double>) return OPSQ_AS(double, f64, F64);
    else if constexpr (std::is_same_v<Value, float>) return OPSQ_AS(float, f32, F32);
    else if constexpr (bits == -8) return OPSQ_AS(std::int8_t, i8, I8);
    else if constexpr (bits == 8) return OPSQ_AS(std::uint8_t, u8, U8);
    else if constexpr (bits == -16) return OPSQ_AS(std::int16_t, i16, I16);
    else if constexpr (bits == 16) return OPSQ_AS(std::uint16_t, u16, U16);
    else if constexpr (bits == -32) return OPSQ_AS(std::int32_t, i32, I32);
    else if constexpr (bits == 32) return OPSQ_AS(std::uint32_t, u32, U32);
    else if constexpr (bits == -64) return OPSQ_AS(std::int64_t, i64, I64);
    else return OPSQ_AS(std::uint64_t, u64, U64);
#undef OPSQ_AS
}

template <class Value>
opsq_sequence *copy(const Value *values, std::size_t len, const std::uint8_t *gaps, const opsq_query *query) {
    return as_native(values, [&](const void *data, std::uint32_t type, auto) {
        return call<opsq_sequence *>(opsq_sequence_new, data, type, len, gaps, query);
    });
}

template <class Range>
using IfContiguous = decltype(std::data(std::declval<const Range &>()), void());

} // namespace detail

// Reads the progress of a long call, or cancels it, from any thread.
class Monitor : public detail::Owner<opsq_monitor> {
public:
    Monitor() : Owner(detail::call<opsq_monitor *>(opsq_monitor_new)) {}

    // Passes the progress to `poll` every few milliseconds, during calls on this thread. If that
    // returns false or throws, the call is cancelled, and what it threw is nested in the Error: see
    // std::rethrow_if_nested. `poll` is a function, or an object that outlives those calls.
    template <class Poll, class = std::enable_if_t<std::is_invocable_r_v<bool, Poll &, double>>>
    explicit Monitor(Poll &poll)
        : Owner(detail::call<opsq_monitor *>(opsq_monitor_with_poll, stops<Poll>,
                                             reinterpret_cast<void *>(as_mutable(std::addressof(poll))))) {}

    template <class Function, class = std::enable_if_t<std::is_function_v<Function>>>
    explicit Monitor(Function *&&poll) : Monitor(*poll) {}

    void cancel() noexcept { opsq_monitor_cancel(get()); }
    void reset() noexcept { opsq_monitor_reset(get()); }
    double progress() const noexcept { return opsq_monitor_progress(get()); }

    // Polls the calls on this thread from now on, in place of those on the one before.
    void poll_this_thread() { detail::check(opsq_monitor_poll_this_thread(get())); }

private:
    template <class Poll>
    static auto as_mutable(Poll *poll) noexcept {
        if constexpr (std::is_function_v<Poll>) return poll;
        else return const_cast<std::remove_const_t<Poll> *>(poll);
    }

    template <class Poll>
    static int stops(double progress, void *poll) noexcept {
        try {
            return !std::invoke(*reinterpret_cast<Poll *>(poll), progress);
        } catch (...) {
            if (std::exception_ptr *slot = detail::thrown_by_poll()) *slot = std::current_exception();
            return 1;
        }
    }
};

namespace detail {
inline opsq_monitor *handle(const Monitor *monitor) { return monitor ? monitor->get() : nullptr; }
} // namespace detail

// The options of a search. Setters chain: `auto query = Query().arms(3, 8).threads(2);`.
class Query : public detail::Owner<opsq_query> {
public:
    Query() : Owner(detail::call<opsq_query *>(opsq_query_new)) {}
    Query(const Query &other) : Owner(detail::call<opsq_query *>(opsq_query_copy, other.get())) {}
    Query(Query &&) noexcept = default;
    Query &operator=(const Query &other) { return *this = Query(other); }
    Query &operator=(Query &&) noexcept = default;

// A setter returns a named query by reference, and a temporary one by value so that it cannot dangle.
#define OPSQ_SETTER(name, parameters, ...) \
    Query &name parameters & { return set(opsq_query_set_##name, __VA_ARGS__); } \
    Query name parameters && { return std::move(set(opsq_query_set_##name, __VA_ARGS__)); }

    OPSQ_SETTER(arms, (std::size_t min, std::size_t max = SIZE_MAX), min, max)
    OPSQ_SETTER(kinds, (Kinds value), std::uint32_t(value))
    OPSQ_SETTER(distinct, (Distinct value), std::uint32_t(value))
    OPSQ_SETTER(min_copies, (std::size_t value), value)
    OPSQ_SETTER(min_length, (std::size_t value), value)
    OPSQ_SETTER(min_score, (double bits), bits)
    OPSQ_SETTER(engine, (Engine value), std::uint32_t(value))
    OPSQ_SETTER(threads, (std::size_t value), value)
    OPSQ_SETTER(monitor, (const Monitor *value), detail::handle(value))
#undef OPSQ_SETTER

    // The arms, by the name that runs give them.
    Query &periods(std::size_t min, std::size_t max = SIZE_MAX) & { return arms(min, max); }
    Query periods(std::size_t min, std::size_t max = SIZE_MAX) && { return std::move(arms(min, max)); }

private:
    template <class Setter, class... Values>
    Query &set(Setter setter, Values... values) {
        detail::check(setter(get(), values...));
        return *this;
    }
};

// A single-pass range of results. It keeps its sequence alive.
template <class Item, class Handle>
class BasicCursor : public detail::Owner<Handle> {
public:
    class iterator {
    public:
        using iterator_category = std::input_iterator_tag;
        using value_type = Item;
        using difference_type = std::ptrdiff_t;
        using pointer = const Item *;
        using reference = const Item &;

        iterator() = default;
        explicit iterator(BasicCursor *cursor) : cursor_(cursor) { ++*this; }

        reference operator*() const { return item_; }
        pointer operator->() const { return &item_; }
        iterator &operator++() {
            if (!cursor_->pop(item_)) cursor_ = nullptr;
            return *this;
        }
        iterator operator++(int) {
            iterator before = *this;
            ++*this;
            return before;
        }
        bool operator==(const iterator &other) const { return cursor_ == other.cursor_; }
        bool operator!=(const iterator &other) const { return cursor_ != other.cursor_; }

    private:
        BasicCursor *cursor_ = nullptr;
        Item item_{};
    };

    iterator begin() { return iterator(this); }
    iterator end() { return {}; }

    // Writes the next results to `buffer`. Returns less than `capacity` only at the end.
    std::size_t next(Item *buffer, std::size_t capacity) {
        std::size_t held = 0;
        for (; held < capacity && taken_ + held < len_; held++) buffer[held] = batch_[taken_ + held];
        std::size_t fresh = read(buffer + held, capacity - held);
        taken_ += held;
        return held + fresh;
    }

    // The number of squares not yet read.
    template <class Same = Item, class = std::enable_if_t<std::is_same_v<Same, Square>>>
    std::uint64_t remaining() {
        return detail::call<std::uint64_t>(opsq_cursor_remaining, this->get()) + (len_ - taken_);
    }

    // The number of runs not yet read. It finds them all, and holds them until they are.
    template <class Same = Item, class = decltype(Same::period)>
    std::size_t size() {
        while (len_ == batch_.size()) {
            batch_.resize(2 * len_ + batch_size);
            len_ += read(batch_.data() + len_, batch_.size() - len_);
        }
        return len_ - taken_;
    }

    template <class Same = Item, class = decltype(Same::period)>
    bool empty() { return size() == 0; }

    // Calls `visit` with each result, until it returns false if it returns anything. It runs
    // between calls into the library, so it may throw.
    template <class Visit>
    void for_each(Visit &&visit) {
        for (const Item &item : *this) {
            if constexpr (std::is_void_v<std::invoke_result_t<Visit &, const Item &>>) {
                std::invoke(visit, item);
            } else if (!std::invoke(visit, item)) {
                break;
            }
        }
    }

private:
    friend class Sequence;
    friend class Collection;
    static auto functions() { return detail::functions_of(static_cast<Handle *>(nullptr)); }

    template <class Source>
    BasicCursor(const Source *source, const Query &query)
        : detail::Owner<Handle>(detail::call<Handle *>(functions().first, source, query.get())) {}

    std::vector<Item> collect(std::uint64_t total) {
        // With room for one more, the cursor sees its end and completes the progress.
        auto items = detail::room_for<Item>(total, 1, detail::fewer_rows);
        items.resize(next(items.data(), items.size()));
        return items;
    }

    std::size_t read(Item *buffer, std::size_t capacity) {
        return detail::call<std::size_t>(functions().second, this->get(), buffer, capacity);
    }

    bool pop(Item &item) {
        if (taken_ == len_) {
            batch_.resize(batch_size);
            len_ = read(batch_.data(), batch_size);
            taken_ = 0;
        }
        if (len_ == 0) return false;
        item = batch_[taken_++];
        return true;
    }

    static constexpr std::size_t batch_size = 128;
    std::vector<Item> batch_;
    std::size_t taken_ = 0, len_ = 0;
};

using Cursor = BasicCursor<Square, opsq_cursor>;
using SpanCursor = BasicCursor<Span, opsq_span_cursor>;
using RunCursor = BasicCursor<Run, opsq_run_cursor>;
using SeriesCursor = BasicCursor<SeriesSquare, opsq_series_cursor>;
using SeriesRunCursor = BasicCursor<SeriesRun, opsq_series_run_cursor>;

// The repeats that a search found: a range of rows, whose bounds and units are had by row number.
class Repeats : public detail::Owner<opsq_repeats> {
public:
    std::size_t size() const noexcept { return rows_.size(); }
    bool empty() const noexcept { return rows_.empty(); }
    auto begin() const noexcept { return rows_.begin(); }
    auto end() const noexcept { return rows_.end(); }
    const Repeat &operator[](std::size_t row) const { return rows_[checked(row)]; }

    // The number of a row's series in a collection, within which its positions count.
    std::size_t series(std::size_t row) const { return series_[checked(row)]; }

    // Where each copy of a row begins, and then the row's end.
    std::vector<std::size_t> bounds(std::size_t row) const {
        return detail::list<std::size_t>(0, opsq_repeats_bounds, get(), row);
    }

    // Positions whose values spell a row's consensus, or for Kinds::order its most typical copy.
    std::vector<std::size_t> unit(std::size_t row) const {
        return detail::list<std::size_t>(0, opsq_repeats_unit, get(), row);
    }

    // For each copy of a row, the share of it that agrees with the unit.
    std::vector<double> identities(std::size_t row) const {
        return detail::list<double>(0, opsq_repeats_identities, get(), row);
    }

    // For each position of a row, an index into its unit, or `inserted`.
    std::vector<std::size_t> columns(std::size_t row) const {
        return detail::list<std::size_t>((*this)[row].length, opsq_repeats_columns, get(), row);
    }

    static constexpr std::size_t inserted = SIZE_MAX;

private:
    friend class Sequence;
    friend class Collection;

    explicit Repeats(opsq_repeats *handle)
        : Owner(handle), rows_(detail::list<Repeat>(0, opsq_repeats_rows, handle)),
          series_(detail::list<std::size_t>(rows_.size(), opsq_repeats_series, handle)) {}

    std::size_t checked(std::size_t row) const { return row < size() ? row : throw Error(OPSQ_ERROR_NO_SUCH_ROW); }

    std::vector<Repeat> rows_;
    std::vector<std::size_t> series_;
};

// An immutable copy of a series. A NaN is a gap.
class Sequence : public detail::Owner<opsq_sequence> {
public:
    // From any contiguous range of numbers: an array, a vector, a span.
    template <class Range, class = detail::IfContiguous<Range>>
    explicit Sequence(const Range &values) : Sequence(std::data(values), std::size(values)) {}

    // `gaps` is any range of as many flags, true for a gap.
    template <class Range, class Mask, class = detail::IfContiguous<Range>,
              class = decltype(std::begin(std::declval<const Mask &>()))>
    Sequence(const Range &values, const Mask &gaps)
        : Sequence(std::data(values), std::size(values), bytes(gaps, std::size(values)).data()) {}

    template <class Value, class = std::enable_if_t<std::is_arithmetic_v<Value>>>
    Sequence(std::initializer_list<Value> values) : Sequence(values.begin(), values.size()) {}

    template <class Value>
    Sequence(const Value *values, std::size_t len, const std::uint8_t *gaps = nullptr)
        : Owner(detail::copy(values, len, gaps, nullptr)) {}

    // These two copy on the query's threads, and its monitor can cancel them.
    template <class Range, class = detail::IfContiguous<Range>>
    Sequence(const Range &values, const Query &query) : Sequence(std::data(values), std::size(values), nullptr, query) {}

    template <class Value>
    Sequence(const Value *values, std::size_t len, const std::uint8_t *gaps, const Query &query)
        : Owner(detail::copy(values, len, gaps, query.get())) {}

    static Sequence from_dna(std::string_view text) {
        std::size_t bad = 0;
        opsq_sequence *handle = nullptr;
        opsq_status status = opsq_sequence_from_dna(text.data(), text.size(), &bad, &handle);
        if (status == OPSQ_ERROR_INVALID_DNA) throw InvalidDna(bad);
        detail::check(status);
        return Sequence(handle);
    }

    // A protein, or any other text. Each byte is a letter as it stands.
    static Sequence from_text(std::string_view text) {
        opsq_sequence *handle = nullptr;
        detail::check(opsq_sequence_from_text(text.data(), text.size(), &handle));
        return Sequence(handle);
    }

    std::size_t size() const noexcept { return opsq_sequence_len(get()); }

    // The values again, as the type that they were made from, with nothing for each gap. DNA comes
    // as unsigned char.
    template <class Value>
    std::vector<std::optional<Value>> values() const {
        auto items = detail::room_for<std::optional<Value>>(size(), 0, "");
        Value piece[512] = {};
        std::uint8_t gaps[std::size(piece)];
        for (std::size_t from = 0, len; from < items.size(); from += len) {
            len = items.size() - from < std::size(piece) ? items.size() - from : std::size(piece);
            detail::as_native(piece, [&](auto, std::uint32_t type, auto) {
                detail::check(opsq_sequence_values(get(), from, len, type, piece, gaps));
            });
            for (std::size_t i = 0; i < len; i++) {
                if (!gaps[i]) items[from + i] = piece[i];
            }
        }
        return items;
    }

    // The squares, found as they are read.
    Cursor squares(const Query &query = {}) const { return Cursor(get(), query); }

    // The spans, found as they are read.
    SpanCursor spans(const Query &query = {}) const { return SpanCursor(get(), query); }

    // The stretches that repeat a unit, through flaws, gaps and copies of differing lengths.
    Repeats repeats(const Query &query = {}) const {
        return Repeats(detail::call<opsq_repeats *>(opsq_repeats_new, get(), query.get()));
    }

    // One row for each flawless stretch, found as they are read.
    RunCursor runs(const Query &query = {}) const { return RunCursor(get(), query); }

    // Every square at once. Repetitive input can have about n^2/4 of them: if they cannot fit, that
    // is an Error with OPSQ_ERROR_OUT_OF_MEMORY.
    std::vector<Square> find(const Query &query = {}) const {
        Cursor cursor = squares(query);
        return cursor.collect(cursor.remaining());
    }

    // See BasicCursor::for_each.
    template <class Visit>
    void for_each(const Query &query, Visit &&visit) const { squares(query).for_each(visit); }

    template <class Visit>
    void for_each_span(const Query &query, Visit &&visit) const { spans(query).for_each(visit); }

    template <class Visit>
    void for_each_run(const Query &query, Visit &&visit) const { runs(query).for_each(visit); }

    std::vector<std::uint64_t> count_by_arm(const Query &query = {}) const {
        return detail::list<std::uint64_t>(4096, opsq_count_by_arm, get(), query.get());
    }

    // The starts of the windows that are order-isomorphic to `pattern`, by one scan.
    std::vector<std::size_t> matches(const Sequence &pattern, const Monitor *monitor = nullptr) const {
        return detail::list<std::size_t>(4096, opsq_match, get(), pattern.get(), detail::handle(monitor));
    }

    std::size_t count_matches(const Sequence &pattern, const Monitor *monitor = nullptr) const {
        return detail::call<std::size_t>(opsq_match, get(), pattern.get(), detail::handle(monitor), nullptr,
                                         std::size_t{0});
    }

    std::uint64_t count(const Query &query = {}) const {
        return detail::call<std::uint64_t>(opsq_count, get(), query.get());
    }

    std::optional<Square> longest(const Query &query = {}) const {
        auto square = detail::call<Square>(opsq_longest, get(), query.get());
        return square.arm == 0 ? std::nullopt : std::optional(square);
    }

    std::vector<Code> order_code(const Monitor *monitor = nullptr) const {
        return detail::list<Code>(size(), opsq_order_code, get(), detail::handle(monitor));
    }

    std::vector<std::size_t> borders(const Monitor *monitor = nullptr) const {
        return detail::list<std::size_t>(size(), opsq_borders, get(), detail::handle(monitor));
    }

    std::vector<std::size_t> periods(const Monitor *monitor = nullptr) const {
        return detail::list<std::size_t>(size(), opsq_periods, get(), detail::handle(monitor));
    }

private:
    explicit Sequence(opsq_sequence *handle) : Owner(handle) {}

    template <class Mask>
    static std::vector<std::uint8_t> bytes(const Mask &gaps, std::size_t len) {
        std::vector<std::uint8_t> flags;
        for (auto gap : gaps) flags.push_back(static_cast<bool>(gap));
        if (flags.size() != len) throw std::invalid_argument("the gaps and the values differ in length");
        return flags;
    }
};

// Many series that are searched together. Results name their series, and count within it.
class Collection : public detail::Owner<opsq_collection> {
public:
    // Series i is [offsets[i], offsets[i + 1]). The offsets rise from 0 to the number of values.
    Collection(const Sequence &values, const std::vector<std::size_t> &offsets)
        : Owner(detail::call<opsq_collection *>(opsq_collection_new, values.get(),
                                                offsets.empty() ? nullptr : offsets.data(), offsets.size() - 1)),
          size_(offsets.size() - 1) {}

    // From any range of contiguous ranges, such as a vector of vectors.
    template <class Ranges, class = decltype(std::data(*std::begin(std::declval<const Ranges &>())))>
    explicit Collection(const Ranges &series) : Collection(join(series)) {}

    std::size_t size() const noexcept { return size_; }

    SeriesCursor squares(const Query &query = {}) const { return SeriesCursor(get(), query); }

    SeriesRunCursor runs(const Query &query = {}) const { return SeriesRunCursor(get(), query); }

    // Those of each series as if it stood alone.
    Repeats repeats(const Query &query = {}) const {
        return Repeats(detail::call<opsq_repeats *>(opsq_series_repeats_new, get(), query.get()));
    }

    // The number of squares in each series.
    std::vector<std::uint64_t> counts(const Query &query = {}) const {
        return detail::list<std::uint64_t>(size_, opsq_collection_counts, get(), query.get());
    }

    std::vector<SeriesSquare> find(const Query &query = {}) const {
        std::uint64_t total = 0;
        for (auto count : counts(query)) total += count;
        return squares(query).collect(total);
    }

private:
    template <class Ranges>
    static Collection join(const Ranges &series) {
        std::vector<std::decay_t<decltype(*std::data(*std::begin(series)))>> values;
        std::vector<std::size_t> offsets{0};
        for (const auto &one : series) {
            values.insert(values.end(), std::data(one), std::data(one) + std::size(one));
            offsets.push_back(values.size());
        }
        return Collection(Sequence(values), offsets);
    }

    std::size_t size_;
};

// Takes values as they arrive. Only making and destroying one allocates, so an audio thread may
// push. The query needs a greatest arm.
template <class Value>
class Stream : public detail::Owner<opsq_stream> {
public:
    explicit Stream(const Query &query) : Owner(detail::call<opsq_stream *>(opsq_stream_new, query.get())) {}

    // Takes every value, and calls `visit` with each square that they complete. If that throws, the
    // values from some point on have not been taken.
    template <class Visit>
    void feed(const Value *values, std::size_t len, const std::uint8_t *gaps, Visit &&visit) {
        Square batch[64];
        std::size_t done = 0;
        do {
            done += push(values + done, len - done, gaps ? gaps + done : nullptr);
            while (std::size_t count = next(batch, std::size(batch))) {
                for (std::size_t i = 0; i < count; i++) std::invoke(visit, batch[i]);
            }
        } while (done < len);
    }

    template <class Range, class Visit, class = detail::IfContiguous<Range>>
    void feed(const Range &values, Visit &&visit) { feed(std::data(values), std::size(values), nullptr, visit); }

    template <class Visit>
    void feed(Value value, Visit &&visit) { feed(&value, 1, nullptr, visit); }

    // Takes as many values as there is room for, and returns their number.
    [[nodiscard]] std::size_t push(const Value *values, std::size_t len, const std::uint8_t *gaps = nullptr) {
        return detail::as_native(values, [&](auto data, auto, auto function) {
            return detail::call_plain<std::size_t>(function, get(), data, len, gaps);
        });
    }

    // Writes the next squares to `buffer`. Returns less than `capacity` only if no more are ready.
    std::size_t next(Square *buffer, std::size_t capacity) {
        return detail::call_plain<std::size_t>(opsq_stream_next, get(), buffer, capacity);
    }
};

// The order-preserving suffix tree of a sequence, which it does not need afterwards.
class Index : public detail::Owner<opsq_index> {
public:
    explicit Index(const Sequence &sequence, const Monitor *monitor = nullptr)
        : Owner(detail::call<opsq_index *>(opsq_index_new, sequence.get(), detail::handle(monitor))) {}

    std::size_t lce(std::size_t first, std::size_t second) const {
        return detail::call<std::size_t>(opsq_index_lce, get(), first, second);
    }

    bool isomorphic(std::size_t first, std::size_t second, std::size_t len) const {
        return detail::call<bool>(opsq_index_isomorphic, get(), first, second, len);
    }

    std::uint64_t fingerprint(std::size_t start, std::uint32_t level) const {
        return detail::call<std::uint64_t>(opsq_index_fingerprint, get(), start, level);
    }

    Code code(std::size_t start, std::size_t offset) const {
        return detail::call<Code>(opsq_index_code, get(), start, offset);
    }

    std::size_t count(const Sequence &pattern, const Monitor *monitor = nullptr) const {
        return detail::call<std::size_t>(opsq_index_find, get(), pattern.get(), detail::handle(monitor),
                                         nullptr, std::size_t{0});
    }

    std::vector<std::size_t> find(const Sequence &pattern, const Monitor *monitor = nullptr) const {
        return detail::list<std::size_t>(count(pattern, monitor), opsq_index_find, get(), pattern.get(),
                                         detail::handle(monitor));
    }

    // The shapes that occur at least `min_count` times, wherever they stand.
    std::vector<Motif> motifs(std::size_t min_count, Motifs which = Motifs::maximal,
                              const Monitor *monitor = nullptr) const {
        return detail::list<Motif>(4096, opsq_index_motifs, get(), min_count, std::uint32_t(which),
                                   detail::handle(monitor));
    }
};

} // namespace opsquares

#endif // OPSQUARES_HPP
