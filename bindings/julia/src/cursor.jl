# Reading any kind of result from the library's cursors.

const Source = Union{Sequence,Collection}

for (T, Raw, prefix) in (
    (:Square, :Square, :opsq_cursor), (:Span, :RawSpan, :opsq_span_cursor), (:Run, :RawRun, :opsq_run_cursor),
    (:SeriesSquare, :SeriesSquare, :opsq_series_cursor), (:SeriesRun, :RawSeriesRun, :opsq_series_run_cursor),
)
    new, free = QuoteNode(Symbol(prefix, :_new)), QuoteNode(Symbol(prefix, :_free))
    @eval function newcursor(::Type{$T}, source::Source, query::Handle)::Handle
        create(out::Pointer) = check(ccall(($new, LIBRARY), Int32, (Pointer, Pointer, Pointer), source.handle, query, out))
        return @handle(create, $free)
    end
    @eval reader(::Type{$T}) = ($(Symbol(prefix, :_next)), $Raw)
end

optionsof(T::Type)::Tuple = T <: AnyRun ? RUN_OPTIONS : SQUARE_OPTIONS

"The next results, `count + spare` of them except at the end."
function readbatch(::Type{T}, cursor::Handle, watch::Watch, count::Integer; spare::Int = 0)::Vector{T} where {T}
    next, Raw = reader(T)
    raw, filled = roomfor(Raw, count, "; use `spans` or `eachsquare`, or `runs`"; spare = spare), Ref(0)
    next(watch, cursor, raw, length(raw), filled)
    resize!(raw, filled[])
    return map!(one_based, Raw === T ? raw : similar(raw, T), raw)
end

"Every result. `count(cursor, watch)` gives their number."
function readall(count::Function, ::Type{T}, source::Source; options...)::Vector{T} where {T}
    query, watch = prepare(optionsof(T); options...)
    cursor = newcursor(T, source, query)
    try
        # With room for one more, the cursor sees its end and completes the progress.
        return readbatch(T, cursor, watch, count(cursor, watch); spare = 1)
    finally
        finalize(cursor)
    end
end

"A search that runs anew each time it is iterated."
struct Results{T}
    source::Source
    options::NamedTuple
end

function results(T::Type, values::Union{Series,Collection}, options::NamedTuple)::Results
    source = values isa Source ? values : Sequence(values; threads = get(options, :threads, 1))
    # Bad options are an error here, not at the first step.
    finalize(newcursor(T, source, first(prepare(optionsof(T); options...))))
    return Results{T}(source, options)
end

mutable struct Reading{T}
    cursor::Handle
    watch::Watch
    batch::Vector{T}
    capacity::Int
end

Base.IteratorSize(::Type{<:Results}) = Base.SizeUnknown()
Base.eltype(::Type{Results{T}}) where {T} = T

function Base.iterate(results::Results{T}) where {T}
    query, watch = prepare(optionsof(T); results.options...)
    return iterate(results, (Reading{T}(newcursor(T, results.source, query), watch, T[], 0), 1))
end

@inline function Base.iterate(::Results{T}, (reading, index)::Tuple{Reading{T},Int}) where {T}
    if index > length(reading.batch)
        refill!(reading) || return nothing
        index = 1
    end
    return reading.batch[index], (reading, index + 1)
end

function refill!(reading::Reading{T})::Bool where {T}
    length(reading.batch) < reading.capacity && return false
    reading.capacity = clamp(4reading.capacity, 256, 65_536)
    reading.batch = readbatch(T, reading.cursor, reading.watch, reading.capacity)
    length(reading.batch) < reading.capacity && finalize(reading.cursor)
    return !isempty(reading.batch)
end
