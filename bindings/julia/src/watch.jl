# Long calls, which report progress and stop at Ctrl-C.

"Calls on fewer values than this end before anyone could interrupt them."
const LONG = 20_000

struct Watch
    monitor::Handle
    progress::Union{Function,Nothing}
    long::Bool
end

function Watch(progress::Union{Function,Nothing}, size::Integer)
    monitor = @handle(out -> check(ccall((:opsq_monitor_new, LIBRARY), Int32, (Pointer,), out)), :opsq_monitor_free)
    return Watch(monitor, progress, size >= LONG)
end

function report(watch::Watch)::Nothing
    if watch.progress !== nothing
        watch.progress(ccall((:opsq_monitor_progress, LIBRARY), Float64, (Pointer,), watch.monitor))
    end
    return nothing
end

word(value::Handle)::UInt = UInt(Base.unsafe_convert(Pointer, value))
word(value::Array)::UInt = UInt(pointer(value))
word(value::Base.RefValue)::UInt = UInt(pointer_from_objref(value))
word(value::Union{Ptr,Integer})::UInt = UInt(value)

# Julia sees no interrupt during a `ccall`, so a long one runs on a thread of libuv's. Nothing calls
# back into Julia from there. Each of these functions takes only pointers and sizes.
for (name, arity) in (
    (:opsq_count, 3), (:opsq_longest, 3), (:opsq_cursor_remaining, 2), (:opsq_cursor_next, 4),
    (:opsq_span_cursor_next, 4), (:opsq_index_new, 3), (:opsq_index_find, 6), (:opsq_order_code, 5),
    (:opsq_borders, 5), (:opsq_periods, 5),
)
    target, types = :(($(QuoteNode(name)), LIBRARY)), Expr(:tuple, fill(:UInt, arity)...)
    words = [:(words[$index]) for index in 1:arity]
    @eval function $name(watch::Watch, arguments::Vararg{Any,$arity})::Nothing
        words = map(word, arguments)
        status = GC.@preserve arguments begin
            watch.long ? supervise(() -> @threadcall($target, Int32, $types, $(words...)), watch) :
                         ccall($target, Int32, $types, $(words...))
        end
        check(status)
        return report(watch)
    end
end

"Waits for `call`. If the wait ends in an exception, it cancels the call and still waits for it."
function supervise(call::Function, watch::Watch)::Int32
    task = @async call()
    try
        # An interrupt goes to the task that waited last, so no other may wake in between.
        yield()
        pause = 0.001
        while watch.progress !== nothing && !istaskdone(task)
            sleep(pause)
            pause = min(2pause, 0.05)
            report(watch)
        end
        return fetch(task)
    catch
        ccall((:opsq_monitor_cancel, LIBRARY), Cvoid, (Pointer,), watch.monitor)
        while !istaskdone(task)
            try
                wait(task)
            catch
                # A second interrupt: the library still writes to Julia's memory.
            end
        end
        rethrow()
    end
end
