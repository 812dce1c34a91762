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

func best(work func()) float64 {
	seconds := math.Inf(1)
	for round := 0; round < 40; round++ {
		began := time.Now()
		work()
		seconds = math.Min(seconds, time.Since(began).Seconds())
	}
	return seconds
}

func main() {
	bytes, err := os.ReadFile(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	values := unsafe.Slice((*float64)(unsafe.Pointer(&bytes[0])), len(bytes)/8)
	var squares []opsquares.Square
	listing := best(func() {
		if squares, err = opsquares.Find(context.Background(), values); err != nil {
			log.Fatal(err)
		}
	})
	allocating := best(func() {
		squares = make([]opsquares.Square, len(squares))
		for i := range squares {
			squares[i].Arm = 1
		}
	})
	fmt.Println("Go", len(squares), listing, allocating)
}
