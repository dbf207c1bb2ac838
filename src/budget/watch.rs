//! The limits, for work that a caller does itself.

use std::panic::Location;
use std::sync::{Mutex, PoisonError};

use super::{Budget, Limits, Reason, stretch};

/// Tells whether the time, the memory or the interrupt of some [`Limits`] has been reached.
#[derive(Debug)]
pub struct Watch(Mutex<Budget>);

impl Watch {
    /// The time counts from this call.
    pub fn new(limits: &Limits) -> Watch {
        Watch(Mutex::new(Budget::new(limits)))
    }

    /// Takes well under a microsecond.
    #[track_caller]
    pub fn check(&self) -> Result<(), Reason> {
        stretch::note(Location::caller());
        self.0.lock().unwrap_or_else(PoisonError::into_inner).look_outside()
    }
}
