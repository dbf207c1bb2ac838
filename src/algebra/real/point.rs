//! Points, and the substitution of their rational coordinates into a polynomial.

use std::sync::Arc;

use smallvec::SmallVec;

use super::algebraic::Algebraic;
use super::{Interval, Real};
use crate::algebra::numbers::cost::long_product_steps;
use crate::algebra::{Int, Monomial, Poly, Var, check_bits};
use crate::budget::{Budget, Budgeted};

/// Values for some of the variables.
#[derive(Clone, Debug, Default)]
pub(crate) struct Point(Vec<Option<Real>>);

/// The coefficients of a univariate polynomial, constant term first.
pub(super) type Dense = SmallVec<[Int; 3]>;

/// A polynomial in which `Var(i)` stands for `numbers[i]`, and [`FREE`] for the variable being lifted.
#[derive(Clone, Debug)]
pub(super) struct Expression {
    pub(super) poly: Poly,
    /// Distinct.
    pub(super) numbers: Vec<Arc<Algebraic>>,
}

/// Above the variable of any number.
pub(super) const FREE: Var = Var(1 << 30);

impl FromIterator<(Var, Real)> for Point {
    fn from_iter<I: IntoIterator<Item = (Var, Real)>>(values: I) -> Point {
        let mut point = Point::default();
        values.into_iter().for_each(|(var, value)| point.set(var, value));
        point
    }
}

impl Point {
    #[inline]
    pub(crate) fn get(&self, var: Var) -> Option<&Real> {
        self.0.get(var.index())?.as_ref()
    }

    pub(crate) fn set(&mut self, var: Var, value: Real) {
        if self.0.len() <= var.index() {
            self.0.resize(var.index() + 1, None);
        }
        self.0[var.index()] = Some(value);
    }

    pub(crate) fn unset(&mut self, var: Var) -> Option<Real> {
        self.0.get_mut(var.index())?.take()
    }

    pub(crate) fn retain(&mut self, keep: impl Fn(Var, &Real) -> bool) {
        for (value, var) in self.0.iter_mut().zip((0..).map(Var)) {
            value.take_if(|value| !keep(var, value));
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (Var, &Real)> {
        (0..).zip(&self.0).filter_map(|(index, value)| Some((Var(index), value.as_ref()?)))
    }

    /// Whether the exact form of some coordinate may be out of reach.
    pub(crate) fn is_enclosed(&self) -> bool {
        self.iter().any(|(_, value)| value.is_enclosed())
    }

    /// An interval that holds the value of `poly`.
    pub(crate) fn enclose(&self, poly: &Poly) -> Interval {
        enclose(poly, |var| self.get(var).map_or(Interval::ZERO, Real::enclosure))
    }

    /// Whether every coordinate that `poly` needs is a short fraction.
    pub(super) fn is_short_for(&self, poly: &Poly) -> bool {
        let is_short = |value: &Real| value.as_rational().is_some_and(|value| value.bits() <= 24);
        let mut powers = poly.terms().iter().flat_map(|term| term.0.powers());
        powers.all(|&(var, exponent)| exponent <= 4 && self.get(var).is_none_or(is_short))
    }

    /// Whether `poly` needs a coordinate, other than `free`, that is an element.
    pub(super) fn has_element_for(&self, poly: &Poly, free: Option<Var>) -> bool {
        let mut powers = poly.terms().iter().flat_map(|term| term.0.powers());
        powers.any(|&(var, _)| Some(var) != free && matches!(self.get(var), Some(Real::Element(_))))
    }

    /// The coefficients in `free` and their positive common denominator, unless an irrational is involved.
    pub(super) fn substitute_all(
        &self,
        poly: &Poly,
        free: Option<Var>,
        budget: &Budget,
    ) -> Budgeted<Option<(Dense, Int)>> {
        let (mut sums, mut common) = (Dense::new(), Int::ONE);
        for (monomial, coefficient) in poly.terms() {
            let (mut degree, mut is_rational) = (0, true);
            let term =
                self.substitute_term(monomial, coefficient, free, budget, |number, exponent| match number {
                    None => degree = exponent as usize,
                    Some(_) => is_rational = false,
                });
            let Some((mut numerator, denominator)) = term? else { continue };
            if !is_rational {
                return Ok(None);
            }
            if denominator != common {
                budget
                    .spend(3 * long_product_steps(common.bits(), denominator.bits().max(numerator.bits())))?;
                let shared = common.gcd_within(&denominator, budget)?;
                numerator *= &(&common / &shared);
                if shared != denominator {
                    let missing = denominator / &shared;
                    check_bits(common.bits() + missing.bits())?;
                    for sum in &mut sums {
                        *sum *= &missing;
                        budget.settle()?;
                    }
                    common *= &missing;
                }
            }
            if sums.len() <= degree {
                sums.resize(degree + 1, Int::ZERO);
            }
            sums[degree] += &numerator;
        }
        while sums.last().is_some_and(Int::is_zero) {
            sums.pop();
        }
        Ok(Some((sums, common)))
    }

    /// What is left of `poly` once the rationals are in, and the positive number that it was multiplied by.
    /// It must need no element.
    pub(super) fn substitute_rationals(
        &self,
        poly: &Poly,
        free: Option<Var>,
        budget: &Budget,
    ) -> Budgeted<(Expression, Int)> {
        let (mut numbers, mut terms, mut common) = (Vec::new(), Vec::new(), Int::ONE);
        for (monomial, coefficient) in poly.terms() {
            let mut rest = Monomial::default();
            let term = self.substitute_term(monomial, coefficient, free, budget, |number, exponent| {
                let var = match number {
                    Some(Real::Irrational(number)) => variable_for(number, &mut numbers),
                    None => FREE,
                    Some(_) => unreachable!("elements are expanded instead"),
                };
                rest = rest.times(&Monomial::power(var, exponent));
            });
            if let Some((numerator, denominator)) = term? {
                budget.spend(
                    10 + numbers.len() / 4 + 3 * long_product_steps(common.bits(), denominator.bits()),
                )?;
                common = common.lcm_within(&denominator, budget)?;
                terms.push((rest, numerator, denominator));
            }
        }
        let scaled = terms
            .into_iter()
            .map(|(rest, above, below)| budget.settle().map(|()| (rest, above * &(&common / &below))));
        Ok((Expression { poly: Poly::from_terms(scaled.collect::<Budgeted<Vec<_>>>()?), numbers }, common))
    }

    /// The rational part of a term as a fraction, or `None` if it is zero. `keep` gets the other powers:
    /// of irrational numbers, and of `free` as `None`.
    #[inline]
    fn substitute_term(
        &self,
        monomial: &Monomial,
        coefficient: &Int,
        free: Option<Var>,
        budget: &Budget,
        mut keep: impl FnMut(Option<&Real>, u32),
    ) -> Budgeted<Option<(Int, Int)>> {
        let (mut numerator, mut denominator) = (coefficient.clone(), Int::ONE);
        budget.spend(1 + monomial.powers().len())?;
        for &(var, exponent) in monomial.powers() {
            match self.get(var) {
                _ if Some(var) == free => keep(None, exponent),
                Some(number @ (Real::Irrational(_) | Real::Element(_))) => keep(Some(number), exponent),
                Some(Real::Rational(value)) if !value.is_zero() => {
                    let bits = value.bits().saturating_mul(exponent as usize);
                    if bits > 64 {
                        // A power is held to half the ceiling, since the products that make it cannot stop.
                        check_bits(bits.saturating_add(bits.max(numerator.bits()).max(denominator.bits())))?;
                        budget.spend(2 * long_product_steps(bits, bits + numerator.bits()))?;
                    }
                    multiply_by_power(&mut numerator, value.numerator(), exponent);
                    multiply_by_power(&mut denominator, value.denominator(), exponent);
                }
                _ => return Ok(None),
            }
        }
        Ok(Some((numerator, denominator)))
    }
}

#[inline]
fn multiply_by_power(product: &mut Int, base: &Int, exponent: u32) {
    match exponent {
        _ if base.is_one() => {}
        1 => *product *= base,
        _ => *product *= &base.pow(exponent),
    }
}

pub(super) fn position_of(number: &Algebraic, numbers: &[Arc<Algebraic>]) -> Option<usize> {
    numbers.iter().position(|known| known.index == number.index && known.is_conjugate_of(number))
}

fn variable_for(number: &Arc<Algebraic>, numbers: &mut Vec<Arc<Algebraic>>) -> Var {
    let position = position_of(number, numbers).unwrap_or_else(|| {
        numbers.push(number.clone());
        numbers.len() - 1
    });
    Var(position as u32)
}

pub(super) fn enclose(poly: &Poly, value_of: impl Fn(Var) -> Interval) -> Interval {
    poly.terms().iter().fold(Interval::ZERO, |sum, (monomial, coefficient)| {
        let powers = monomial.powers().iter().map(|&(var, exponent)| value_of(var).pow(exponent));
        sum + powers.fold(Interval::from(coefficient), |product, power| product * power)
    })
}
