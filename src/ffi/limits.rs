//! Limits and interruption for C callers.

use std::time::Duration;

use super::handle::{Fallible, destroy};
use crate::{Interrupt, Limits};

#[repr(C)]
pub(super) struct CLimits {
    seconds: f64,
    steps: u64,
    memory_bytes: usize,
    interrupt: *const Interrupt,
}

/// # Safety
/// The interrupt is null or has not been freed.
pub(super) unsafe fn read_limits(given: Option<&CLimits>) -> Fallible<Limits> {
    let Some(given) = given else { return Ok(Limits::default()) };
    Ok(Limits {
        time: Some(Duration::try_from_secs_f64(given.seconds)?).filter(|_| given.seconds > 0.0),
        steps: Some(given.steps).filter(|&steps| steps > 0),
        memory: Some(given.memory_bytes).filter(|&bytes| bytes > 0),
        interrupt: unsafe { given.interrupt.as_ref() }.cloned().unwrap_or_default(),
        ..Limits::default()
    })
}

#[unsafe(no_mangle)]
extern "C" fn eqcad_interrupt_new() -> *mut Interrupt {
    Box::into_raw(Box::default())
}

#[unsafe(no_mangle)]
unsafe extern "C" fn eqcad_interrupt_free(interrupt: *mut Interrupt) {
    unsafe { destroy(interrupt) }
}

#[unsafe(no_mangle)]
extern "C" fn eqcad_interrupt_set(interrupt: Option<&Interrupt>, raised: bool) {
    match interrupt {
        Some(interrupt) if raised => interrupt.raise(),
        Some(interrupt) => interrupt.clear(),
        None => {}
    }
}
