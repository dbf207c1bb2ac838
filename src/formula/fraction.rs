//! Polynomials with rational coefficients, kept over one common denominator.

use crate::algebra::real::{Exact, Point, Real, value_at};
use crate::algebra::{Int, Poly, Rational};
use crate::budget::{Budget, Budgeted};

/// The denominator is positive, so the numerator has the fraction's sign. They need not be coprime.
#[derive(Clone, Debug)]
pub(crate) struct Fraction {
    pub(crate) numerator: Poly,
    pub(crate) denominator: Int,
}

impl From<Poly> for Fraction {
    fn from(numerator: Poly) -> Self {
        Fraction { numerator, denominator: Int::ONE }
    }
}

impl From<&Rational> for Fraction {
    fn from(value: &Rational) -> Self {
        Fraction {
            numerator: Poly::constant(value.numerator().clone()),
            denominator: value.denominator().clone(),
        }
    }
}

impl Fraction {
    /// The sum of the fractions, each times its weight.
    pub(crate) fn combination(parts: &[(Rational, &Fraction)], budget: &Budget) -> Budgeted<Fraction> {
        let mut denominator = Int::ONE;
        for (weight, part) in parts {
            budget.spend(denominator.words() * (weight.denominator().words() + part.denominator.words()))?;
            denominator = denominator.lcm_within(&(weight.denominator() * &part.denominator), budget)?;
        }
        let mut terms = Vec::new();
        for (weight, part) in parts {
            let scale = &denominator / &(weight.denominator() * &part.denominator) * weight.numerator();
            for (monomial, value) in part.numerator.terms() {
                budget.spend(5 + scale.words() * value.words())?;
                terms.push((monomial.clone(), value * &scale));
            }
        }
        Ok(Fraction { numerator: Poly::from_terms(terms), denominator })
    }

    /// A polynomial with the sign of `self - other`.
    pub(crate) fn compared_with(&self, other: &Fraction) -> Poly {
        if self.denominator == other.denominator {
            return &self.numerator - &other.numerator;
        }
        &self.numerator.scaled(&other.denominator) - &other.numerator.scaled(&self.denominator)
    }

    pub(crate) fn times(&self, other: &Fraction, budget: &Budget) -> Budgeted<Fraction> {
        let numerator = self.numerator.times(&other.numerator, budget)?;
        Ok(Fraction { numerator, denominator: &self.denominator * &other.denominator })
    }

    pub(crate) fn len(&self) -> usize {
        self.numerator.terms().len()
    }

    /// The length of the longest number.
    pub(crate) fn bits(&self) -> usize {
        self.numerator.height_bits().max(self.denominator.bits())
    }

    /// The value, which stays in the field of the point.
    pub(crate) fn element_at(&self, point: &Point, budget: &Budget) -> Budgeted<Real> {
        let scale = Rational::new(Int::ONE, self.denominator.clone());
        value_at(&self.numerator, point, budget)?.times(&scale.into(), budget)
    }

    pub(crate) fn value_at(&self, point: &Point, budget: &Budget) -> Budgeted<Exact> {
        Exact::of(&self.element_at(point, budget)?, budget)
    }
}

/// `base` to a positive power, by repeated squaring.
pub(crate) fn power<T: Clone, E>(
    base: &T,
    exponent: u32,
    mut times: impl FnMut(&T, &T) -> Result<T, E>,
) -> Result<T, E> {
    let mut result = base.clone();
    for bit in (0..exponent.ilog2()).rev() {
        result = times(&result, &result)?;
        if exponent >> bit & 1 == 1 {
            result = times(&result, base)?;
        }
    }
    Ok(result)
}
