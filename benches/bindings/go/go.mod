module list

go 1.19

require opsquares v0.0.0

replace opsquares => ../../../bindings/go
