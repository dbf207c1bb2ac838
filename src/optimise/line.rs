//! The exact infimum along one line, as far as that stays in the region.

use super::region::Region;
use crate::algebra::real::{Point, Real, fibre_at, simple_between, value_at};
use crate::algebra::{Int, Poly, Rational, Sign, Var};
use crate::budget::{Budget, Budgeted, Reason};
use crate::cad::cut::{Cut, Span, intersect};
use crate::collections::Map;

/// What the objective gets down to, with a point of the region that attains it or is on the way there.
pub(super) struct Reach {
    pub(super) infimum: Cut,
    pub(super) point: Point,
}

/// The points `start + t * direction`.
pub(super) struct SearchLine<'a> {
    pub(super) region: &'a Region,
    /// In the region.
    pub(super) start: &'a Point,
    pub(super) direction: Map<Var, Rational>,
}

impl SearchLine<'_> {
    pub(super) fn minimise(&self, budget: &Budget) -> Budgeted<Reach> {
        let (t, span) = (self.region.unused, self.feasible_span(budget)?);
        let slope =
            fibre_at(&self.restrict(&self.region.objective, budget)?.derivative(t), t, self.start, budget)?;
        let mut best = self.reach(&Real::ZERO, budget)?;
        let is_endless = (span.start.is_bottom() && slope.signs[0] == Sign::Positive)
            || (matches!(span.end, Cut::Top) && slope.signs[slope.roots.len()] == Sign::Negative);
        if is_endless {
            return Ok(Reach { infimum: Cut::Bottom, ..best });
        }
        let mut places = Vec::from_iter([&span.start, &span.end].into_iter().filter_map(Cut::value));
        for root in &slope.roots {
            places.extend(span.contains(root, budget)?.then_some(root));
        }
        for place in places {
            let mut reach = self.reach(place, budget)?;
            if let (false, Cut::Before(value)) = (span.contains(place, budget)?, &reach.infimum) {
                let [lower, upper] = if place.sign(budget)? == Sign::Negative {
                    [place, &Real::ZERO]
                } else {
                    [&Real::ZERO, place]
                };
                let on_the_way = simple_between(Some(lower), Some(upper), budget)?.into();
                reach = Reach { infimum: Cut::After(value.clone()), ..self.reach(&on_the_way, budget)? };
            }
            if reach.infimum.precedes(&best.infimum, budget)? {
                best = reach;
            }
        }
        Ok(best)
    }

    /// The values of t around zero at which every condition holds.
    fn feasible_span(&self, budget: &Budget) -> Budgeted<Span> {
        let mut span = Span::LINE;
        for (poly, relation) in &self.region.conditions {
            budget.spend(poly.terms().len())?;
            if !poly.vars().iter().any(|var| self.direction.contains_key(var)) {
                continue;
            }
            let fibre = fibre_at(&self.restrict(poly, budget)?, self.region.unused, self.start, budget)?;
            let own = Span::around(&Real::ZERO, &fibre, (*relation).into(), budget)?;
            span = intersect(&[span], &[own], budget)?.pop().ok_or(Reason::Incomplete)?;
        }
        Ok(span)
    }

    /// A positive multiple of `poly` on the line, in t and the coordinates of the start.
    fn restrict(&self, poly: &Poly, budget: &Budget) -> Budgeted<Poly> {
        let still = |var| self.start.get(var).unwrap_or(&Real::ZERO).as_rational();
        let mut poly =
            poly.specialised(|var| still(var).filter(|_| !self.direction.contains_key(&var)), budget)?;
        for var in poly.vars() {
            if let Some((above, below)) = self.coordinate(var) {
                poly = poly.substitute(var, &above, &Poly::constant(below), budget)?;
            }
        }
        Ok(poly)
    }

    /// A coordinate that moves, as a numerator and a positive denominator.
    fn coordinate(&self, var: Var) -> Option<(Poly, Int)> {
        let speed = self.direction.get(&var)?;
        let (origin, below) = match self.start.get(var).unwrap_or(&Real::ZERO).as_rational() {
            Some(value) => (Poly::constant(value.numerator().clone()), value.denominator().clone()),
            None => (Poly::var(var), Int::ONE),
        };
        let motion = Poly::var(self.region.unused).scaled(&(speed.numerator() * &below));
        Some((&origin.scaled(speed.denominator()) + &motion, below * speed.denominator()))
    }

    fn reach(&self, place: &Real, budget: &Budget) -> Budgeted<Reach> {
        let (mut with_place, mut point) = (self.start.clone(), self.start.clone());
        with_place.set(self.region.unused, place.clone());
        for (var, (above, below)) in
            self.direction.keys().filter_map(|&var| Some((var, self.coordinate(var)?)))
        {
            let unit = Real::from(Rational::new(Int::ONE, below));
            point.set(var, value_at(&above, &with_place, budget)?.times(&unit, budget)?);
        }
        Ok(Reach { infimum: Cut::Before(self.region.value_at(&point, budget)?), point })
    }
}
