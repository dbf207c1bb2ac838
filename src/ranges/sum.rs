//! The rule for a sum that must not be negative: each term has to make up for what the others cannot reach.

use smallvec::SmallVec;

use crate::algebra::real::End;
use crate::budget::{Budget, Budgeted};

/// An upper bound, exact or in floating point.
pub(crate) trait Reach: Clone {
    /// `None` if the sum has no bound that is worth keeping.
    fn plus(&self, other: &Self, budget: &Budget) -> Budgeted<Option<Self>>;

    /// Whether every number that keeps the bound is negative.
    fn is_negative(&self) -> bool;
}

impl Reach for End {
    fn plus(&self, other: &End, _budget: &Budget) -> Budgeted<Option<End>> {
        Ok(Some(End::plus(*self, *other)).filter(|sum| sum.value.is_finite()))
    }

    fn is_negative(&self) -> bool {
        *self < End::ZERO
    }
}

type Reaches<R> = SmallVec<[Option<R>; 8]>;

/// For each term, a bound on the constant plus all other terms, and so on the term's negation. `None` if the whole
/// sum is negative.
pub(crate) fn reach_of_others<R: Reach>(
    constant: R,
    terms: &[Option<R>],
    budget: &Budget,
) -> Budgeted<Option<Reaches<R>>> {
    let plus = |a: &Option<R>, b: &Option<R>| match (a, b) {
        (Some(a), Some(b)) => a.plus(b, budget),
        _ => Ok(None),
    };
    // Taking a term back out of a rounded sum would lose more than adding up from both sides does.
    let (mut reaches, mut earlier) = (Reaches::with_capacity(terms.len()), Some(constant));
    for term in terms {
        let next = plus(&earlier, term)?;
        reaches.push(std::mem::replace(&mut earlier, next));
    }
    if earlier.is_some_and(|whole| whole.is_negative()) {
        return Ok(None);
    }
    let mut later = terms.last().cloned().flatten();
    for place in (0..terms.len().saturating_sub(1)).rev() {
        reaches[place] = plus(&reaches[place], &later)?;
        later = if place > 0 { plus(&later, &terms[place])? } else { None };
    }
    Ok(Some(reaches))
}
