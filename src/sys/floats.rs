//! A host may trap on underflow, round another way, or flush small numbers to zero. Work with floats
//! would then take it down or give other rows, so it runs in the usual mode, which threads inherit.

/// Runs `work` in the usual mode, and then restores the caller's mode and flags.
pub fn in_usual_mode<R>(work: impl FnOnce() -> R) -> R {
    struct Restore(State);
    impl Drop for Restore {
        fn drop(&mut self) {
            swap(self.0);
        }
    }
    /// No operation on floats can be moved out of a call that the compiler does not look into.
    #[inline(never)]
    fn apart<R>(work: impl FnOnce() -> R) -> R {
        work()
    }
    let _restore = Restore(swap(USUAL));
    apart(work)
}

/// The mode, and on ARM the flags too.
type State = [usize; 2];

/// On x86 every exception is masked by a bit of its own.
const USUAL: State = [if cfg!(target_feature = "sse2") { 0x1f80 } else { 0 }, 0];

fn swap(#[allow(unused_mut)] mut state: State) -> State {
    // SAFETY: these read and write the control register through a word of `state` each. The caller's
    // mode is in force only where it was before, outside the library's work.
    #[cfg(target_feature = "sse2")]
    unsafe {
        let new = state[0];
        std::arch::asm!("stmxcsr [{}]", "ldmxcsr [{}]", in(reg) &raw mut state[0], in(reg) &raw const new, options(nostack));
    }
    // SAFETY: the same, through registers.
    #[cfg(target_arch = "aarch64")]
    unsafe {
        std::arch::asm!(
            "mrs {0}, fpcr", "mrs {1}, fpsr", "msr fpcr, {2}", "msr fpsr, {3}",
            out(reg) state[0], out(reg) state[1], in(reg) state[0], in(reg) state[1], options(nostack),
        );
    }
    state
}
