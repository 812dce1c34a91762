// Lists every square, and allocates and fills a slice of the same size.
package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"os"
	"time"
	"unsafe"

	"opsquares"
)

func best(rounds int, work func()) float64 {
	seconds := math.Inf(1)
	for round := 0; round < rounds; round++ {
		began := time.Now()
		work()
		seconds = math.Min(seconds, time.Since(began).Seconds())
	}
	return seconds
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func main() {
	bytes := must(os.ReadFile(os.Args[1]))
	values := unsafe.Slice((*float64)(unsafe.Pointer(&bytes[0])), len(bytes)/8)
	var squares []opsquares.Square
	listing := best(40, func() { squares = must(opsquares.Find(context.Background(), values)) })
	allocating := best(40, func() {
		squares = make([]opsquares.Square, len(squares))
		for i := range squares {
			squares[i].Arm = 1
		}
	})
	fmt.Println("Go", len(squares), listing, allocating)

	var long []float64
	var reads [][]float64
	for len(long) < 15*len(values) {
		long = append(long, values...)
	}
	for start := 0; start < len(long); start += 150 {
		reads = append(reads, long[start:start+150])
	}
	one := best(3, func() { must(opsquares.Find(context.Background(), long)) })
	many := best(3, func() {
		collection := must(opsquares.NewCollection(reads))
		defer collection.Close()
		must(collection.Find(context.Background()))
	})
	fmt.Println("many Go", one, many)
}
