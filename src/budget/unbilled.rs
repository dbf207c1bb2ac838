//! Long work that is done where no budget is at hand, as in the operators on numbers.
//!
//! It is noted for the thread, and the next `spend` there counts it. So a loop polls after each long
//! operation, however few steps it reckons for one. Only sizes go into the count, never the clock.

use std::cell::Cell;

thread_local! {
    static STEPS: Cell<usize> = const { Cell::new(0) };
}

/// Leaves `steps` for this thread's budget to count.
pub(crate) fn bill_later(steps: usize) {
    STEPS.set(STEPS.get().saturating_add(steps));
}

#[inline]
pub(super) fn is_pending() -> bool {
    STEPS.get() != 0
}

pub(super) fn take() -> usize {
    STEPS.take()
}
