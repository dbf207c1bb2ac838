//! Sparse multivariate polynomials over the integers.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

use super::sorting::sorted_descending;
use crate::algebra::numbers::cost::product_steps;
use crate::algebra::{Int, Monomial, Rational, UPoly, Var, check_bits, check_degree};
use crate::budget::{Budget, Budgeted, Later, Meter};

const FEW_VARIABLES: usize = 64;

/// Nonzero terms, in descending order of their monomials.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Poly {
    terms: Vec<(Monomial, Int)>,
}

impl Poly {
    pub(crate) const ZERO: Poly = Poly { terms: Vec::new() };

    pub(crate) fn constant(value: impl Into<Int>) -> Self {
        Poly::term(Monomial::default(), value.into())
    }

    pub(crate) fn var(var: Var) -> Self {
        Poly::term(Monomial::power(var, 1), Int::ONE)
    }

    pub(crate) fn term(monomial: Monomial, coefficient: Int) -> Self {
        if coefficient.is_zero() { Poly::ZERO } else { Poly { terms: vec![(monomial, coefficient)] } }
    }

    /// The sum of terms that may repeat and come in any order.
    pub(crate) fn from_terms(terms: impl IntoIterator<Item = (Monomial, Int)>) -> Self {
        let mut terms: Vec<_> = terms.into_iter().collect();
        terms.sort_by(|a, b| b.0.cmp(&a.0));
        Poly::from_sorted(terms)
    }

    /// [`Poly::from_terms`], for terms that may be very many.
    pub(crate) fn from_many_terms(terms: Vec<(Monomial, Int)>, budget: &Budget) -> Budgeted<Self> {
        sorted_descending(terms, budget).map(Poly::from_sorted)
    }

    fn from_sorted(mut terms: Vec<(Monomial, Int)>) -> Self {
        terms.dedup_by(|next, kept| {
            let alike = next.0 == kept.0;
            if alike {
                kept.1 += &next.1;
            }
            alike
        });
        terms.retain(|term| !term.1.is_zero());
        Poly { terms }
    }

    /// The terms must be nonzero, with strictly descending monomials.
    pub(in crate::algebra) fn from_descending(terms: Vec<(Monomial, Int)>) -> Self {
        debug_assert!(terms.is_sorted_by(|a, b| a.0 > b.0));
        Poly { terms }
    }

    pub(crate) fn from_univariate(poly: &UPoly, var: Var) -> Self {
        let terms = poly.coefficients().iter().enumerate().rev().filter(|term| !term.1.is_zero());
        Poly {
            terms: terms
                .map(|(degree, value)| (Monomial::power(var, degree as u32), value.clone()))
                .collect(),
        }
    }

    /// The inverse of [`Poly::coefficients`].
    pub(crate) fn from_coefficients(coefficients: &[Poly], var: Var) -> Self {
        Poly::from_terms(coefficients.iter().enumerate().rev().flat_map(|(degree, coefficient)| {
            let power = Monomial::power(var, degree as u32);
            coefficient.terms.iter().map(move |(monomial, value)| (monomial.times(&power), value.clone()))
        }))
    }

    pub(crate) fn terms(&self) -> &[(Monomial, Int)] {
        &self.terms
    }

    pub(in crate::algebra) fn into_terms(self) -> Vec<(Monomial, Int)> {
        self.terms
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    pub(crate) fn as_constant(&self) -> Option<&Int> {
        static ZERO: Int = Int::ZERO;
        match self.terms.first() {
            None => Some(&ZERO),
            Some((monomial, value)) => monomial.is_one().then_some(value),
        }
    }

    /// The variable and root of a linear polynomial in one variable, which must be primitive.
    pub(crate) fn as_threshold(&self) -> Option<(Var, Rational)> {
        let (leading, constant) = match self.terms() {
            [leading] => (leading, Int::ZERO),
            [leading, (last, constant)] if last.is_one() => (leading, -constant),
            _ => return None,
        };
        let &[(var, 1)] = leading.0.powers() else { return None };
        Some((var, Rational::from_coprime(constant, leading.1.clone())))
    }

    /// The variables that occur, in ascending order.
    pub(crate) fn vars(&self) -> Vec<Var> {
        self.degrees().powers().iter().rev().map(|power| power.0).collect()
    }

    pub(crate) fn degree(&self, var: Var) -> u32 {
        self.terms.iter().map(|term| term.0.degree(var)).max().unwrap_or(0)
    }

    pub(crate) fn total_degree(&self) -> u32 {
        self.terms.iter().map(|term| term.0.total_degree()).max().unwrap_or(0)
    }

    /// Each variable to its degree.
    pub(crate) fn degrees(&self) -> Monomial {
        let mut degrees = Monomial::default();
        for (index, term) in self.terms.iter().enumerate() {
            if degrees.powers().len() > FEW_VARIABLES {
                // Merging term by term would now take quadratic time.
                let rest = self.terms[index..].iter().flat_map(|term| term.0.powers());
                let mut powers: Vec<_> = rest.chain(degrees.powers()).copied().collect();
                powers.sort_unstable_by(|a, b| b.cmp(a));
                powers.dedup_by_key(|power| power.0);
                return Monomial::from_descending(powers);
            }
            degrees.raise_to(&term.0);
        }
        degrees
    }

    /// The size of the largest coefficient.
    pub(crate) fn height_bits(&self) -> usize {
        self.terms.iter().map(|term| term.1.bits()).max().unwrap_or(0)
    }

    pub(in crate::algebra) fn absolute_sum(&self) -> Int {
        self.terms
            .iter()
            .fold(Int::ZERO, |sum, (_, value)| if value.is_negative() { sum - value } else { sum + value })
    }

    /// The largest monomial that divides every term.
    pub(crate) fn monomial_content(&self) -> Monomial {
        let mut monomials = self.terms.iter().rev().map(|term| &term.0);
        let mut content = monomials.next().cloned().unwrap_or_default();
        while let Some(monomial) = monomials.next().filter(|_| !content.is_one()) {
            content = content.gcd(monomial);
        }
        content
    }

    /// The quotient by a monomial that divides every term.
    pub(crate) fn without_monomial(&self, content: &Monomial) -> Poly {
        if content.is_one() {
            return self.clone();
        }
        Poly {
            terms: self
                .terms
                .iter()
                .filter_map(|term| Some((term.0.divide(content)?, term.1.clone())))
                .collect(),
        }
    }

    pub(crate) fn leading_coefficient(&self, var: Var) -> Poly {
        let degree = self.degree(var);
        let top = self.terms.iter().filter(|term| term.0.degree(var) == degree);
        Poly { terms: top.map(|(monomial, value)| (monomial.without(var), value.clone())).collect() }
    }

    /// The variable with the simplest leading coefficient, and among those the lowest degree.
    pub(in crate::algebra) fn simplest_main_var(&self) -> Option<Var> {
        let cost = |&&(var, degree): &&(Var, u32)| {
            let top = self.terms.iter().filter(|term| term.0.degree(var) == degree);
            (top.map(|term| u64::from(1 + term.0.total_degree() - degree)).sum::<u64>(), degree)
        };
        self.degrees().powers().iter().min_by_key(cost).map(|power| power.0)
    }

    /// `rename` must keep distinct variables distinct.
    pub(crate) fn renamed(&self, rename: impl Fn(Var) -> Var) -> Poly {
        Poly::from_terms(self.terms.iter().map(|(monomial, value)| {
            (
                Monomial::from_powers(monomial.powers().iter().map(|&(var, degree)| (rename(var), degree))),
                value.clone(),
            )
        }))
    }

    pub(crate) fn negated(mut self) -> Poly {
        self.terms.iter_mut().for_each(|term| term.1.negate());
        self
    }

    /// The coefficients of the powers of `var`, constant term first.
    pub(crate) fn coefficients(&self, var: Var) -> Vec<Poly> {
        let mut coefficients = vec![Poly::ZERO; self.degree(var) as usize + 1];
        for (monomial, value) in &self.terms {
            coefficients[monomial.degree(var) as usize].terms.push((monomial.without(var), value.clone()));
        }
        coefficients
    }

    /// The dense form of a polynomial with at most one variable.
    pub(crate) fn to_univariate(&self) -> UPoly {
        debug_assert!(self.vars().len() <= 1);
        let mut coefficients = vec![Int::ZERO; self.total_degree() as usize + 1];
        for (monomial, value) in &self.terms {
            coefficients[monomial.total_degree() as usize] = value.clone();
        }
        UPoly::new(coefficients)
    }

    pub(crate) fn derivative(&self, var: Var) -> Poly {
        let lowered = self.terms.iter().filter_map(|(monomial, value)| {
            Some((monomial.divide(&Monomial::power(var, 1))?, value * &Int::from(monomial.degree(var))))
        });
        Poly { terms: lowered.collect() }
    }

    pub(crate) fn scaled(&self, factor: &Int) -> Poly {
        self.times_term(&Monomial::default(), factor)
    }

    pub(crate) fn times_term(&self, monomial: &Monomial, factor: &Int) -> Poly {
        if factor.is_zero() {
            return Poly::ZERO;
        }
        Poly { terms: self.terms.iter().map(|term| (term.0.times(monomial), &term.1 * factor)).collect() }
    }

    /// Splits into an integer and a polynomial with coprime coefficients, the first of them positive.
    pub(crate) fn into_primitive(self) -> (Int, Poly) {
        let Ok(parts) = self.into_primitive_within(&Later);
        parts
    }

    /// [`Poly::into_primitive`], which a limit can stop part way.
    pub(crate) fn into_primitive_within<M: Meter>(mut self, budget: &M) -> Result<(Int, Poly), M::Stop> {
        let mut content = Int::gcd_of(self.terms.iter().map(|term| &term.1), budget)?;
        if self.terms.first().is_some_and(|term| term.1.is_negative()) {
            content = -&content;
        }
        if !content.is_one() {
            for term in &mut self.terms {
                budget.settle()?;
                term.1 = &term.1 / &content;
            }
        }
        Ok((content, self))
    }

    /// The product, for operands that may be large.
    pub(crate) fn times(&self, other: &Poly, budget: &Budget) -> Budgeted<Poly> {
        let (short, long) = if self.terms.len() <= other.terms.len() { (self, other) } else { (other, self) };
        if let [(monomial, factor)] = short.terms() {
            let height = long.height_bits();
            check_bits(factor.bits() + height)?;
            let each = 3 + product_steps(factor.bits(), height);
            let mut terms = Vec::with_capacity(long.terms.len());
            for (other, value) in &long.terms {
                budget.spend(each)?;
                terms.push((other.checked_times(monomial)?, value * factor));
            }
            return Ok(Poly { terms });
        }
        Poly::sum_of_products(&[(short, long)], budget)
    }

    pub(crate) fn pow(&self, exponent: u32, budget: &Budget) -> Budgeted<Poly> {
        check_degree(u64::from(self.total_degree()) * u64::from(exponent))?;
        if let [(monomial, value)] = self.terms() {
            let bits = (value.bits() - 1).saturating_mul(exponent as usize);
            check_bits(bits)?;
            budget.spend(product_steps(bits, bits.min(1 << 14)))?;
            let powers = monomial.powers().iter().map(|&(var, degree)| (var, degree * exponent));
            return Ok(Poly::term(Monomial::from_powers(powers), value.pow(exponent)));
        }
        (0..exponent).try_fold(Poly::constant(1), |power, _| power.times(self, budget))
    }

    fn merge(&self, other: &Poly, adjust: impl Fn(&Int) -> Int) -> Poly {
        let mut terms = Vec::with_capacity(self.terms.len() + other.terms.len());
        let (mut i, mut j) = (0, 0);
        while let (Some(left), Some(right)) = (self.terms.get(i), other.terms.get(j)) {
            let order = left.0.cmp(&right.0);
            match order {
                Ordering::Greater => terms.push(left.clone()),
                Ordering::Less => terms.push((right.0.clone(), adjust(&right.1))),
                Ordering::Equal => {
                    let sum = adjust(&right.1) + &left.1;
                    if !sum.is_zero() {
                        terms.push((left.0.clone(), sum));
                    }
                }
            }
            i += usize::from(order.is_ge());
            j += usize::from(order.is_le());
        }
        terms.extend_from_slice(&self.terms[i..]);
        terms.extend(other.terms[j..].iter().map(|term| (term.0.clone(), adjust(&term.1))));
        Poly { terms }
    }
}

impl Add for &Poly {
    type Output = Poly;

    fn add(self, other: &Poly) -> Poly {
        self.merge(other, Int::clone)
    }
}

impl Sub for &Poly {
    type Output = Poly;

    fn sub(self, other: &Poly) -> Poly {
        self.merge(other, |value| -value)
    }
}

impl Neg for &Poly {
    type Output = Poly;

    fn neg(self) -> Poly {
        self.clone().negated()
    }
}

/// For small operands: [`Poly::times`] polls the budget and keeps to the ceilings.
impl Mul for &Poly {
    type Output = Poly;

    fn mul(self, other: &Poly) -> Poly {
        Poly::from_terms(self.terms.iter().flat_map(|term| other.times_term(&term.0, &term.1).terms))
    }
}
