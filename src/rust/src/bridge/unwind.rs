//! Calls into R that may leave by a jump: a failed allocation, Ctrl-C or a time limit.
//!
//! A jump over Rust's frames would free nothing. So it is held here while Rust winds down, and R then resumes it.

use extendr_ffi::{self as r, SEXP};
use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

// A SEXP crosses only as a pointer.
#[allow(improper_ctypes)]
unsafe extern "C-unwind" {
    fn R_UnwindProtect(
        body: unsafe extern "C-unwind" fn(*mut c_void) -> SEXP,
        data: *mut c_void,
        clean: unsafe extern "C-unwind" fn(*mut c_void, c_int),
        clean_data: *mut c_void,
        continuation: SEXP,
    ) -> SEXP;
    fn R_ContinueUnwind(continuation: SEXP) -> !;
    pub fn R_CheckUserInterrupt();
}

thread_local! {
    /// Where R notes the target of the jump being held.
    static CONTINUATION: Cell<SEXP> = const { Cell::new(std::ptr::null_mut()) };
    static HOLDING: Cell<bool> = const { Cell::new(false) };
    static ALLOCATING: Cell<bool> = const { Cell::new(false) };
}

/// R has tried to jump.
pub struct Jump;

fn continuation() -> SEXP {
    if CONTINUATION.get().is_null() {
        // SAFETY: the new object is preserved for good before R allocates again.
        unsafe {
            CONTINUATION.set(r::R_MakeUnwindCont());
            r::R_PreserveObject(CONTINUATION.get());
        }
    }
    CONTINUATION.get()
}

/// Runs `body`, and holds any jump out of it. R does jump over `body` itself, so that must own nothing to be freed.
pub fn hold_jump<T, F: FnOnce() -> T>(body: F) -> Result<T, Jump> {
    unsafe extern "C-unwind" fn call<T, F: FnOnce() -> T>(data: *mut c_void) -> SEXP {
        // SAFETY: `data` is the pair below, which outlives the call.
        let (body, result) = unsafe { &mut *data.cast::<(Option<F>, Option<T>)>() };
        *result = body.take().map(|body| body());
        unsafe { r::R_NilValue }
    }
    unsafe extern "C-unwind" fn leave(_: *mut c_void, jumping: c_int) {
        if jumping != 0 {
            resume_unwind(Box::new(Jump));
        }
    }
    // Another call would overwrite the target of the jump that is held.
    if HOLDING.get() {
        return Err(Jump);
    }
    let mut state = (Some(body), None);
    let data = (&raw mut state).cast();
    // SAFETY: R has closed its context by the time that it calls `leave`, so unwinding skips nothing of R's.
    let protected = || unsafe { R_UnwindProtect(call::<T, F>, data, leave, std::ptr::null_mut(), continuation()) };
    HOLDING.set(catch_unwind(AssertUnwindSafe(protected)).is_err());
    state.1.ok_or(Jump)
}

/// Runs `body`, which allocates in R. If that fails, Rust unwinds to [`super::reply`].
pub fn allocating<T>(body: impl FnOnce() -> T) -> T {
    if ALLOCATING.replace(true) {
        return body();
    }
    let result = hold_jump(body);
    ALLOCATING.set(false);
    result.unwrap_or_else(|jump| resume_unwind(Box::new(jump)))
}

/// For R's error handler: whether an error comes from an allocation. The handler's own calls are then held afresh.
pub fn failed_allocation() -> bool {
    ALLOCATING.replace(false)
}

/// Whether a jump was held. The caller must see that it is resumed.
pub fn take_jump() -> bool {
    HOLDING.replace(false)
}

/// Lets the last jump go on. No frame above may own anything.
pub fn resume() -> ! {
    // SAFETY: R calls this straight after a reply that reported the jump, so its target is still on R's stack.
    unsafe { R_ContinueUnwind(continuation()) }
}
