# Lists every square, and allocates and fills a vector of the same size.
using OpSquares

best(work::Function, rounds::Int = 40)::Float64 = minimum(@elapsed(work()) for _ in 1:rounds)

const walk = collect(reinterpret(Float64, read(ARGS[1])))
const total = length(squares(walk))
println("Julia $total $(best(() -> squares(walk))) $(best(() -> fill(Square(1, 1), total)))")

const long = repeat(walk, 15)
const reads = [long[start:start+149] for start in 1:150:length(long)]
println("many Julia $(best(() -> squares(long), 3)) $(best(() -> squares(Collection(reads)), 3))")
