# Searching values as they arrive.

"""
    Stream{T}(; max_arm, min_arm = 1, kinds = :order)

Takes values of type `T` through [`feed!`](@ref), and reports each square as soon as its last value is
in. `Stream(; ...)` is for `Float64`. Its memory is fixed by `max_arm`, which is at most 16,384. One
task at a time may use it, and `close` frees it at once.
"""
struct Stream{T<:Native}
    handle::Handle
    # Buffers for the library, so that feeding one value allocates nothing.
    value::Vector{T}
    count::Base.RefValue{Csize_t}
    batch::Vector{Square}
end

Stream(; options...) = Stream{Float64}(; options...)

function Stream{T}(; options...) where {T<:Native}
    query = first(prepare(STREAM_OPTIONS; options...))
    create(out::Pointer) = check(ccall((:opsq_stream_new, LIBRARY), Int32, (Pointer, Pointer), query, out))
    return Stream{T}(@handle(create, :opsq_stream_free), zeros(T, 1), Ref{Csize_t}(0), Vector{Square}(undef, 1024))
end

Base.close(stream::Stream)::Nothing = finalize(stream.handle)
Base.show(io::IO, ::Stream{T}) where {T} = print(io, "Stream{$T}()")

for (suffix, T) in pairs(NATIVE)
    name = QuoteNode(Symbol(:opsq_stream_push_, suffix))
    @eval pushsome(stream::Stream{$T}, values::Ptr{$T}, count::Int, gaps::Ptr{Bool})::Int32 =
        ccall(($name, LIBRARY), Int32, (Pointer, Ptr{$T}, Csize_t, Ptr{Bool}, Ref{Csize_t}), stream.handle, values, count, gaps, stream.count)
end

"A value as a `T`, which must hold it exactly. A gap may be any."
function exactly(::Type{T}, value::Any)::T where {T}
    isgap(value) && return zero(T)
    converted = convert(T, value)
    return converted == value ? converted : throw(InexactError(:feed!, T, value))
end

"""
    feed!(stream, values) -> Vector{Square}
    feed!(found, stream, values) -> found

Gives a stream one value or a vector of them, and returns the squares that they complete, or appends
those to `found`. They come in the order of their last positions, and then of their arms. Positions
count from the stream's first value. A value that the stream's type cannot hold exactly is an error,
and then none is taken.
"""
feed!(stream::Stream, values::Union{Real,Missing,AbstractVector})::Vector{Square} = feed!(Square[], stream, values)
feed!(found::Vector{Square}, stream::Stream{T}, values::Vector{T}) where {T<:Native} = pushall(found, stream, values, nothing)
feed!(found::Vector{Square}, stream::Stream{T}, values::AbstractVector) where {T<:Native} =
    pushall(found, stream, T[exactly(T, value) for value in values], Bool[isgap(value) for value in values])

function feed!(found::Vector{Square}, stream::Stream{T}, value::Union{Real,Missing})::Vector{Square} where {T<:Native}
    stream.value[1] = exactly(T, value)
    return pushall(found, stream, stream.value, isgap(value) ? [true] : nothing)
end

function pushall(found::Vector{Square}, stream::Stream{T}, values::Vector{T}, gaps::Union{Vector{Bool},Nothing})::Vector{Square} where {T}
    next = 1
    GC.@preserve values gaps while next <= length(values)
        check(pushsome(stream, pointer(values, next), length(values) + 1 - next, gaps === nothing ? Ptr{Bool}(0) : pointer(gaps, next)))
        next += Int(stream.count[])
        while true
            check(ccall((:opsq_stream_next, LIBRARY), Int32, (Pointer, Ptr{Square}, Csize_t, Ref{Csize_t}),
                        stream.handle, stream.batch, length(stream.batch), stream.count))
            for index in 1:Int(stream.count[])
                push!(found, one_based(stream.batch[index]))
            end
            stream.count[] < length(stream.batch) && break
        end
    end
    return found
end
