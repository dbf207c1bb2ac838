//! The work that showing results may still take after a limit has passed.
//!
//! All values draw on one allowance, so that a thousand of them overrun the limit no more than one does.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

const STEPS: u64 = 5_000_000;
/// A value that costs no more than this is always given.
const CHEAP_STEPS: u64 = 20_000;

/// Clones share the allowance.
#[derive(Clone, Debug)]
pub(crate) struct Overtime(Arc<AtomicU64>);

impl Default for Overtime {
    fn default() -> Self {
        Overtime(Arc::new(AtomicU64::new(STEPS)))
    }
}

impl Overtime {
    /// Restores the whole allowance, and returns it.
    pub(super) fn renew(&self) -> u64 {
        self.0.store(STEPS, Ordering::Relaxed);
        STEPS
    }

    pub(super) fn left(&self) -> u64 {
        self.0.load(Ordering::Relaxed).max(CHEAP_STEPS)
    }

    pub(super) fn lower_to(&self, steps: u64) {
        self.0.fetch_min(steps, Ordering::Relaxed);
    }
}
