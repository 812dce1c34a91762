package opsquares

// #include <opsquares.h>
import "C"

import (
	"errors"
	"fmt"
)

// Error is a status of the library. Test for one with errors.Is. A cancelled call returns its
// context's error instead.
type Error int32

// The statuses that a Go program can meet.
const (
	ErrOutOfMemory     Error = C.OPSQ_ERROR_OUT_OF_MEMORY
	ErrInternal        Error = C.OPSQ_ERROR_INTERNAL
	ErrTooLong         Error = C.OPSQ_ERROR_TOO_LONG
	ErrTreeTooLong     Error = C.OPSQ_ERROR_TREE_TOO_LONG
	ErrInvalidDNA      Error = C.OPSQ_ERROR_INVALID_DNA
	ErrEmptyArms       Error = C.OPSQ_ERROR_EMPTY_ARMS
	ErrUnknownKinds    Error = C.OPSQ_ERROR_UNKNOWN_KINDS
	ErrUnknownDistinct Error = C.OPSQ_ERROR_UNKNOWN_DISTINCT
	ErrUnknownEngine   Error = C.OPSQ_ERROR_UNKNOWN_ENGINE
	ErrPaperNeedsOrder Error = C.OPSQ_ERROR_PAPER_NEEDS_ORDER
	ErrOutOfRange      Error = C.OPSQ_ERROR_OUT_OF_RANGE
	ErrGap             Error = C.OPSQ_ERROR_GAP
	ErrEmptyPattern    Error = C.OPSQ_ERROR_EMPTY_PATTERN
	ErrDistinctRuns    Error = C.OPSQ_ERROR_DISTINCT_RUNS
	ErrStreamMaxArm    Error = C.OPSQ_ERROR_STREAM_MAX_ARM
	ErrStreamQuery     Error = C.OPSQ_ERROR_STREAM_QUERY
	ErrMinCount        Error = C.OPSQ_ERROR_MIN_COUNT
	ErrUnknownMotifs   Error = C.OPSQ_ERROR_UNKNOWN_MOTIFS
	ErrOffsets         Error = C.OPSQ_ERROR_OFFSETS
	ErrMinScore        Error = C.OPSQ_ERROR_MIN_SCORE
	ErrValueType       Error = C.OPSQ_ERROR_VALUE_TYPE
	ErrRepeatKinds     Error = C.OPSQ_ERROR_REPEAT_KINDS
	ErrRepeatEngine    Error = C.OPSQ_ERROR_REPEAT_ENGINE
	ErrRepeatDistinct  Error = C.OPSQ_ERROR_REPEAT_DISTINCT
	ErrRepeatPeriods   Error = C.OPSQ_ERROR_REPEAT_PERIODS
	ErrTooManyRuns     Error = C.OPSQ_ERROR_TOO_MANY_RUNS
)

// The errors of this package itself.
var (
	ErrClosed     = errors.New("opsquares: the sequence, collection, stream or index is closed or nil")
	ErrMaskLength = errors.New("opsquares: the gaps and the values differ in length")
	ErrNegative   = errors.New("opsquares: an arm, a length or a count is negative")
	ErrOptions    = errors.New("opsquares: the options do not fit the call")
	ErrColumns    = errors.New("opsquares: the values do not fill whole rows of that many columns")
)

func (e Error) Error() string {
	return "opsquares: " + C.GoString(C.opsq_status_message(C.opsq_status(e)))
}

// DNAError is [ErrInvalidDNA] with the first byte that is no IUPAC nucleotide letter.
type DNAError struct {
	Position int
	Byte     byte
}

func (e *DNAError) Error() string {
	return fmt.Sprintf("%v: %q at position %d", ErrInvalidDNA, e.Byte, e.Position)
}

func (e *DNAError) Unwrap() error { return ErrInvalidDNA }

func check(status C.opsq_status) error {
	if status == C.OPSQ_OK {
		return nil
	}
	return Error(status)
}
