# Lists every square, and allocates and fills a vector of the same size.
using OpSquares

best(work::Function)::Float64 = minimum(@elapsed(work()) for _ in 1:40)

const walk = collect(reinterpret(Float64, read(ARGS[1])))
const total = length(squares(walk))
println("Julia $total $(best(() -> squares(walk))) $(best(() -> fill(Square(1, 1), total)))")
