flat(value::Integer) = [value]
flat(::Nothing) = []
flat(square::Square) = [square.start - 1, square.arm]
flat(span::Span) = [span.start - 1, span.arm, span.count, span.kind == :order ? 1 : 2]
flat(run::Union{Run,SeriesRun}) = [run isa Run ? [] : run.series - 1; run.start - 1; run.period; run.length; run.kind == :order ? 1 : 2]
flat(square::SeriesSquare) = [square.series - 1, square.start - 1, square.arm]
flat(motif::Motif) = [motif.start - 1, motif.length, motif.count]
flat(code::Code) = [code.less, code.equal]
flat(window::UnitRange) = [first(window) - 1]
flat(items::Vector) = mapreduce(flat, vcat, items; init = [])

window(start, size) = start+1:start+size

halves(sequence) = Collection(sequence, [1, length(sequence) ÷ 2 + 1, length(sequence) + 1])
from_arm_0(counts) = isempty(counts) ? counts : [0; counts]

operations(values, sequence, index, options) = Dict(
    "runs" => (copies, size) -> runs(sequence; min_copies = copies, min_length = size, options...),
    "count_by_arm" => () -> from_arm_0(countbyarm(sequence; options...)),
    "halves_counts" => () -> countsquares(halves(sequence); options...),
    "halves_squares" => () -> squares(halves(sequence); options...),
    "halves_runs" => () -> runs(halves(sequence); options...),
    "stream" => () -> feed!(Stream{nonmissingtype(eltype(values))}(; options..., max_arm = min(options.max_arm, 64)), values),
    "scan" => (pattern...) -> occurrences(sequence, [pattern...]),
    "motifs" => (count, closed) -> motifs(index, count; which = (:maximal, :closed)[closed+1]),
    "squares" => () -> squares(sequence; options...),
    "spans" => () -> spans(sequence; options...),
    "count" => () -> countsquares(sequence; options...),
    "longest" => () -> longestsquare(sequence; options...),
    "lce" => (i, j) -> lce(index, i + 1, j + 1),
    "isomorphic" => (i, j, size) -> isomorphic(index, window(i, size), window(j, size)),
    "same_fingerprint" => (i, j, level) -> fingerprint(index, window(i, 2^level)) == fingerprint(index, window(j, 2^level)),
    "code" => (start, offset) -> ordercode(index, window(start, offset + 1), offset + 1),
    "matches" => (pattern...) -> occurrences(index, [pattern...]),
    "order_code" => () -> ordercode(sequence),
    "borders" => () -> borders(sequence),
    "periods" => () -> periods(sequence),
)

@testset "shared vectors" begin
    values, sequence, options, checked = nothing, nothing, nothing, 0
    for line in eachline(joinpath(PACKAGE, "..", "vectors.txt"))
        (isempty(line) || startswith(line, "#")) && continue
        words = split(first(split(line, "=")))
        if words[1] == "values"
            T = OpSquares.NATIVE[Symbol(words[2])]
            values = Union{T,Missing}[word == "gap" ? missing : parse(T, word) for word in words[3:end]]
            sequence = Sequence(values)
        elseif words[1] == "dna"
            sequence = dnasequence(words[2])
        elseif words[1] == "query"
            min_arm, max_arm = parse.(Int, words[5:6])
            options = (kinds = Symbol(words[2]), distinct = Symbol(words[3]), engine = Symbol(words[4]),
                       min_arm = min_arm, max_arm = max_arm == 0 ? typemax(Int) : max_arm)
        else
            found = operations(values, sequence, Index(sequence), options)[words[1]](parse.(Int, words[2:end])...)
            @test (line, flat(found)) == (line, parse.(Int, split(last(split(line, "=")))))
            checked += 1
        end
    end
    @test checked >= 100
end
