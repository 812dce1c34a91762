# The searches.

function choice(name::String, value::Symbol, choices::NamedTuple)::UInt32
    haskey(choices, value) || throw(ArgumentError("$name is $(repr(value)), not one of $(keys(choices))"))
    return choices[value]
end

"The query for some keyword options, and the watch that it reports to."
function prepare(
    sequence::Sequence;
    min_arm::Integer = 1,
    max_arm::Integer = typemax(Int),
    kinds::Symbol = :order,
    distinct::Symbol = :none,
    engine::Symbol = :auto,
    threads::Integer = 1,
    progress::Union{Function,Nothing} = nothing,
)::Tuple{Handle,Watch}
    min(min_arm, max_arm, threads) >= 0 || throw(ArgumentError("min_arm, max_arm and threads cannot be negative"))
    # The paper's engine can be quadratic.
    watch = Watch(progress, engine == :paper ? 10length(sequence) : length(sequence))
    query = @handle(out -> check(ccall((:opsq_query_new, LIBRARY), Int32, (Pointer,), out)), :opsq_query_free)
    check(ccall((:opsq_query_set_arms, LIBRARY), Int32, (Pointer, Csize_t, Csize_t), query, min_arm, max_arm))
    check(ccall((:opsq_query_set_kinds, LIBRARY), Int32, (Pointer, UInt32), query,
                choice("kinds", kinds, (order = 1, exact = 2, both = 3))))
    check(ccall((:opsq_query_set_distinct, LIBRARY), Int32, (Pointer, UInt32), query,
                choice("distinct", distinct, (none = 0, words = 1, shapes = 2))))
    check(ccall((:opsq_query_set_engine, LIBRARY), Int32, (Pointer, UInt32), query,
                choice("engine", engine, (auto = 0, tree = 1, paper = 2))))
    check(ccall((:opsq_query_set_threads, LIBRARY), Int32, (Pointer, Csize_t), query, threads))
    check(ccall((:opsq_query_set_monitor, LIBRARY), Int32, (Pointer, Pointer), query, watch.monitor))
    return query, watch
end

function newcursor(::Type{Square}, sequence::Sequence, query::Handle)::Handle
    create(out::Pointer) = check(ccall((:opsq_cursor_new, LIBRARY), Int32, (Pointer, Pointer, Pointer), sequence.handle, query, out))
    return @handle(create, :opsq_cursor_free)
end

function newcursor(::Type{Span}, sequence::Sequence, query::Handle)::Handle
    create(out::Pointer) = check(ccall((:opsq_span_cursor_new, LIBRARY), Int32, (Pointer, Pointer, Pointer), sequence.handle, query, out))
    return @handle(create, :opsq_span_cursor_free)
end

"The next results, `capacity` of them except at the end."
function readbatch(::Type{Square}, cursor::Handle, watch::Watch, capacity::Int)::Vector{Square}
    batch, filled = Vector{Square}(undef, capacity), Ref(0)
    opsq_cursor_next(Watch(watch.monitor, watch.progress, watch.long || capacity > 100LONG), cursor, batch, capacity, filled)
    @inbounds @simd for index in 1:filled[]
        batch[index] = one_based(batch[index])
    end
    return resize!(batch, filled[])
end

function readbatch(::Type{Span}, cursor::Handle, watch::Watch, capacity::Int)::Vector{Span}
    batch, filled = Vector{RawSpan}(undef, capacity), Ref(0)
    opsq_span_cursor_next(watch, cursor, batch, capacity, filled)
    return Span[one_based(span) for span in resize!(batch, filled[])]
end

"""
    squares(values; options...) -> Vector{Square}

Every square of a vector or a [`Sequence`](@ref), in ascending `(start, arm)`.

| option | default | meaning |
|:-------|:--------|:--------|
| `min_arm`, `max_arm` | 1, no limit | The range of arms. |
| `kinds` | `:order` | `:order` if the arms differ, `:exact` if they are equal, or `:both`. |
| `distinct` | `:none` | `:words` or `:shapes` keeps the leftmost square of each. |
| `engine` | `:auto` | Or `:tree` or `:paper`. All give the same results. |
| `threads` | 1 | The most threads to use; 0 is one for each processor. |
| `progress` | `nothing` | A function that gets a fraction now and then. If it throws, the search ends. |

Repetitive input can have about n²/4 squares: see [`spans`](@ref) and [`eachsquare`](@ref).

```julia
julia> squares([67, 67, 67, 63, 65, 65, 65, 62]; min_arm = 3)
1-element Vector{Square}:
 Square(1, 4)
```
"""
squares(values::Series; options...)::Vector{Square} = withsequence(values) do sequence
    query, watch = prepare(sequence; options...)
    cursor, total = newcursor(Square, sequence, query), Ref{UInt64}(0)
    try
        opsq_cursor_remaining(watch, cursor, total)
        if total[] >= min(Sys.total_memory(), typemax(Int)) ÷ sizeof(Square)
            check(OUT_OF_MEMORY, " for $(total[]) squares; use `spans` or `eachsquare`")
        end
        # With room for one more, the cursor sees its end and completes the progress.
        return readbatch(Square, cursor, watch, Int(total[]) + 1)
    finally
        finalize(cursor)
    end
end

"""
    spans(values; options...) -> Vector{Span}

The squares joined into maximal rows, of which a ramp of n values has only n/2. The options are
those of [`squares`](@ref).
"""
spans(values::Series; options...)::Vector{Span} = withsequence(sequence -> collect(eachspan(sequence; options...)), values)

"""
    countsquares(values; options...) -> Int64

The number of squares. The options are those of [`squares`](@ref).
"""
countsquares(values::Series; options...)::Int64 = ask(opsq_count, UInt64, values; options...)

"""
    longestsquare(values; options...) -> Union{Square,Nothing}

The leftmost square of greatest arm. The options are those of [`squares`](@ref).
"""
function longestsquare(values::Series; options...)::Union{Square,Nothing}
    square = ask(opsq_longest, Square, values; options...)
    return square.arm == 0 ? nothing : one_based(square)
end

ask(search::Function, T::Type, values::Series; options...) = withsequence(values) do sequence
    (query, watch), out = prepare(sequence; options...), Ref{T}()
    search(watch, sequence.handle, query, out)
    return out[]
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

"""
    eachsquare(values; options...)

An iterator that finds the squares as it goes. The options are those of [`squares`](@ref).
"""
eachsquare(values::Series; options...)::Results{Square} = results(Square, values, (; options...))

"""
    eachspan(values; options...)

An iterator that finds the spans as it goes. The options are those of [`squares`](@ref).
"""
eachspan(values::Series; options...)::Results{Span} = results(Span, values, (; options...))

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
