package opsquares

import (
	"runtime"
	"sync"
	"unsafe"
)

// A handle owns a C object. A finalizer frees it if close is never called.
type handle struct {
	mutex   sync.Mutex
	pointer unsafe.Pointer
	free    func(unsafe.Pointer)
	users   int
	closed  bool
}

func newHandle(pointer unsafe.Pointer, free func(unsafe.Pointer)) *handle {
	h := &handle{pointer: pointer, free: free}
	runtime.SetFinalizer(h, (*handle).close)
	return h
}

// use runs call while the object can be neither freed nor collected.
func (h *handle) use(call func(unsafe.Pointer) error) error {
	if h == nil || !h.enter() {
		return ErrClosed
	}
	defer h.update(func() { h.users-- })
	return call(h.pointer)
}

func (h *handle) enter() (open bool) {
	h.update(func() {
		if open = !h.closed; open {
			h.users++
		}
	})
	return open
}

func (h *handle) close() {
	if h != nil {
		h.update(func() { h.closed = true })
	}
}

// update applies change, and frees the object once it is closed and its last user has left.
func (h *handle) update(change func()) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	change()
	if h.closed && h.users == 0 && h.pointer != nil {
		h.free(h.pointer)
		h.pointer = nil
	}
}

// first returns a slice's data for C, or nil if it is empty.
func first[T any](items []T) unsafe.Pointer {
	if len(items) == 0 {
		return nil
	}
	return unsafe.Pointer(&items[0])
}
