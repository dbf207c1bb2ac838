//! The variables that take only whole values.

use crate::algebra::real::Point;
use crate::algebra::{Int, Poly, Rational, Var};
use crate::budget::{Budget, Budgeted};
use crate::collections::StackSet;

#[derive(Clone, Debug, Default)]
pub(crate) struct Integers(StackSet<Var>);

impl Integers {
    pub(crate) fn insert(&mut self, var: Var) {
        self.0.insert(var);
    }

    pub(crate) fn remove(&mut self, var: Var) {
        self.0.swap_remove(&var);
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn contains(&self, var: Var) -> bool {
        self.0.contains(&var)
    }

    /// Whether the polynomial has no other variables, and so takes only whole values.
    pub(crate) fn cover(&self, poly: &Poly) -> bool {
        poly.terms().iter().flat_map(|term| term.0.powers()).all(|power| self.contains(power.0))
    }

    /// Those whose value at `point` is not whole, each with that value rounded down.
    pub(crate) fn fractional(&self, point: &Point, budget: &Budget) -> Budgeted<Vec<(Var, Int)>> {
        budget.spend(self.len())?;
        let mut found = Vec::new();
        for (var, value) in self.0.iter().filter_map(|&var| Some((var, point.get(var)?))) {
            if !value.is_whole(budget)? {
                found.push((var, value.floor(0, budget)?));
            }
        }
        Ok(found)
    }

    pub(crate) fn are_whole_at(&self, point: &Point, budget: &Budget) -> Budgeted<bool> {
        Ok(self.is_empty() || self.fractional(point, budget)?.is_empty())
    }
}

/// Writes a polynomial as a positive multiple of `form - threshold`, where the form has no constant term and
/// coprime coefficients. The polynomial must not be constant.
pub(crate) fn form_and_threshold(poly: &Poly) -> (Poly, Rational) {
    let terms = || poly.terms().iter().filter(|term| !term.0.is_one());
    let content = terms().fold(Int::ZERO, |content, term| content.gcd(&term.1));
    let constant = poly.terms().last().filter(|term| term.0.is_one()).map_or(Int::ZERO, |term| -&term.1);
    let form = Poly::from_terms(terms().map(|(monomial, weight)| (monomial.clone(), weight / &content)));
    (form, Rational::new(constant, content))
}

/// `form - floor` and `form - floor - 1`. For a whole form, the first is not positive or the second is not negative.
pub(crate) fn split_at(form: &Poly, floor: &Int) -> [Poly; 2] {
    [floor.clone(), floor + &Int::ONE].map(|end| form - &Poly::constant(end))
}
