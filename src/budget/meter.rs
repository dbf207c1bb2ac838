//! What counts the work of an operation that serves both under a budget and inside the operators on numbers.

use std::convert::Infallible;

use super::{Budget, Budgeted, Reason, bill_later};

pub(crate) trait Meter {
    type Stop;

    fn spend(&self, steps: usize) -> Result<(), Self::Stop>;

    /// See [`Budget::settle`].
    fn settle(&self) -> Result<(), Self::Stop>;
}

impl Meter for Budget {
    type Stop = Reason;

    #[inline]
    #[track_caller]
    fn spend(&self, steps: usize) -> Budgeted<()> {
        Budget::spend(self, steps)
    }

    #[inline]
    #[track_caller]
    fn settle(&self) -> Budgeted<()> {
        Budget::settle(self)
    }
}

/// Never stops, and leaves the steps for this thread's budget to count. The ceiling on the length of numbers is
/// what bounds such work.
pub(crate) struct Later;

impl Meter for Later {
    type Stop = Infallible;

    fn spend(&self, steps: usize) -> Result<(), Infallible> {
        bill_later(steps);
        Ok(())
    }

    fn settle(&self) -> Result<(), Infallible> {
        Ok(())
    }
}
