# What a search returns. Each type has the layout of C's, or has a Raw* twin that does.

"""
    Square(start, arm)

Two adjacent order-isomorphic windows. See [`leftarm`](@ref), [`rightarm`](@ref) and
[`positions`](@ref).
"""
struct Square
    start::Int
    arm::Int
end

Base.isless(a::Square, b::Square)::Bool = (a.start, a.arm) < (b.start, b.arm)

"""
    Span(start, arm, count, kind)

A maximal line of `count` squares of one arm and kind, `:order` or `:exact`, at consecutive
[`starts`](@ref).
"""
struct Span
    start::Int
    arm::Int
    count::Int
    kind::Symbol
end

struct RawSpan
    start::Int
    arm::Int
    count::Int
    kind::UInt32
end

"""
    Run(start, period, length, kind)

A flawless stretch: at its [`positions`](@ref), one increasing map takes each value to the one `period` later.
`kind` is `:exact` if that map changes nothing, and else `:order`. See [`firstperiod`](@ref) and
[`copies`](@ref).
"""
struct Run
    start::Int
    period::Int
    length::Int
    kind::Symbol
end

struct RawRun
    start::Int
    period::Int
    length::Int
    kind::UInt32
end

"""
    SeriesSquare(series, start, arm)

A [`Square`](@ref) in one series of a [`Collection`](@ref). `start` counts within that series.
"""
struct SeriesSquare
    series::Int
    start::Int
    arm::Int
end

"""
    SeriesRun(series, start, period, length, kind)

A [`Run`](@ref) in one series of a [`Collection`](@ref).
"""
struct SeriesRun
    series::Int
    start::Int
    period::Int
    length::Int
    kind::Symbol
end

struct RawSeriesRun
    series::Int
    run::RawRun
end

"""
    Motif(start, length, count)

A shape of `length` values that occurs `count` times, first at `start`.
"""
struct Motif
    start::Int
    length::Int
    count::Int
end

const AnySquare = Union{Square,SeriesSquare}
const AnyRun = Union{Run,SeriesRun}

"""
    Code(less, equal)

How many earlier values are less than a value, and how many equal it.
"""
struct Code
    less::Int
    equal::Int
end

one_based(square::Square)::Square = Square(square.start + 1, square.arm)
one_based(span::RawSpan)::Span = Span(span.start + 1, span.arm, span.count, (:order, :exact)[span.kind])
one_based(run::RawRun)::Run = Run(run.start + 1, run.period, run.length, (:order, :exact)[run.kind])
one_based(square::SeriesSquare)::SeriesSquare = SeriesSquare(square.series + 1, square.start + 1, square.arm)
one_based(motif::Motif)::Motif = Motif(motif.start + 1, motif.length, motif.count)
function one_based(raw::RawSeriesRun)::SeriesRun
    run = one_based(raw.run)
    return SeriesRun(raw.series + 1, run.start, run.period, run.length, run.kind)
end

"The positions of a square's first window."
leftarm(square::AnySquare)::UnitRange{Int} = range(square.start, length = square.arm)

"The positions of a square's second window."
rightarm(square::AnySquare)::UnitRange{Int} = leftarm(square) .+ square.arm

"The starts of a span's squares."
starts(span::Span)::UnitRange{Int} = range(span.start, length = span.count)

"The positions that a result covers, as in `view(values, positions(square))`."
positions(square::AnySquare)::UnitRange{Int} = range(square.start, length = 2square.arm)
positions(span::Span)::UnitRange{Int} = range(span.start, length = span.count - 1 + 2span.arm)
positions(found::Union{AnyRun,Motif})::UnitRange{Int} = range(found.start, length = found.length)

"The positions of a run's first period."
firstperiod(run::AnyRun)::UnitRange{Int} = range(run.start, length = run.period)

"How many periods a run lasts. The last may be partial."
copies(run::AnyRun)::Float64 = run.length / run.period
