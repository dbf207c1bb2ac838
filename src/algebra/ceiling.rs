//! The largest degrees and numbers that a computation may produce.

use crate::budget::{Budgeted, Reason};

/// Every budgeted operation that raises a total degree stays within this. Exponents have 32 bits, so the
/// helpers without a budget, which add up a few such degrees, cannot wrap. It also bounds dense forms.
const DEGREE_CEILING: u64 = 1 << 20;

/// Refuses a polynomial of this total degree if that is too high.
#[inline]
pub(crate) fn check_degree(degree: u64) -> Budgeted<()> {
    if degree > DEGREE_CEILING { Err(Reason::Incomplete) } else { Ok(()) }
}
