//! Stops a panic at the edge of a call, so that a defect costs one answer and not the caller's process.

use std::panic::{AssertUnwindSafe, catch_unwind};

/// The error is the panic's message. Whatever `work` has changed may then be inconsistent.
pub(crate) fn catch<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let cause =
            panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        format!("internal error: {}", cause.unwrap_or("no message"))
    })
}
