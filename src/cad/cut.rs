//! Positions between the points of the real line, which let open and closed ends be compared alike.

use std::cmp::Ordering;

use crate::algebra::real::{Fibre, Real, simple_between};
use crate::algebra::{Sign, Signs};
use crate::budget::{Budget, Budgeted};
use crate::collections::try_sorted;

#[derive(Clone, Debug)]
#[cfg_attr(test, derive(PartialEq))]
pub(crate) enum Cut {
    Bottom,
    Before(Real),
    After(Real),
    Top,
}

impl Cut {
    pub(crate) fn value(&self) -> Option<&Real> {
        match self {
            Cut::Before(value) | Cut::After(value) => Some(value),
            Cut::Bottom | Cut::Top => None,
        }
    }

    fn rank(&self) -> u8 {
        match self {
            Cut::Bottom => 0,
            Cut::Before(_) => 1,
            Cut::After(_) => 2,
            Cut::Top => 3,
        }
    }

    pub(crate) fn is_bottom(&self) -> bool {
        matches!(self, Cut::Bottom)
    }

    #[inline]
    pub(crate) fn compare(&self, other: &Cut, budget: &Budget) -> Budgeted<Ordering> {
        let by_value = match self.value().zip(other.value()) {
            Some((own, theirs)) => own.compare(theirs, budget)?,
            None => Ordering::Equal,
        };
        Ok(by_value.then(self.rank().cmp(&other.rank())))
    }

    #[inline]
    pub(crate) fn precedes(&self, other: &Cut, budget: &Budget) -> Budgeted<bool> {
        self.compare(other, budget).map(Ordering::is_lt)
    }

    /// See [`Real::is_identical_to`].
    pub(crate) fn is_identical_to(&self, other: &Cut) -> bool {
        self.rank() == other.rank()
            && self.value().zip(other.value()).is_none_or(|(a, b)| a.is_identical_to(b))
    }

    fn is_below(&self, point: &Real, budget: &Budget) -> Budgeted<bool> {
        Ok(match self {
            Cut::Bottom => true,
            Cut::Before(value) => value.compare(point, budget)?.is_le(),
            Cut::After(value) => value.compare(point, budget)?.is_lt(),
            Cut::Top => false,
        })
    }
}

/// A non-empty interval. The two ends of a single point have identical values.
#[derive(Clone, Debug)]
#[cfg_attr(test, derive(PartialEq))]
pub(crate) struct Span {
    pub(crate) start: Cut,
    pub(crate) end: Cut,
}

impl Span {
    pub(crate) const LINE: Span = Span { start: Cut::Bottom, end: Cut::Top };

    pub(crate) fn point(value: &Real) -> Span {
        Span { start: Cut::Before(value.clone()), end: Cut::After(value.clone()) }
    }

    pub(crate) fn open(lower: Option<&Real>, upper: Option<&Real>) -> Span {
        Span {
            start: lower.cloned().map_or(Cut::Bottom, Cut::After),
            end: upper.cloned().map_or(Cut::Top, Cut::Before),
        }
    }

    /// `start` must precede `end`.
    fn between(start: &Cut, end: &Cut, budget: &Budget) -> Budgeted<Span> {
        Ok(match (start, end) {
            (Cut::Before(first), Cut::After(last)) if first.equals(last, budget)? => Span::point(first),
            _ => Span { start: start.clone(), end: end.clone() },
        })
    }

    /// The longest interval around `value` on which a polynomial has one of `signs`, as it has there.
    pub(crate) fn around(value: &Real, fibre: &Fibre, signs: Signs, budget: &Budget) -> Budgeted<Span> {
        // Sectors have the even positions, and roots the odd ones.
        let fails = |&at: &usize| !signs.contains(if at % 2 == 1 { Sign::Zero } else { fibre.signs[at / 2] });
        let own = fibre.place_of(value, budget)?.map_or_else(|sector| 2 * sector, |root| 2 * root + 1);
        let cut_after = |at: usize| [Cut::Before, Cut::After][at % 2](fibre.roots[at / 2].clone());
        Ok(Span {
            start: (0..own).rev().find(fails).map_or(Cut::Bottom, cut_after),
            end: (own + 1..=2 * fibre.roots.len()).find(fails).map_or(Cut::Top, |at| cut_after(at - 1)),
        })
    }

    pub(crate) fn contains(&self, point: &Real, budget: &Budget) -> Budgeted<bool> {
        Ok(self.start.is_below(point, budget)? && !self.end.is_below(point, budget)?)
    }

    /// Whether it holds all of some ascending spans.
    pub(crate) fn covers(&self, spans: &[Span], budget: &Budget) -> Budgeted<bool> {
        let Some((first, last)) = spans.first().zip(spans.last()) else { return Ok(true) };
        Ok(!first.start.precedes(&self.start, budget)? && !self.end.precedes(&last.end, budget)?)
    }

    pub(crate) fn as_point(&self) -> Option<&Real> {
        self.start.value().filter(|start| self.end.value().is_some_and(|end| start.is_identical_to(end)))
    }

    pub(crate) fn is_identical_to(&self, other: &Span) -> bool {
        self.start.is_identical_to(&other.start) && self.end.is_identical_to(&other.end)
    }

    /// The simplest point. An end is taken only as a whole number, since it puts the sample on a section.
    fn sample(&self, budget: &Budget) -> Budgeted<Real> {
        if let Some(point) = self.as_point() {
            return Ok(point.clone());
        }
        let inner = Real::from(simple_between(self.start.value(), self.end.value(), budget)?);
        let first = self.start.value().filter(|_| matches!(self.start, Cut::Before(_)));
        let last = self.end.value().filter(|_| matches!(self.end, Cut::After(_)));
        let whole =
            first.into_iter().chain(last).filter(|end| end.as_rational().is_some_and(|end| end.is_integer()));
        Ok(whole
            .fold(&inner, |best, end| if complexity(end) < complexity(best) { end } else { best })
            .clone())
    }
}

fn complexity(value: &Real) -> (usize, usize, usize) {
    value.as_rational().map_or((value.degree(), 0, 0), |value| (1, value.denominator().bits(), value.bits()))
}

/// The `preferred` value if it lies in one of the spans, and otherwise a simple one.
pub(crate) fn choose_sample(
    spans: &[Span],
    preferred: Option<&Real>,
    budget: &Budget,
) -> Budgeted<Option<Real>> {
    if let Some(preferred) = preferred.filter(|value| value.as_rational().is_some()) {
        for span in spans {
            if span.contains(preferred, budget)? {
                return Ok(Some(preferred.clone()));
            }
        }
    }
    let mut simplest = None;
    for span in spans {
        simplest = simplest.into_iter().chain([span.sample(budget)?]).min_by_key(complexity);
    }
    Ok(simplest)
}

/// Sweeps the line from below, always taking the span that reaches furthest. Returns the indices
/// of the spans taken, in order, and the gaps that none covers.
pub(crate) fn sweep(spans: &[&Span], budget: &Budget) -> Budgeted<(Vec<usize>, Vec<Span>)> {
    let by_start =
        try_sorted((0..spans.len()).collect(), |&a, &b| spans[a].start.compare(&spans[b].start, budget))?;
    let mut waiting = by_start.into_iter().peekable();
    let (mut taken, mut gaps, mut reached) = (Vec::new(), Vec::new(), &Cut::Bottom);
    while !matches!(reached, Cut::Top) {
        let (mut best, mut furthest) = (None, reached);
        while let Some(&index) = waiting.peek()
            && !reached.precedes(&spans[index].start, budget)?
        {
            waiting.next();
            if furthest.precedes(&spans[index].end, budget)? {
                (best, furthest) = (Some(index), &spans[index].end);
            }
        }
        if best.is_none() {
            furthest = waiting.peek().map_or(&Cut::Top, |&index| &spans[index].start);
            gaps.push(Span::between(reached, furthest, budget)?);
        }
        taken.extend(best);
        reached = furthest;
    }
    Ok((taken, gaps))
}

/// The intersection of two ascending lists of disjoint spans.
pub(crate) fn intersect(a: &[Span], b: &[Span], budget: &Budget) -> Budgeted<Vec<Span>> {
    let (mut common, mut i, mut j) = (Vec::new(), 0, 0);
    while let (Some(left), Some(right)) = (a.get(i), b.get(j)) {
        let left_ends_first = !right.end.precedes(&left.end, budget)?;
        let start = if right.start.precedes(&left.start, budget)? { &left.start } else { &right.start };
        let end = if left_ends_first { &left.end } else { &right.end };
        if start.precedes(end, budget)? {
            common.push(Span::between(start, end, budget)?);
        }
        *(if left_ends_first { &mut i } else { &mut j }) += 1;
    }
    Ok(common)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::Rational;

    fn sweep(spans: &[&Span]) -> (Vec<usize>, Vec<Span>) {
        super::sweep(spans, &Budget::unlimited()).unwrap()
    }

    fn choose_sample(spans: &[Span], preferred: Option<&Real>) -> Option<Real> {
        super::choose_sample(spans, preferred, &Budget::unlimited()).unwrap()
    }

    fn real(value: i64) -> Real {
        Rational::from(value).into()
    }

    #[test]
    fn open_spans_that_touch_leave_their_common_end() {
        let (below, above) = (Span::open(None, Some(&real(3))), Span::open(Some(&real(3)), None));
        let point = Span::point(&real(3));
        assert_eq!(sweep(&[&above, &below]), (vec![1, 0], vec![point.clone()]));
        assert_eq!(sweep(&[&above, &point, &below]), (vec![2, 1, 0], vec![]));
        assert_eq!(intersect(&[below], &[above], &Budget::unlimited()), Ok(vec![]));
    }

    #[test]
    fn samples_are_simple_unless_a_preferred_one_fits() {
        let spans = [Span::open(None, Some(&real(-7))), Span::open(Some(&real(1)), Some(&real(5)))];
        assert_eq!(choose_sample(&spans, Some(&real(5))), Some(real(2)));
        assert_eq!(choose_sample(&spans, Some(&real(-9))), Some(real(-9)));
    }
}
