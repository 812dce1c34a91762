module opsquares

go 1.19
