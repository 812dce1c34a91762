// The C++ header. Under Valgrind this also shows that nothing leaks when a callback throws.
#include "check.h"

#include <opsquares.hpp>

#include <algorithm>
#include <array>
#include <limits>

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
    CHECK(Sequence(plain).count() == 4 && Sequence(plain, 2).size() == 2 && Sequence({1.5, 2.5}).count() == 1);
    CHECK(Sequence(plain, std::vector<bool>{false, false, true, false}).count() == 1);
    CHECK(!Sequence(std::vector<float>{}).longest() && Sequence(std::vector<int>{}).find().empty());
    thrown<std::invalid_argument>([&] { Sequence(plain, std::array{true}); });
    CHECK(Sequence::from_dna("acGuN").count() == 4);
    CHECK(thrown<InvalidDna>([] { Sequence::from_dna("AC!"); }).position() == 2);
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

} // namespace

int main() {
    sequences();
    searches();
    long_results();
    index_and_tools();
}
