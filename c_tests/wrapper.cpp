// The C++ header. Under Valgrind this also shows that nothing leaks when a callback throws.
#include "check.h"

#include <opsquares.hpp>

#include <algorithm>
#include <array>
#include <cstring>
#include <limits>
#include <numeric>

using namespace opsquares;

namespace {

const std::vector<int> fifth{67, 67, 67, 63, 65, 65, 65, 62};
const std::vector<Square> fifth_squares{{0, 4}, {2, 1}, {3, 1}, {6, 1}};

template <class Exception = Error, class Call>
Exception thrown(Call call) {
    try {
        call();
    } catch (const Exception &exception) {
        return exception;
    }
    CHECK(!"an exception was thrown");
    abort();
}

// The arms rank alike only if each type keeps its sign and width.
template <class... Values>
void every_type() {
    auto check = [](auto zero) {
        using Limits = std::numeric_limits<decltype(zero)>;
        std::array<decltype(zero), 4> values{Limits::lowest(), Limits::max(), 1, 2};
        CHECK((Sequence(values).longest() == Square{0, 2}));
    };
    (check(Values{}), ...);
}

void sequences() {
    every_type<char, signed char, unsigned char, short, unsigned short, int, unsigned, long, unsigned long,
               long long, unsigned long long, char16_t, float, double>();
    const double plain[] = {1, 2, 3, 4};
    const std::uint8_t last_is_a_gap[] = {0, 0, 0, 1};
    Monitor monitor;
    const Query shared = Query().threads(2).monitor(&monitor);
    CHECK(Sequence(plain, shared).count() == 4 && Sequence(plain, 4, last_is_a_gap, shared).count() == 2);
    monitor.cancel();
    CHECK(thrown([&] { return Sequence(plain, shared); }).status() == OPSQ_ERROR_CANCELLED);
    CHECK(Sequence(plain).count() == 4 && Sequence(plain, 2).size() == 2 && Sequence({1.5, 2.5}).count() == 1);
    CHECK(Sequence(plain, std::vector<bool>{false, false, true, false}).count() == 1);
    CHECK(!Sequence(std::vector<float>{}).longest() && Sequence(std::vector<int>{}).find().empty());
    thrown<std::invalid_argument>([&] { Sequence(plain, std::array{true}); });
    CHECK(Sequence::from_dna("acGuN").count() == 4);
    CHECK(thrown<InvalidDna>([] { Sequence::from_dna("AC!"); }).position() == 2);
    CHECK((Sequence::from_dna("uN").values<unsigned char>() == std::vector<std::optional<unsigned char>>{'T', std::nullopt}));
    CHECK(Sequence(std::vector<long>(600, 7)).values<long>().at(599) == 7);
    CHECK(thrown([&] { Sequence(plain).values<float>(); }).status() == OPSQ_ERROR_VALUE_TYPE);
    CHECK(version() == opsq_version() && backend() == opsq_backend());
}

void searches() {
    Sequence melody(fifth);
    CHECK(melody.find() == fifth_squares);
    std::vector<Square> seen;
    for (auto [start, arm] : Sequence(fifth).squares()) seen.push_back({start, arm});
    CHECK(seen == fifth_squares);

    auto query = Query().kinds(Kinds::order | Kinds::exact).arms(1, 3).engine(Engine::tree).threads(2);
    CHECK(melody.count(query) == 7 && melody.count(query.distinct(Distinct::shapes)) == 3);
    auto spans = melody.spans(Query().kinds(Kinds::exact));
    std::vector<Span> rows(spans.begin(), spans.end());
    CHECK((rows.size() == 2 && rows[1] == Span{4, 1, 2, OPSQ_KIND_EXACT} && kind(rows[0]) == Kinds::exact));
    CHECK(rows[0].kind == Kinds::exact && Kinds::order != rows[0].kind);
    Query copy = query;
    CHECK(melody.count(copy) == 3 && melody.count(copy.distinct(Distinct::none)) == 7 && melody.count(query) == 3);
    CHECK(melody.count(copy = query) == 3);
    std::vector<int> pairs(2000);
    for (std::size_t at = 0; at < pairs.size(); at++) pairs[at] = static_cast<int>(at / 2);
    auto runs = Sequence(pairs).runs(Query().kinds(Kinds::exact));
    CHECK(runs.begin()->start == 0 && runs.size() == 999 && !runs.empty() && runs.begin()->start == 2);
    CHECK(std::distance(runs.begin(), runs.end()) == 998 && runs.empty() && Sequence(pairs).runs(Query().kinds(Kinds::exact)).size() == 1000);
    CHECK(thrown([] { Query().arms(3, 2); }).status() == OPSQ_ERROR_EMPTY_ARMS);

    Sequence moved = std::move(melody);
    CHECK(moved.size() == 8 && thrown([&] { melody.count(); }).status() == OPSQ_ERROR_NULL_SEQUENCE);
}

void long_results() {
    std::unique_ptr<std::int32_t, void (*)(void *)> values(make_series(3000, 200), free);
    Sequence series(values.get(), 3000);
    std::vector<Square> all = series.find(), seen;
    series.for_each({}, [&](Square square) { seen.push_back(square); });
    CHECK(all.size() == series.count() && seen == all);

    Cursor cursor = series.squares();
    int calls = 0;
    cursor.for_each([&](Square) { return ++calls < 3; });
    CHECK(cursor.remaining() == all.size() - 3 && cursor.next(&seen[3], seen.size() - 3) == all.size() - 3);
    CHECK(seen == all && cursor.begin() == cursor.end());

    CHECK(thrown<int>([&] { series.for_each({}, [](Square) { throw 7; }); }) == 7);
    CHECK(thrown<int>([&] { series.for_each_span({}, [](const Span &) -> bool { throw 8; }); }) == 8);

    Monitor monitor;
    auto watched = Query().monitor(&monitor);
    auto cancelled = thrown([&] { series.for_each(watched, [&](Square) { monitor.cancel(); }); });
    CHECK(cancelled.status() == OPSQ_ERROR_CANCELLED && cancelled.what() == std::string(opsq_status_message(cancelled.status())));
    CHECK(thrown([&] { Index(series, &monitor); }).status() == OPSQ_ERROR_CANCELLED);
    monitor.reset();
    CHECK(series.find(watched) == all && monitor.progress() == 1);
}

void index_and_tools() {
    using Numbers = std::vector<std::size_t>;
    Index index{Sequence(fifth)};
    CHECK(index.lce(0, 4) == 4 && index.isomorphic(0, 4, 4) && index.fingerprint(0, 2) == index.fingerprint(4, 2));
    CHECK((index.code(2, 3) == Code{1, 1} && index.find({2, 2, 1}) == Numbers{1, 5} && index.count({1, 2, 3}) == 0));
    CHECK(thrown([&] { index.lce(8, 0); }).status() == OPSQ_ERROR_OUT_OF_RANGE);
    Sequence melody(fifth);
    CHECK((melody.borders() == Numbers{1, 4} && melody.periods() == Numbers{1, 4, 7, 8}));
    CHECK((melody.order_code().at(6) == Code{1, 2}));
}

void runs_matches_and_motifs() {
    Sequence melody{fifth};
    auto runs = melody.runs(Query().min_length(8));
    CHECK((std::vector<Run>(runs.begin(), runs.end()) == std::vector<Run>{{0, 4, 8, OPSQ_KIND_ORDER}}));
    int repeated = 0;
    melody.for_each_run(Query().kinds(Kinds::exact).min_copies(3), [&](Run run) { repeated += kind(run) == Kinds::exact; });
    CHECK((repeated == 2 && melody.count_by_arm() == std::vector<std::uint64_t>{0, 3, 0, 0, 1}));
    CHECK((melody.matches({2, 2, 1}) == std::vector<std::size_t>{1, 5} && melody.count_matches({1, 1}) == 4));
    CHECK((Index(melody).motifs(2) == std::vector<Motif>{{0, 4, 2}}));
    CHECK(Index(melody).motifs(2, Motifs::closed).size() == 3);

    std::vector<int> values(400000);
    std::iota(values.begin(), values.end(), 0);
    Sequence ramp{values};
    CHECK(ramp.matches({1, 2}).size() == 399999 && ramp.count_by_arm().size() == 200001);
    int polls = 0;
    auto thrice = [&](double progress) { return progress < 1 && ++polls < 3; };
    Monitor polled(thrice);
    CHECK(thrown([&] { ramp.count(Query().engine(Engine::paper).monitor(&polled)); }).status() == OPSQ_ERROR_CANCELLED);
    CHECK(polls == 3);
    auto refusal = thrown([&] { ramp.find(); });
    CHECK(refusal.status() == OPSQ_ERROR_OUT_OF_MEMORY && available_memory() > 0);
    CHECK(std::strstr(refusal.what(), "40000000000 results, which need 610351 MiB; iterate"));
}

void repeats() {
    const std::string bases = "TTAGGGTTAGGGTTAGGGTAGGGTTAGGGTTAGGGTTAGGG";
    auto query = Query().kinds(Kinds::exact);
    Repeats found = Sequence::from_dna(bases).repeats(query);
    CHECK((found.size() == 1 && found[0] == Repeat{0, 41, 6, 7, 41 / 42.0, found[0].score} && *found.begin() == found[0]));
    CHECK((found.bounds(0) == std::vector<std::size_t>{0, 6, 12, 18, 23, 29, 35, 41}));
    std::string unit;
    for (auto position : found.unit(0)) unit += bases[position];
    CHECK(unit == "TTAGGG" && found.series(0) == 0);
    CHECK((found.identities(0) == std::vector<double>{1, 1, 1, 5 / 6.0, 1, 1, 1}) && found.columns(0)[40] == 5);
    CHECK(Sequence::from_text("tick tock tick tock tick, tock tick tock ").repeats().columns(0)[24] == Repeats::inserted);
    CHECK(thrown([&] { found.unit(1); }).status() == OPSQ_ERROR_NO_SUCH_ROW);
    CHECK(thrown([&] { found[1]; }).status() == OPSQ_ERROR_NO_SUCH_ROW);
    Repeats each = Collection(Sequence::from_dna("GAT" + bases), {0, 3, 44}).repeats(query);
    CHECK(each.size() == 1 && each[0] == found[0] && each.series(0) == 1);
    CHECK(Sequence::from_dna("GATTACA").repeats(query).empty());
    CHECK(Sequence::from_dna(bases).repeats(Query().periods(2, 9).min_score(found[0].score + 1)).empty());
    CHECK(thrown([&] { query.min_score(9); }).status() == OPSQ_ERROR_MIN_SCORE);
    query.kinds(Kinds::order | Kinds::exact);
    CHECK(thrown([&] { Sequence{1, 2}.repeats(query); }).status() == OPSQ_ERROR_REPEAT_KINDS);
}

bool stop(double) noexcept { return false; }
bool give_up(double) { throw std::domain_error("the host's"); }

void polls() {
    std::vector<int> values(400000);
    std::iota(values.begin(), values.end(), 0);
    Sequence ramp{values};
    auto cause_of_cancelling = [&](Monitor monitor) -> std::string {
        monitor.poll_this_thread();
        try {
            ramp.count(Query().engine(Engine::paper).monitor(&monitor));
        } catch (const Error &error) {
            CHECK(error.status() == OPSQ_ERROR_CANCELLED);
            if (!dynamic_cast<const std::nested_exception *>(&error)) return "none";
            return thrown<std::domain_error>([&] { std::rethrow_if_nested(error); }).what();
        }
        return "not cancelled";
    };
    // A search inside the poll must not take the place of the one that is polled.
    const auto search_first = [](double done) { return Sequence(fifth).count() > 0 && give_up(done); };
    CHECK(cause_of_cancelling(Monitor(give_up)) == "the host's" && cause_of_cancelling(Monitor(&stop)) == "none");
    CHECK(cause_of_cancelling(Monitor(search_first)) == "the host's" && cause_of_cancelling(Monitor(stop)) == "none");
}

void collections_and_streams() {
    Collection voices(std::vector<std::vector<int>>{{}, {1, 2}, fifth});
    CHECK((voices.size() == 3 && voices.counts() == std::vector<std::uint64_t>{0, 1, 4}));
    CHECK((voices.find(Query().arms(2)) == std::vector<SeriesSquare>{{2, 0, 4}}));
    CHECK((*Collection(Sequence{1, 1, 1, 2, 3}, {0, 2, 5}).runs(Query().kinds(Kinds::order)).begin() == SeriesRun{1, 0, 1, 3, OPSQ_KIND_ORDER}));
    CHECK(thrown([] { Collection(Sequence{1, 2}, {}); }).status() == OPSQ_ERROR_OFFSETS);

    std::vector<Square> seen;
    Stream<int> stream(Query().arms(3, 64));
    stream.feed(std::vector<int>(9000, 70), [&](Square square) { seen.push_back(square); });
    for (int pitch : fifth) stream.feed(pitch, [&](Square square) { seen.push_back(square); });
    CHECK((seen == std::vector<Square>{{8997, 3}, {8998, 3}, {9000, 4}}));
    CHECK(thrown([] { Stream<float>{Query()}; }).status() == OPSQ_ERROR_STREAM_MAX_ARM);
}

} // namespace

int main() {
    sequences();
    searches();
    long_results();
    index_and_tools();
    runs_matches_and_motifs();
    repeats();
    polls();
    collections_and_streams();
}
