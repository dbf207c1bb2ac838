//! Sorting and searching real numbers, and choosing a rational between two. A limit can stop each comparison.

use std::cmp::Ordering;

use super::dyadic::dyadic;
use super::{Identity, Real};
use crate::algebra::{Int, Rational, check_bits};
use crate::budget::{Budget, Budgeted};
use crate::collections::{Set, try_search, try_sorted};

/// The items by ascending value. Those with equal values keep their order.
pub(crate) fn sorted_by_value<T>(
    items: Vec<T>,
    value: impl Fn(&T) -> &Real,
    budget: &Budget,
) -> Budgeted<Vec<T>> {
    try_sorted(items, |a, b| value(a).compare(value(b), budget))
}

/// The values, ascending and without repeats.
pub(crate) fn distinct_values<'a>(values: Vec<&'a Real>, budget: &Budget) -> Budgeted<Vec<&'a Real>> {
    let mut distinct: Vec<&Real> = Vec::new();
    for value in sorted_by_value(values, |value| value, budget)? {
        if !distinct.last().map_or(Ok(false), |last| last.equals(value, budget))? {
            distinct.push(value);
        }
    }
    Ok(distinct)
}

/// The first of the values that no other passes on the given side.
pub(crate) fn outermost<'a>(
    mut values: impl Iterator<Item = &'a Real>,
    side: Ordering,
    budget: &Budget,
) -> Budgeted<Option<&'a Real>> {
    let Some(first) = values.next() else { return Ok(None) };
    values
        .try_fold(first, |best, next| Ok(if next.compare(best, budget)? == side { next } else { best }))
        .map(Some)
}

/// The place of `value` among ascending ones, or else the number of those below it.
pub(crate) fn place_among(values: &[Real], value: &Real, budget: &Budget) -> Budgeted<Result<usize, usize>> {
    try_search(values, |other| other.compare(value, budget))
}

/// Whether no two are equal. Elements are compared one by one, since they have no hash.
pub(crate) fn are_distinct(values: &[Real], budget: &Budget) -> Budgeted<bool> {
    let (elements, others): (Vec<_>, Vec<_>) =
        values.iter().partition(|value| matches!(value, Real::Element(_)));
    for (index, element) in elements.iter().enumerate() {
        for other in elements[..index].iter().chain(&others) {
            budget.spend(1)?;
            if element.equals(other, budget)? {
                return Ok(false);
            }
        }
    }
    Ok(others.iter().copied().map(Identity).collect::<Set<_>>().len() == others.len())
}

/// A simple rational strictly between two ends, where `None` is infinite: the integer nearest zero if
/// there is one, otherwise a dyadic with the smallest denominator. `lower` must be below `upper`.
pub(crate) fn simple_between(
    lower: Option<&Real>,
    upper: Option<&Real>,
    budget: &Budget,
) -> Budgeted<Rational> {
    let first = lower.map(|end| end.floor(0, budget)).transpose()?.map(|floor| floor + &Int::ONE);
    let last = upper.map(|end| end.below(0, budget)).transpose()?;
    if let (Some(lower), Some(upper)) = (lower, upper)
        && first > last
    {
        return simplest_dyadic(lower, upper, budget);
    }
    let at_least_first = first.map_or(Int::ZERO, |first| first.max(Int::ZERO));
    Ok(last.map_or(at_least_first.clone(), |last| last.min(at_least_first)).into())
}

fn simplest_dyadic(lower: &Real, upper: &Real, budget: &Budget) -> Budgeted<Rational> {
    let mut scale = 8;
    let (before, last) = loop {
        let (before, last) = (lower.floor(scale, budget)?, upper.below(scale, budget)?);
        if before < last {
            break (before, last);
        }
        scale *= 2;
        check_bits(scale)?;
        budget.settle()?;
    };
    // Drop as many low bits as still leave a number in (before, last].
    let (mut fits, mut too_many) = (0, scale);
    while too_many - fits > 1 {
        let middle = fits.midpoint(too_many);
        *(if &before >> middle < &last >> middle { &mut fits } else { &mut too_many }) = middle;
    }
    Ok(dyadic(&last >> fits, (scale - fits) as isize))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::UPoly;
    use crate::algebra::real::fibre_of;
    use crate::budget::{Limits, Reason};

    /// The cube root of `2 + offset / 2^40000`.
    fn cube_root(offset: i64) -> Real {
        let scale = &Int::ONE << 40_000;
        let poly = UPoly::new(vec![Int::from(-offset) - &(&scale << 1), Int::ZERO, Int::ZERO, scale]);
        fibre_of(&poly, &Budget::unlimited()).unwrap().roots.remove(0)
    }

    #[test]
    fn a_close_comparison_can_be_stopped() {
        let (high, low) = (cube_root(1), cube_root(0));
        let sort = |budget: Budget| sorted_by_value(vec![&high, &low], |value| value, &budget);
        let limited = Budget::new(&Limits { steps: Some(50_000), ..Limits::default() });
        assert_eq!(sort(limited), Err(Reason::Steps));
        assert_eq!(sort(Budget::unlimited()), Ok(vec![&low, &high]));
    }
}
