//! The limits on printing or drawing a decomposition, which can take longer than building it did.

use std::time::Duration;

use eqcad::solver::decomposition::{Cell, Error};
use eqcad::{Limits, Value, Watch};

/// A decomposition that was finished just in time may still be shown for this long.
const MARGIN: Duration = Duration::from_millis(100);

pub struct Showing {
    pub limits: Limits,
    watch: Watch,
}

impl Showing {
    pub fn new(limits: &Limits) -> Showing {
        let mut later = limits.clone();
        later.deadline = limits.deadline.and_then(|deadline| deadline.checked_add(MARGIN));
        Showing { limits: limits.clone(), watch: Watch::new(&later) }
    }

    /// To be called for each cell or point.
    #[track_caller]
    pub fn check(&self) -> Result<(), Error> {
        Ok(self.watch.check()?)
    }

    pub fn sample(&self, cell: Cell) -> Result<Vec<Value>, Error> {
        self.check()?;
        cell.sample_within(&self.limits)
    }
}
