//! Polynomials as a caller builds them.

use std::ops::{Add, Mul, Neg, Sub};

use num_rational::BigRational;

use super::{Error, Variable};
use crate::algebra::{Int, MAX_DEGREE, Monomial, Poly, Rational, Var};
use crate::collections::Map;

/// A polynomial with rational coefficients, built with `+`, `-` and `*`, or term by term.
///
/// Building never fails: a zero denominator or a degree above 2^16 is reported by
/// [`Theory::register`](super::Theory::register).
#[derive(Clone, Debug, Default)]
pub struct Polynomial {
    terms: Map<Monomial, Rational>,
    fault: Option<Error>,
}

impl Polynomial {
    /// `coefficient` times the given powers of variables.
    pub fn term(coefficient: &BigRational, powers: &[(Variable, u32)]) -> Polynomial {
        let mut term = Polynomial::default();
        let degree: u64 = powers.iter().map(|power| u64::from(power.1)).sum();
        match Rational::try_from(coefficient) {
            Err(()) => term.fault = Some(Error::ZeroDenominator),
            Ok(_) if degree > MAX_DEGREE.into() => term.fault = Some(Error::DegreeTooHigh),
            Ok(coefficient) => {
                let powers = powers.iter().map(|&(variable, exponent)| Monomial::power(variable.0, exponent));
                term.add_term(
                    powers.fold(Monomial::default(), |product, power| product.times(&power)),
                    &coefficient,
                );
            }
        }
        term
    }

    fn add_term(&mut self, monomial: Monomial, coefficient: &Rational) {
        if monomial.total_degree() > MAX_DEGREE {
            self.fault = Some(Error::DegreeTooHigh);
        } else {
            *self.terms.entry(monomial).or_default() += coefficient;
        }
    }

    /// A positive multiple with integer coefficients.
    pub(super) fn to_poly(&self, variable_count: usize) -> Result<Poly, Error> {
        if let Some(fault) = self.fault {
            return Err(fault);
        }
        let scale = self.terms.values().fold(Int::ONE, |scale, value| scale.lcm(value.denominator()));
        let scaled = |value: &Rational| &scale / value.denominator() * value.numerator();
        let poly =
            Poly::from_terms(self.terms.iter().map(|(monomial, value)| (monomial.clone(), scaled(value))));
        let is_declared = |var: &Var| var.index() < variable_count;
        if poly.vars().iter().all(is_declared) { Ok(poly) } else { Err(Error::UnknownVariable) }
    }
}

impl From<Variable> for Polynomial {
    fn from(variable: Variable) -> Polynomial {
        Polynomial::term(&BigRational::from_integer(1.into()), &[(variable, 1)])
    }
}

impl From<BigRational> for Polynomial {
    fn from(value: BigRational) -> Polynomial {
        Polynomial::term(&value, &[])
    }
}

impl From<i64> for Polynomial {
    fn from(value: i64) -> Polynomial {
        BigRational::from_integer(value.into()).into()
    }
}

impl From<&Polynomial> for Polynomial {
    fn from(polynomial: &Polynomial) -> Polynomial {
        polynomial.clone()
    }
}

impl<T: Into<Polynomial>> Add<T> for Polynomial {
    type Output = Polynomial;

    fn add(mut self, other: T) -> Polynomial {
        let other = other.into();
        self.fault = self.fault.or(other.fault);
        other.terms.into_iter().for_each(|(monomial, value)| self.add_term(monomial, &value));
        self
    }
}

impl Neg for Polynomial {
    type Output = Polynomial;

    fn neg(mut self) -> Polynomial {
        self.terms.values_mut().for_each(|value| *value = -&*value);
        self
    }
}

impl<T: Into<Polynomial>> Sub<T> for Polynomial {
    type Output = Polynomial;

    fn sub(self, other: T) -> Polynomial {
        self.add(-other.into())
    }
}

impl<T: Into<Polynomial>> Mul<T> for Polynomial {
    type Output = Polynomial;

    fn mul(self, other: T) -> Polynomial {
        let other = other.into();
        let mut product = Polynomial { terms: Map::default(), fault: self.fault.or(other.fault) };
        for (left, a) in &self.terms {
            other.terms.iter().for_each(|(right, b)| product.add_term(left.times(right), &(a * b)));
        }
        product
    }
}

/// Lets a variable or a borrowed polynomial stand on the left of an operator.
macro_rules! left_operand {
    ($operand:ty: $($name:ident $method:ident),*) => {$(
        impl<T: Into<Polynomial>> $name<T> for $operand {
            type Output = Polynomial;

            fn $method(self, other: T) -> Polynomial {
                Polynomial::from(self).$method(other)
            }
        }
    )*};
}

left_operand!(Variable: Add add, Sub sub, Mul mul);
left_operand!(&Polynomial: Add add, Sub sub, Mul mul);
