# Reading any kind of result from the library's cursors.

for (T, Raw, prefix) in ((:Square, :Square, :opsq_cursor), (:Span, :RawSpan, :opsq_span_cursor))
    new, free = QuoteNode(Symbol(prefix, :_new)), QuoteNode(Symbol(prefix, :_free))
    @eval function newcursor(::Type{$T}, sequence::Sequence, query::Handle)::Handle
        create(out::Pointer) = check(ccall(($new, LIBRARY), Int32, (Pointer, Pointer, Pointer), sequence.handle, query, out))
        return @handle(create, $free)
    end
    @eval reader(::Type{$T}) = ($(Symbol(prefix, :_next)), $Raw)
end

"The next results, `capacity` of them except at the end."
function readbatch(::Type{T}, cursor::Handle, watch::Watch, capacity::Int)::Vector{T} where {T}
    next, Raw = reader(T)
    raw, filled = Vector{Raw}(undef, capacity), Ref(0)
    next(Watch(watch.monitor, watch.progress, watch.long || capacity > 100LONG), cursor, raw, capacity, filled)
    resize!(raw, filled[])
    return map!(one_based, Raw === T ? raw : similar(raw, T), raw)
end

"A search that runs anew each time it is iterated."
struct Results{T}
    sequence::Sequence
    options::NamedTuple
end

function results(T::Type, values::Series, options::NamedTuple)::Results
    sequence = values isa Sequence ? values : Sequence(values)
    # Bad options are an error here, not at the first step.
    prepare(sequence; options...)
    return Results{T}(sequence, options)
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
    query, watch = prepare(results.sequence; results.options...)
    return iterate(results, (Reading{T}(newcursor(T, results.sequence, query), watch, T[], 0), 1))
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
