//! The assertion stack: build terms, assert them, check, and ask for a model or a core.

mod options;

use num_rational::BigRational;

pub use self::options::Options;
use crate::algebra::Rational;
pub use crate::formula::build::Op;
pub use crate::formula::error::{Error, MAX_DEGREE, MAX_MONOMIALS, MAX_NUMBER_BITS};
pub use crate::formula::term::{Sort, Term};
use crate::formula::term::{Pool, TermId};
pub use crate::search::Engine;
use crate::{Reason, Statistics, Value};

/// The result of a check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    /// The assertions have a model, which has been checked exactly.
    Sat,
    /// The assertions have no model.
    Unsat,
    /// The check ended early.
    Unknown(Reason),
}

/// Tracked assertions and assumptions that have no model together with the untracked assertions.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Core {
    /// Tracked assertions, in the order in which they were made.
    pub assertions: Vec<Term>,
    /// Assumptions of the last check, in the order in which they were given.
    pub assumptions: Vec<Term>,
}

/// Decides formulas of nonlinear real arithmetic.
#[derive(Default)]
pub struct Solver {
    options: Options,
    pool: Pool,
}

impl Solver {
    pub fn new(options: Options) -> Self { Solver { options, ..Solver::default() } }
    pub fn options(&self) -> &Options { &self.options }
    pub fn options_mut(&mut self) -> &mut Options { &mut self.options }
    pub fn declare(&mut self, sort: Sort) -> Term { let id = self.pool.declare(sort); self.pool.handle(id) }
    pub fn boolean(&self, value: bool) -> Term { self.pool.handle(if value { TermId::TRUE } else { TermId::FALSE }) }
    pub fn integer(&mut self, value: i64) -> Term { let id = self.pool.number(value.into()).unwrap(); self.pool.handle(id) }
    pub fn number(&mut self, value: &BigRational) -> Result<Term, Error> { self.rational(Rational::try_from(value).map_err(|()| Error::ZeroDenominator)?) }
    pub(crate) fn rational(&mut self, value: Rational) -> Result<Term, Error> { let id = self.pool.number(value)?; Ok(self.pool.handle(id)) }
    /// The value of a term that is a number. Arithmetic on numbers is folded.
    pub fn as_number(&self, term: Term) -> Option<BigRational> { self.pool.as_number(self.pool.resolve(term).ok()?).map(Into::into) }
    pub fn sort(&self, term: Term) -> Result<Sort, Error> { Ok(self.pool.node(self.pool.resolve(term)?).sort) }
    pub fn apply(&mut self, op: Op, args: &[Term]) -> Result<Term, Error> {
        let args = args.iter().map(|&arg| self.pool.resolve(arg)).collect::<Result<Vec<_>, _>>()?;
        let id = self.pool.apply(op, &args)?;
        Ok(self.pool.handle(id))
    }
    /// Replaces each first term of a pair by the second, all at once.
    pub fn substitute(&mut self, term: Term, pairs: &[(Term, Term)]) -> Result<Term, Error> { unimplemented!() }
    pub fn assert(&mut self, formula: Term) -> Result<(), Error> { unimplemented!() }
    pub fn assert_tracked(&mut self, formula: Term) -> Result<(), Error> { unimplemented!() }
    /// Opens `count` scopes, in constant time.
    pub fn push(&mut self, count: usize) { unimplemented!() }
    pub fn pop(&mut self, count: usize) -> Result<(), Error> { unimplemented!() }
    pub fn open_scopes(&self) -> usize { unimplemented!() }
    /// Pops every scope and drops every assertion; drops every term too, unless `global_terms`.
    pub fn reset_assertions(&mut self) { unimplemented!() }
    /// Forgets everything but the options.
    pub fn reset(&mut self) { unimplemented!() }
    pub fn check(&mut self) -> Answer { unimplemented!() }
    pub fn check_assuming(&mut self, assumptions: &[Term]) -> Result<Answer, Error> { unimplemented!() }
    pub fn value(&self, term: Term) -> Result<Value, Error> { unimplemented!() }
    pub fn truth(&self, formula: Term) -> Result<bool, Error> { unimplemented!() }
    /// Pairs of `n` and `n / 0`. For any other `n` it is 0.
    pub fn divisions_by_zero(&self) -> Result<Vec<(Value, Value)>, Error> { unimplemented!() }
    pub fn core(&mut self) -> Result<Core, Error> { unimplemented!() }
    pub fn statistics(&self) -> Statistics { unimplemented!() }
}
