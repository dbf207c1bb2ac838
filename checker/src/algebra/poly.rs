//! Sparse polynomials with integer coefficients.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Add, Mul, Neg, Sub};

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::gcd;
use crate::worker::poll;
use crate::{Checked, require};

pub(crate) type Var = usize;
/// Variables with their positive exponents, the highest variable first. That makes the order lexicographic.
type Monomial = Vec<(Var, u64)>;

/// The limits on a product that the input asks for.
const MAX_DEGREE: u64 = 1 << 12;
const MAX_PAIRS: usize = 1 << 22;
const MAX_WORK: u64 = 1 << 30;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Poly(BTreeMap<Monomial, BigInt>);

fn merged(powers: impl Iterator<Item = (Var, u64)>) -> Monomial {
    let mut monomial = Vec::from_iter(powers.filter(|power| power.1 > 0));
    monomial.sort_unstable_by(|a, b| b.cmp(a));
    monomial.dedup_by(|next, kept| {
        kept.1 += if next.0 == kept.0 { next.1 } else { 0 };
        next.0 == kept.0
    });
    monomial
}

fn exponent(monomial: &Monomial, var: Var) -> u64 {
    monomial.iter().find(|power| power.0 == var).map_or(0, |power| power.1)
}

impl Poly {
    pub(crate) fn constant(value: impl Into<BigInt>) -> Poly {
        Poly::from_terms([(Vec::new(), value.into())])
    }

    pub(crate) fn var(var: Var) -> Poly {
        Poly::from_terms([(vec![(var, 1)], BigInt::one())])
    }

    /// A positive multiple of `var - value`.
    pub(crate) fn offset(var: Var, value: &BigRational) -> Poly {
        &Poly::var(var).scaled(value.denom()) - &Poly::constant(value.numer().clone())
    }

    pub(crate) fn from_terms(terms: impl IntoIterator<Item = (Monomial, BigInt)>) -> Poly {
        let mut poly = Poly::default();
        terms.into_iter().for_each(|(powers, weight)| poly.add_term(merged(powers.into_iter()), weight));
        poly
    }

    fn add_term(&mut self, monomial: Monomial, weight: BigInt) {
        poll();
        let sum = self.0.remove(&monomial).unwrap_or_default() + weight;
        self.0.extend((!sum.is_zero()).then_some((monomial, sum)));
    }

    pub(crate) fn terms(&self) -> impl Iterator<Item = (&Monomial, &BigInt)> {
        self.0.iter().inspect(|_| poll())
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn as_constant(&self) -> Option<BigInt> {
        self.0.keys().all(Vec::is_empty).then(|| self.0.values().sum())
    }

    pub(crate) fn vars(&self) -> BTreeSet<Var> {
        self.0.keys().flatten().map(|power| power.0).collect()
    }

    pub(crate) fn degree(&self, var: Var) -> usize {
        self.0.keys().map(|monomial| exponent(monomial, var)).max().unwrap_or(0) as usize
    }

    pub(crate) fn total_degree(&self) -> u64 {
        self.0.keys().map(|monomial| monomial.iter().map(|power| power.1).sum()).max().unwrap_or(0)
    }

    /// Constant term first, and none for the zero polynomial.
    pub(crate) fn coefficients(&self, var: Var) -> Vec<Poly> {
        let mut coefficients = vec![Poly::default(); if self.is_zero() { 0 } else { self.degree(var) + 1 }];
        for (monomial, weight) in &self.0 {
            let rest = monomial.iter().copied().filter(|power| power.0 != var).collect();
            coefficients[exponent(monomial, var) as usize].add_term(rest, weight.clone());
        }
        coefficients
    }

    pub(crate) fn from_coefficients(coefficients: &[Poly], var: Var) -> Poly {
        let terms = coefficients.iter().zip(0..).flat_map(|(coefficient, power)| {
            coefficient
                .terms()
                .map(move |(monomial, weight)| ([&monomial[..], &[(var, power)]].concat(), weight.clone()))
        });
        Poly::from_terms(terms)
    }

    pub(crate) fn derivative(&self, var: Var) -> Poly {
        Poly::from_terms(self.terms().map(|(monomial, weight)| {
            let lowered = monomial.iter().map(|&(other, power)| (other, power - u64::from(other == var)));
            (lowered.collect(), weight * exponent(monomial, var))
        }))
    }

    pub(crate) fn scaled(&self, factor: &BigInt) -> Poly {
        Poly::from_terms(self.terms().map(|(monomial, weight)| (monomial.clone(), weight * factor)))
    }

    /// A positive multiple of the polynomial with `value` for `var`.
    pub(crate) fn at(&self, var: Var, value: &BigRational) -> Poly {
        let (mut sum, mut scale) = (Poly::default(), BigInt::one());
        for coefficient in self.coefficients(var).iter().rev() {
            sum = &sum.scaled(value.numer()) + &coefficient.scaled(&scale);
            scale *= value.denom();
        }
        sum
    }

    /// The polynomial as a number times one whose coefficients are coprime, and the leading one positive.
    pub(crate) fn split_content(&self) -> (BigInt, Poly) {
        let size = self.0.values().rev().fold(BigInt::zero(), |known, weight| gcd(weight, &known));
        let content = if self.0.values().next_back().is_some_and(Signed::is_negative) { -size } else { size };
        let primitive =
            self.terms().map(|(monomial, weight)| (monomial.clone(), weight / &content)).collect();
        (content, Poly(primitive))
    }

    pub(crate) fn primitive(&self) -> (Sign, Poly) {
        let (content, poly) = self.split_content();
        (content.sign(), poly)
    }

    pub(crate) fn pow(&self, exponent: usize) -> Poly {
        (0..exponent).fold(Poly::constant(1), |power, _| &power * self)
    }

    pub(crate) fn within_limits(self) -> Checked<Poly> {
        require(self.total_degree() <= MAX_DEGREE, "a degree is beyond the limit").map(|()| self)
    }

    /// A product that the input asks for.
    pub(crate) fn checked_mul(&self, other: &Poly) -> Checked<Poly> {
        let size = |poly: &Poly| {
            poly.terms().map(|(monomial, weight)| 4 + monomial.len() as u64 + weight.bits() / 64).sum::<u64>()
        };
        let (pairs, work) =
            (self.0.len().saturating_mul(other.0.len()), size(self).saturating_mul(size(other)));
        require(pairs <= MAX_PAIRS && work <= MAX_WORK, "a product is too large")?;
        (self * other).within_limits()
    }

    pub(crate) fn checked_pow(&self, exponent: u64) -> Checked<Poly> {
        match exponent {
            0 => Ok(Poly::constant(1)),
            1 => Ok(self.clone()),
            _ => {
                let half = self.checked_pow(exponent / 2)?;
                half.checked_mul(&half)?.checked_mul(&self.checked_pow(exponent % 2)?)
            }
        }
    }

    /// `None` unless the division leaves nothing.
    pub(crate) fn divided_by(&self, divisor: &Poly) -> Option<Poly> {
        let (leading, unit) = divisor.0.last_key_value()?;
        let (mut rest, mut quotient) = (self.clone(), Poly::default());
        while let Some((monomial, weight)) = rest.0.last_key_value() {
            let (factor, left) = weight.div_rem(unit);
            if !left.is_zero() || leading.iter().any(|&(var, power)| exponent(monomial, var) < power) {
                return None;
            }
            let shift = merged(monomial.iter().map(|&(var, power)| (var, power - exponent(leading, var))));
            for (monomial, weight) in &divisor.0 {
                rest.add_term(merged(monomial.iter().chain(&shift).copied()), -(weight * &factor));
            }
            quotient.add_term(shift, factor);
        }
        Some(quotient)
    }
}

impl Add for &Poly {
    type Output = Poly;

    fn add(self, other: &Poly) -> Poly {
        let mut sum = self.clone();
        other.terms().for_each(|(monomial, weight)| sum.add_term(monomial.clone(), weight.clone()));
        sum
    }
}

impl Neg for &Poly {
    type Output = Poly;

    fn neg(self) -> Poly {
        Poly(self.terms().map(|(monomial, weight)| (monomial.clone(), -weight)).collect())
    }
}

impl Sub for &Poly {
    type Output = Poly;

    fn sub(self, other: &Poly) -> Poly {
        Add::add(self, &-other)
    }
}

impl Mul for &Poly {
    type Output = Poly;

    fn mul(self, other: &Poly) -> Poly {
        let mut product = BTreeMap::<Monomial, BigInt>::new();
        for (monomial, weight) in &self.0 {
            for (second, factor) in other.terms() {
                *product.entry(merged(monomial.iter().chain(second).copied())).or_default() +=
                    weight * factor;
            }
        }
        product.retain(|_, weight| !weight.is_zero());
        Poly(product)
    }
}

impl std::iter::Sum for Poly {
    fn sum<I: Iterator<Item = Poly>>(polys: I) -> Poly {
        Poly::from_terms(polys.flat_map(|poly| poly.0))
    }
}
