# What a search returns. Square, RawSpan and Code have the layouts of the C types.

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

A maximal row of `count` squares of one arm and kind, `:order` or `:exact`, at consecutive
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
    Code(less, equal)

How many earlier values are less than a value, and how many equal it.
"""
struct Code
    less::Int
    equal::Int
end

one_based(square::Square)::Square = Square(square.start + 1, square.arm)
one_based(span::RawSpan)::Span = Span(span.start + 1, span.arm, span.count, (:order, :exact)[span.kind])

"The positions of a square's first window."
leftarm(square::Square)::UnitRange{Int} = range(square.start, length = square.arm)

"The positions of a square's second window."
rightarm(square::Square)::UnitRange{Int} = leftarm(square) .+ square.arm

"The starts of a span's squares."
starts(span::Span)::UnitRange{Int} = range(span.start, length = span.count)

"The positions that a square or a span covers, as in `view(values, positions(square))`."
positions(square::Square)::UnitRange{Int} = range(square.start, length = 2square.arm)
positions(span::Span)::UnitRange{Int} = range(span.start, length = span.count - 1 + 2span.arm)
