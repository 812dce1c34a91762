# The options of a search.

function choice(name::String, value::Symbol, choices::NamedTuple)::UInt32
    haskey(choices, value) || throw(ArgumentError("$name is $(repr(value)), not one of $(keys(choices))"))
    return choices[value]
end

const STREAM_OPTIONS = (:min_arm, :max_arm, :min_period, :max_period, :kinds, :distinct, :engine)
const SQUARE_OPTIONS = (STREAM_OPTIONS..., :threads, :progress)
const RUN_OPTIONS = (SQUARE_OPTIONS..., :min_copies, :min_length)
const REPEAT_OPTIONS = (RUN_OPTIONS..., :min_score)

"The query for some keyword options, and the watch that it reports to. The call has a use for those in `taken`."
function prepare(taken::Tuple; options...)::Tuple{Handle,Watch}
    for name in setdiff(keys(options), taken)
        throw(ArgumentError("there is no option $name here, only $(join(taken, ", "))"))
    end
    return makequery(; options...)
end

function makequery(;
    min_period::Union{Integer,Nothing} = nothing,
    max_period::Union{Integer,Nothing} = nothing,
    min_arm::Integer = something(min_period, 1),
    max_arm::Integer = something(max_period, typemax(Int)),
    kinds::Union{Symbol,Nothing} = nothing,
    distinct::Symbol = :none,
    min_copies::Integer = 2,
    min_length::Integer = 0,
    min_score::Union{Real,Nothing} = nothing,
    engine::Symbol = :auto,
    threads::Integer = 1,
    progress::Progress = nothing,
)::Tuple{Handle,Watch}
    min(min_arm, max_arm, min_copies, min_length, threads) >= 0 ||
        throw(ArgumentError("arms, periods, min_copies, min_length and threads cannot be negative"))
    for (bound, arm, period) in (("min", min_arm, min_period), ("max", max_arm, max_period))
        arm == something(period, arm) || throw(ArgumentError("$(bound)_arm = $arm contradicts $(bound)_period = $period"))
    end
    limit = max_arm >= typemax(Int) ? typemax(Csize_t) : max_arm
    watch = Watch(progress)
    query = @handle(out -> check(ccall((:opsq_query_new, LIBRARY), Int32, (Pointer,), out)), :opsq_query_free)
    check(ccall((:opsq_query_set_arms, LIBRARY), Int32, (Pointer, Csize_t, Csize_t), query, min_arm, limit),
          "; min_arm or min_period is $min_arm, and max_arm or max_period is $max_arm")
    # Left unset, the kinds and the score are each search's own.
    isnothing(kinds) || check(ccall((:opsq_query_set_kinds, LIBRARY), Int32, (Pointer, UInt32), query,
                                    choice("kinds", kinds, (order = 1, exact = 2, both = 3))))
    check(ccall((:opsq_query_set_distinct, LIBRARY), Int32, (Pointer, UInt32), query,
                choice("distinct", distinct, (none = 0, words = 1, shapes = 2))))
    check(ccall((:opsq_query_set_engine, LIBRARY), Int32, (Pointer, UInt32), query,
                choice("engine", engine, (auto = 0, tree = 1, paper = 2))))
    check(ccall((:opsq_query_set_min_copies, LIBRARY), Int32, (Pointer, Csize_t), query, min_copies))
    check(ccall((:opsq_query_set_min_length, LIBRARY), Int32, (Pointer, Csize_t), query, min_length))
    min_score === nothing || check(ccall((:opsq_query_set_min_score, LIBRARY), Int32, (Pointer, Float64), query, min_score))
    check(ccall((:opsq_query_set_threads, LIBRARY), Int32, (Pointer, Csize_t), query, threads))
    check(ccall((:opsq_query_set_monitor, LIBRARY), Int32, (Pointer, Pointer), query, watch.monitor))
    return query, watch
end
