//! The solver's calls that build terms.

use std::time::{Duration, Instant};

use num_rational::BigRational;
use smallvec::SmallVec;

use super::{Error, Op, Solver, Sort, Term};
use crate::Value;
use crate::algebra::real::Real;
use crate::algebra::{Poly, Rational, Var};
use crate::arith::Condition;
use crate::budget::{Budget, Limits};
use crate::collections::Map;
use crate::formula::term::{Kind, TermId};

impl Solver {
    /// A new variable.
    pub fn declare(&mut self, sort: Sort) -> Term {
        let id = self.pool.declare(sort);
        self.pool.handle(id)
    }

    /// A placeholder for the body of a definition, which must be substituted before the body is used.
    pub(crate) fn parameter(&mut self, place: usize, sort: Sort) -> Term {
        let id = self.pool.parameter(place, sort);
        self.pool.handle(id)
    }

    /// The formula `true` or `false`.
    pub fn boolean(&self, value: bool) -> Term {
        self.pool.handle(if value { TermId::TRUE } else { TermId::FALSE })
    }

    /// A whole number, as a real. [`Op::Floor`] makes it one of the sort Int.
    pub fn integer(&mut self, value: i64) -> Term {
        let id = self.pool.integer(value);
        self.pool.handle(id)
    }

    /// A rational number.
    pub fn number(&mut self, value: &BigRational) -> Result<Term, Error> {
        self.rational(Rational::try_from(value).map_err(|()| Error::ZeroDenominator)?)
    }

    pub(crate) fn rational(&mut self, value: Rational) -> Result<Term, Error> {
        let id = self.pool.number(value)?;
        Ok(self.pool.handle(id))
    }

    /// A number or a member of an uninterpreted sort. A number of the sort Int must be whole.
    pub(crate) fn literal(&mut self, value: Rational, sort: Sort) -> Result<Term, Error> {
        let id = self.pool.number_of(value, sort)?;
        Ok(self.pool.handle(id))
    }

    /// Any value as a real, such as one from a model. Finding its exact form has the limits of a value.
    pub fn constant(&mut self, value: &Value) -> Result<Term, Error> {
        let value = value.to_real().ok_or(Error::ZeroDenominator)?;
        self.real(&value, &Budget::for_value(&self.options.limits))
    }

    pub(crate) fn real(&mut self, value: &Real, budget: &Budget) -> Result<Term, Error> {
        let id = self.pool.constant(value, budget)?;
        Ok(self.pool.handle(id))
    }

    /// `base` to the power `p/q`, which is the `p`th power of its [root](Op::Root) of degree `q`. A negative
    /// power of zero is zero.
    pub fn power(&mut self, base: Term, exponent: &BigRational) -> Result<Term, Error> {
        let exponent = Rational::try_from(exponent).map_err(|()| Error::ZeroDenominator)?;
        let id = self.pool.rational_power(self.pool.resolve(base)?, &exponent)?;
        Ok(self.pool.handle(id))
    }

    /// An operator applied to its arguments. Arithmetic on numbers is done at once.
    #[allow(clippy::disallowed_methods, reason = "building terms in Rust has no limits")]
    pub fn apply(&mut self, op: Op, args: &[Term]) -> Result<Term, Error> {
        self.apply_within(op, args, &Budget::unlimited())
    }

    pub(crate) fn apply_within(&mut self, op: Op, args: &[Term], budget: &Budget) -> Result<Term, Error> {
        let args = args.iter().map(|&arg| self.pool.resolve(arg)).collect::<Result<SmallVec<[_; 8]>, _>>()?;
        let id = self.pool.apply_within(op, &args, budget)?;
        Ok(self.pool.handle(id))
    }

    /// The formula `poly relation 0`, with these terms for its variables.
    pub(super) fn condition(
        &mut self,
        (poly, relation): Condition,
        variables: &Map<Var, Term>,
    ) -> Result<Term, Error> {
        let sides = [self.polynomial(poly, variables)?, self.integer(0)];
        self.apply(relation.into(), &sides)
    }

    pub(super) fn polynomial(&mut self, poly: &Poly, variables: &Map<Var, Term>) -> Result<Term, Error> {
        let mut summands = vec![self.integer(0)];
        for (monomial, coefficient) in poly.terms() {
            let mut factors = vec![self.rational(coefficient.clone().into())?];
            for (var, exponent) in monomial.powers().iter().rev() {
                factors.push(self.apply(Op::Pow(*exponent), &[variables[var]])?);
            }
            summands.push(self.apply(Op::Mul, &factors)?);
        }
        self.apply(Op::Add, &summands)
    }

    /// `term` with each first term of a pair replaced by the second, all at once.
    ///
    /// To define a function, declare a variable for each parameter, build the body, and substitute the
    /// arguments at each call. A real that replaces an integer is rounded down.
    #[allow(clippy::disallowed_methods, reason = "building terms in Rust has no limits")]
    pub fn substitute(&mut self, term: Term, pairs: &[(Term, Term)]) -> Result<Term, Error> {
        self.substitute_within(term, pairs, &Budget::unlimited())
    }

    pub(crate) fn substitute_within(
        &mut self,
        term: Term,
        pairs: &[(Term, Term)],
        budget: &Budget,
    ) -> Result<Term, Error> {
        let pairs = pairs.iter().map(|&(old, new)| Ok((self.pool.resolve(old)?, self.pool.resolve(new)?)));
        let pairs = pairs.collect::<Result<Vec<_>, Error>>()?;
        let size = self.pool.len();
        let id = self.pool.substitute(self.pool.resolve(term)?, &pairs, budget).inspect_err(|error| {
            // Taking the copies back would overrun the limit; they go with their scope.
            if !matches!(error, Error::Stopped(_)) {
                self.pool.truncate(size);
            }
        })?;
        Ok(self.pool.handle(id))
    }

    /// Runs `build` with what the next check may still use, and counts its time towards that check.
    pub(crate) fn before_check<T>(&mut self, build: impl FnOnce(&mut Solver, &Limits) -> T) -> T {
        let limits = self.limits_left().without_steps();
        let start = limits.time.map(|_| Instant::now());
        let built = build(self, &limits);
        self.early_time += start.map_or(Duration::ZERO, |start| start.elapsed());
        built
    }

    /// Starts the time limit afresh, after a check that was answered without the solver.
    pub(crate) fn skip_check(&mut self) {
        (self.early_time, self.early_memory) = (Duration::ZERO, None);
    }

    /// The variables that occur in any of the terms, free or bound, in ascending order.
    pub fn variables_in(&self, terms: &[Term]) -> Result<Vec<Term>, Error> {
        let mut is_reached = vec![false; self.pool.len()];
        for &term in terms {
            is_reached[self.pool.resolve(term)?.index()] = true;
        }
        let mut variables = Vec::new();
        for id in self.pool.ids().rev() {
            let node = self.pool.node(id);
            if is_reached[id.index()] {
                node.args.iter().for_each(|arg| is_reached[arg.index()] = true);
                variables.extend(matches!(node.kind, Kind::Variable(_)).then(|| self.pool.handle(id)));
            }
        }
        variables.reverse();
        Ok(variables)
    }

    /// The sort of a term.
    pub fn sort(&self, term: Term) -> Result<Sort, Error> {
        Ok(self.pool.node(self.pool.resolve(term)?).sort)
    }

    /// The value of a term that is a number.
    pub fn as_number(&self, term: Term) -> Option<BigRational> {
        self.pool.as_number(self.pool.resolve(term).ok()?).map(Into::into)
    }

    /// The term's place in the pool, if it has the sort.
    pub(super) fn resolve(&self, term: Term, sort: Sort, position: usize) -> Result<TermId, Error> {
        let id = self.pool.resolve(term)?;
        self.pool.expect_sort(id, sort, position).map(|()| id)
    }
}
