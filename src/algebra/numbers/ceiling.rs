//! The largest degrees and numbers that a computation may produce.

use std::cell::Cell;

use crate::budget::{Budgeted, Reason};

/// Every budgeted operation that raises a total degree stays within this. Exponents have 32 bits, so the
/// helpers without a budget, which add up a few such degrees, cannot wrap. It also bounds dense forms.
const DEGREE_CEILING: u64 = 1 << 20;
/// One product or quotient of longer integers, which cannot stop, would overrun a time limit.
const LENGTH_CEILING: usize = 1 << 23;

thread_local! {
    static IS_LIFTED: Cell<bool> = const { Cell::new(false) };
}

/// Refuses a polynomial of this total degree if that is too high.
#[inline]
pub(crate) fn check_degree(degree: u64) -> Budgeted<()> {
    if degree > DEGREE_CEILING { Err(Reason::Incomplete) } else { Ok(()) }
}

/// Refuses an integer of this many bits if that is too long.
#[inline]
pub(crate) fn check_bits(bits: usize) -> Budgeted<()> {
    if bits > LENGTH_CEILING && !IS_LIFTED.get() { Err(Reason::Incomplete) } else { Ok(()) }
}

/// Runs work that has no limits and cannot report a refusal, with numbers of any length.
pub(in crate::algebra) fn without_length_ceiling<T>(work: impl FnOnce() -> T) -> T {
    struct Restore(bool);
    impl Drop for Restore {
        fn drop(&mut self) {
            IS_LIFTED.set(self.0);
        }
    }
    let _restore = Restore(IS_LIFTED.replace(true));
    work()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::elimination::{groebner_basis, resultant};
    use crate::algebra::testing::poly;
    use crate::algebra::{Int, Poly, Var};
    use crate::budget::Budget;

    #[test]
    fn every_operation_that_raises_a_degree_keeps_to_the_ceiling() {
        let budget = Budget::unlimited();
        let square = |text: &str| poly(text).times(&poly(text), &budget);
        assert_eq!(square("x^524288"), Ok(poly("x^1048576")));
        // Only the total degree of each term counts, not the degrees in all variables together.
        assert_eq!(square("x^524288 + y^524288 + z + 1").map(|square| square.terms().len()), Ok(10));
        let (line, power) = (poly("x - y^65536"), poly("x^65536 - 2"));
        let refused = [
            square("x^524288*y"),
            square("x^524289 + 1"),
            square("x^524289 + y + z + 1"),
            poly("x^65536").pow(65536, &budget),
            power.substitute(Var(0), &poly("y^65536"), &poly("1"), &budget),
            resultant(&line, &power, Var(0), &budget),
            groebner_basis(&[line, power], &[Var(1), Var(0)], &budget).map(|mut basis| basis.remove(0)),
        ];
        assert_eq!(refused, [const { Err(Reason::Incomplete) }; 7]);
    }

    #[test]
    fn a_number_past_the_ceiling_is_refused_before_it_is_computed() {
        let (long, budget) = (Poly::constant(&Int::ONE << (1 << 22)), Budget::unlimited());
        assert!(long.times(&long, &budget) == Err(Reason::Incomplete));
        assert!(long.pow(1 << 20, &budget) == Err(Reason::Incomplete));
        assert_eq!(Int::from(3).checked_pow(u32::MAX), Err(Reason::Incomplete));
    }
}
