//! Runs work on a thread of its own, which has a deep stack and can be stopped.
//!
//! The caller's thread asks `stop` while it waits. The worker learns the answer in [`poll`] and unwinds, so no rule
//! can mistake a stop for a result, and the algebra needs no errors of its own.

use std::cell::OnceCell;
use std::panic::resume_unwind;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use crate::{Checked, require};

/// It holds the deepest recursion that the limits allow. Pages that are never touched cost nothing.
const STACK_BYTES: usize = 1 << 29;
const PAUSE: Duration = Duration::from_millis(2);
const STOPPED: &str = "the checker was stopped";

/// What the worker unwinds with.
struct Stopped;

thread_local! {
    static MUST_STOP: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() };
}

/// Does not return if the work must stop. Whatever outlives the work must be consistent when this is called.
pub(crate) fn poll() {
    let must_stop = MUST_STOP.with(|flag| flag.get().is_some_and(|flag| flag.load(Ordering::Relaxed)));
    if must_stop && cfg!(panic = "unwind") {
        resume_unwind(Box::new(Stopped));
    }
}

/// The result of `work`, or an error once `stop` has returned true.
pub(crate) fn run<T: Send>(stop: &dyn Fn() -> bool, work: impl FnOnce() -> Checked<T> + Send) -> Checked<T> {
    require(!stop(), STOPPED)?;
    let must_stop = Arc::new(AtomicBool::new(false));
    let (alive, ended) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        let worker = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || {
            let _alive = alive;
            MUST_STOP.with(|flag| _ = flag.set(must_stop.clone()));
            work()
        });
        let worker = worker.map_err(|error| format!("the checker cannot start a thread: {error}"))?;
        while !must_stop.load(Ordering::Relaxed)
            && ended.recv_timeout(PAUSE) == Err(RecvTimeoutError::Timeout)
        {
            must_stop.store(stop(), Ordering::Relaxed);
        }
        match worker.join() {
            Err(panic) if !panic.is::<Stopped>() => resume_unwind(panic),
            Ok(result) if !must_stop.load(Ordering::Relaxed) => result,
            _ => Err(STOPPED.to_owned()),
        }
    })
}
