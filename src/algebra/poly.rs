//! Sparse multivariate polynomials over the integers.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};

use super::{Int, Monomial, Rational, UPoly, Var};
use crate::budget::{Budget, Budgeted};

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

    pub(crate) fn from_univariate(poly: &UPoly, var: Var) -> Self {
        let terms = poly.coefficients().iter().enumerate().rev();
        Poly::from_terms(terms.map(|(degree, value)| (Monomial::power(var, degree as u32), value.clone())))
    }

    pub(crate) fn terms(&self) -> &[(Monomial, Int)] {
        &self.terms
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

    /// The variables that occur, in ascending order.
    pub(crate) fn vars(&self) -> Vec<Var> {
        let mut vars: Vec<Var> =
            self.terms.iter().flat_map(|term| term.0.powers()).map(|power| power.0).collect();
        vars.sort_unstable();
        vars.dedup();
        vars
    }

    pub(crate) fn degree(&self, var: Var) -> u32 {
        self.terms.iter().map(|term| term.0.degree(var)).max().unwrap_or(0)
    }

    pub(crate) fn total_degree(&self) -> u32 {
        self.terms.iter().map(|term| term.0.total_degree()).max().unwrap_or(0)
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
    pub(crate) fn into_primitive(mut self) -> (Int, Poly) {
        let mut content = Int::ZERO;
        for (_, value) in &self.terms {
            content = content.gcd(value);
            if content.is_one() {
                break;
            }
        }
        if self.terms.first().is_some_and(|term| term.1.is_negative()) {
            content = -&content;
        }
        if !content.is_one() {
            self.terms.iter_mut().for_each(|term| term.1 = &term.1 / &content);
        }
        (content, self)
    }

    /// The product, for operands that may be large.
    pub(crate) fn times(&self, other: &Poly, budget: &Budget) -> Budgeted<Poly> {
        let (short, long) = if self.terms.len() <= other.terms.len() { (self, other) } else { (other, self) };
        long.times_terms(&short.terms, budget)
    }

    fn times_terms(&self, terms: &[(Monomial, Int)], budget: &Budget) -> Budgeted<Poly> {
        match terms {
            [] => Ok(Poly::ZERO),
            [(monomial, factor)] => {
                budget.spend(self.terms.len() * (5 + factor.words()))?;
                Ok(self.times_term(monomial, factor))
            }
            _ => {
                let (high, low) = terms.split_at(terms.len() / 2);
                Ok(&self.times_terms(high, budget)? + &self.times_terms(low, budget)?)
            }
        }
    }

    pub(crate) fn pow(&self, exponent: u32, budget: &Budget) -> Budgeted<Poly> {
        if let [(monomial, value)] = self.terms() {
            let powers = monomial.powers().iter().map(|&(var, degree)| (var, degree * exponent));
            return Ok(Poly::term(Monomial::from_powers(powers), value.pow(exponent)));
        }
        (0..exponent).try_fold(Poly::constant(1), |power, _| power.times(self, budget))
    }

    /// The value at a rational point.
    pub(crate) fn evaluate<'a>(&self, value_of: impl Fn(Var) -> &'a Rational) -> Rational {
        let mut sum = Rational::ZERO;
        for (monomial, value) in &self.terms {
            let powers = monomial.powers().iter().map(|&(var, exponent)| value_of(var).pow(exponent));
            sum += &powers.fold(Rational::from(value.clone()), |product, power| &product * &power);
        }
        sum
    }

    /// Replaces `var` by `numerator / denominator`, and multiplies by `denominator ^ degree(var)`.
    pub(crate) fn substitute(
        &self,
        var: Var,
        numerator: &Poly,
        denominator: &Poly,
        budget: &Budget,
    ) -> Budgeted<Poly> {
        let mut coefficients = self.coefficients(var);
        let mut sum = coefficients.pop().unwrap_or_default();
        let mut scale = Poly::constant(1);
        for coefficient in coefficients.iter().rev() {
            scale = scale.times(denominator, budget)?;
            sum = &sum.times(numerator, budget)? + &coefficient.times(&scale, budget)?;
        }
        Ok(sum)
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

    /// Infix text such as `x^2 - 2*y + 1`.
    pub(crate) fn to_text(&self, name: impl Fn(Var) -> String) -> String {
        let mut text = String::new();
        for (monomial, value) in &self.terms {
            text += match (text.is_empty(), value.is_negative()) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            let number = (monomial.is_one() || !value.abs().is_one()).then(|| value.abs().to_string());
            let powers = monomial.powers().iter().rev().map(|&(var, exponent)| {
                if exponent == 1 { name(var) } else { format!("{}^{exponent}", name(var)) }
            });
            text += &number.into_iter().chain(powers).collect::<Vec<_>>().join("*");
        }
        if text.is_empty() { "0".into() } else { text }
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
        &Poly::ZERO - self
    }
}

/// For small operands: [`Poly::times`] polls the budget.
impl Mul for &Poly {
    type Output = Poly;

    fn mul(self, other: &Poly) -> Poly {
        Poly::from_terms(self.terms.iter().flat_map(|term| other.times_term(&term.0, &term.1).terms))
    }
}

impl fmt::Debug for Poly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_text(|var| format!("x{}", var.0)))
    }
}
