//go:build go1.23

package opsquares

import (
	"iter"
	"testing"
)

func TestRangeOverFunc(t *testing.T) {
	sequence := must(NewSequence(ramp(100_000)))
	defer sequence.Close()
	var _ iter.Seq2[Span, error] = sequence.Spans(background)
	arm := 0
	for square, err := range sequence.Squares(background) {
		if arm++; must(square, err) != (Square{0, arm}) {
			t.Fatal(square)
		}
		if arm == 1000 {
			return
		}
	}
	t.Error("it ended early")
}
