//! Constructors for the terms beyond polynomials and quotients: integers, roots and algebraic numbers.

use super::build::{Built, Op};
use super::error::Error;
use super::term::{Kind, Pool, Sort, TermId};
use crate::algebra::real::{Exact, Real};
use crate::algebra::{Int, MAX_DEGREE, Rational};
use crate::budget::Budget;

impl Pool {
    /// The term as one of a sort that its own mixes with. A real is rounded down.
    pub(crate) fn convert(&mut self, term: TermId, sort: Sort) -> Built {
        let node = self.node(term);
        match &node.kind {
            _ if node.sort == sort => Ok(term),
            Kind::Number(value, _) => self.number_of(value.floor().into(), sort),
            Kind::ToReal => Ok(node.args[0]),
            _ => self.intern(if sort == Sort::Int { Kind::Floor } else { Kind::ToReal }, &[term]),
        }
    }

    pub(super) fn integrality(&mut self, term: TermId) -> Built {
        let floor = self.convert(term, Sort::Int)?;
        self.compare(Op::Eq, floor, term)
    }

    pub(super) fn whole_quotient(&mut self, dividend: TermId, divisor: TermId) -> Built {
        let args = [self.convert(dividend, Sort::Int)?, self.convert(divisor, Sort::Int)?];
        match self.divide_numbers(args) {
            Some((quotient, _)) => self.number_of(quotient.into(), Sort::Int),
            None => self.intern(Kind::WholeQuotient, &args),
        }
    }

    pub(super) fn modulo(&mut self, dividend: TermId, divisor: TermId) -> Built {
        let args = [self.convert(dividend, Sort::Int)?, self.convert(divisor, Sort::Int)?];
        if let Some((_, remainder)) = self.divide_numbers(args) {
            return self.number_of(remainder.into(), Sort::Int);
        }
        let quotient = self.intern(Kind::WholeQuotient, &args)?;
        self.intern(Kind::Modulo, &[args[0], args[1], quotient])
    }

    pub(super) fn remainder(&mut self, dividend: TermId, divisor: TermId) -> Built {
        let (modulo, zero) = (self.modulo(dividend, divisor)?, self.integer(0));
        let (is_negative, negation) = (self.compare(Op::Lt, divisor, zero)?, self.negation(modulo)?);
        self.ite(is_negative, negation, modulo)
    }

    fn divide_numbers(&self, [dividend, divisor]: [TermId; 2]) -> Option<(Int, Int)> {
        divide_whole(self.as_number(dividend)?.numerator(), self.as_number(divisor)?.numerator())
    }

    pub(super) fn root(&mut self, radicand: TermId, degree: u32) -> Built {
        match degree {
            0 => Err(Error::ZeroDenominator),
            1 => Ok(radicand),
            _ if degree > MAX_DEGREE => Err(Error::DegreeLimit),
            _ => self.intern(Kind::Root(degree), &[radicand]),
        }
    }

    /// A power of a root. A negative power of zero is zero.
    pub(crate) fn rational_power(&mut self, base: TermId, exponent: &Rational) -> Built {
        self.expect_sort(base, Sort::Real, 0)?;
        let small = |part: &Int| u32::try_from(part.abs().to_big()).map_err(|_| Error::DegreeLimit);
        let mut root = self.root(base, small(exponent.denominator())?)?;
        if exponent.numerator().is_negative() {
            root = self.reciprocal_or_zero(root)?;
        }
        self.power(root, small(exponent.numerator())?)
    }

    fn reciprocal_or_zero(&mut self, term: TermId) -> Built {
        let (zero, one) = (self.integer(0), self.integer(1));
        match self.as_number(term).map(Rational::is_zero) {
            Some(true) => Ok(zero),
            Some(false) => self.quotient(one, term),
            None => {
                let (is_zero, reciprocal) = (self.compare(Op::Eq, term, zero)?, self.quotient(one, term)?);
                self.ite(is_zero, zero, reciprocal)
            }
        }
    }

    pub(crate) fn constant(&mut self, value: &Real, budget: &Budget) -> Built {
        let value = Exact::of(value, budget)?;
        match value.as_rational() {
            Some(rational) => self.number(rational.clone()),
            None => self.intern(Kind::Algebraic(value), &[]),
        }
    }
}

/// The quotient, and a remainder that is not negative. `None` for the divisor zero.
pub(super) fn divide_whole(dividend: &Int, divisor: &Int) -> Option<(Int, Int)> {
    if divisor.is_zero() {
        return None;
    }
    let times = dividend.div_floor(&divisor.abs());
    let remainder = dividend - &(&times * &divisor.abs());
    Some((if divisor.is_negative() { -&times } else { times }, remainder))
}
