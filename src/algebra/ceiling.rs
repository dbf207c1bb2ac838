//! The largest degrees and numbers that a computation may produce.

use crate::budget::{Budgeted, Reason};

/// Every budgeted operation that raises a total degree stays within this. Exponents have 32 bits, so the
/// helpers without a budget, which add up a few such degrees, cannot wrap. It also bounds dense forms.
const DEGREE_CEILING: u64 = 1 << 20;
/// One product or quotient of longer integers, which cannot stop, would overrun a time limit.
const LENGTH_CEILING: usize = 1 << 23;

/// Refuses a polynomial of this total degree if that is too high.
#[inline]
pub(crate) fn check_degree(degree: u64) -> Budgeted<()> {
    if degree > DEGREE_CEILING { Err(Reason::Incomplete) } else { Ok(()) }
}

/// Refuses an integer of this many bits if that is too long.
#[inline]
pub(crate) fn check_bits(bits: usize) -> Budgeted<()> {
    if bits > LENGTH_CEILING { Err(Reason::Incomplete) } else { Ok(()) }
}
