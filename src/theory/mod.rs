//! The theory plugin: constraints in, a sample point or a conflict core out.
//!
//! A check tries the simplex, intervals and a short covering first. A conjunction that those leave open
//! goes to the whole solver: simplification, MCSAT and the model finders.
//!
//! ```
//! use eqcad::Relation;
//! use eqcad::theory::{Effort, Theory, Verdict};
//!
//! let mut theory = Theory::new();
//! let (x, y) = (theory.new_variable(), theory.new_variable());
//! let on_circle = theory.register(&(x * x + y * y - 1), Relation::Eq)?;
//! let far_out = theory.register(&(x * y - 1), Relation::Gt)?;
//!
//! theory.assert(on_circle)?;
//! theory.push();
//! theory.assert(far_out)?;
//! let Verdict::Unsat(core) = theory.check(Effort::Complete) else { panic!() };
//! assert_eq!(core, [on_circle.into(), far_out.into()]);
//!
//! theory.pop(1)?;
//! assert!(matches!(theory.check(Effort::Complete), Verdict::Sat(_)));
//! # Ok::<(), eqcad::theory::Error>(())
//! ```
//!
//! # The contract
//!
//! The state is a stack of levels, each with the literals asserted on it. Every call is allowed in
//! every state; a wrong argument gives an [`Error`] and changes nothing.
//!
//! | Call | Effect |
//! |---|---|
//! | [`new_variable`](Theory::new_variable), [`register`](Theory::register) | Permanent: `pop` does not undo them. |
//! | [`new_integer_variable`](Theory::new_integer_variable) | Likewise, for a variable with whole values. |
//! | [`assert`](Theory::assert) | Adds a literal to the top level. A contradiction shows at the next check. |
//! | [`push`](Theory::push), [`pop`](Theory::pop) | Open and close levels. What was computed is kept for reuse. |
//! | [`check`](Theory::check) | Leaves the stack as it is, whatever the [`Verdict`]. |
//! | [`take_implied`](Theory::take_implied) | Hands over literals that the checks so far found implied. |
//! | [`explain`](Theory::explain) | Gives the reason for one of those, until the level it was found on is popped. |
//! | [`reset`](Theory::reset) | Drops all levels, literals and constraints; variables and caches stay. |
//!
//! To end a check from another thread, raise the [`Interrupt`](crate::Interrupt) of its [`Limits`].

mod conjunction;
mod polynomial;
#[cfg(test)]
mod tests;

use self::conjunction::WholeSolver;
pub use self::polynomial::Polynomial;
use crate::algebra::{MAX_DEGREE, Relation, Var};
use crate::arith::Arith;
pub use crate::arith::{ConstraintId, Effort, Literal, Sample, Variable, Verdict};
use crate::budget::Budget;
use crate::fault;
use crate::{Limits, Reason, Statistics};

/// A call that the plugin refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The variable belongs to another theory.
    #[error("the variable was not created by this theory")]
    UnknownVariable,
    /// The constraint belongs to another theory, or to this one before a reset.
    #[error("the constraint is not registered with this theory")]
    UnknownConstraint,
    /// More levels were to be popped than are open.
    #[error("there are not that many levels to pop")]
    NoSuchLevel,
    /// The literal is not among those found implied on the open levels.
    #[error("the literal was not implied on an open level")]
    NotImplied,
    /// A coefficient has the denominator zero.
    #[error("a coefficient has a zero denominator")]
    ZeroDenominator,
    /// A term's total degree is above 2^16.
    #[error("the degree is above {MAX_DEGREE}")]
    DegreeTooHigh,
}

/// An incremental decision procedure for conjunctions of polynomial constraints.
#[derive(Default)]
pub struct Theory {
    arith: Arith,
    whole: WholeSolver,
    variable_count: usize,
    limits: Limits,
}

impl Theory {
    /// A theory with no variables, on level zero, without limits.
    pub fn new() -> Theory {
        Theory::default()
    }

    /// Sets what each later check may use.
    pub fn set_limits(&mut self, limits: Limits) {
        self.limits = limits;
    }

    /// Whether asserted equalities are promoted to equational constraints. They are by default.
    pub fn set_use_ecs(&mut self, use_ecs: bool) {
        self.arith.exact.ignore_ecs = !use_ecs;
    }

    /// Declares a real variable.
    pub fn new_variable(&mut self) -> Variable {
        self.variable_count += 1;
        Variable(Var(self.variable_count as u32 - 1))
    }

    /// Declares a variable that takes only whole values. With these, a check need not end unless it has limits.
    pub fn new_integer_variable(&mut self) -> Variable {
        let variable = self.new_variable();
        self.arith.linear.integers.insert(variable.0);
        self.whole.integers.insert(variable.0);
        variable
    }

    /// Names the constraint `polynomial relation 0`. Registering it again gives the same name.
    pub fn register(&mut self, polynomial: &Polynomial, relation: Relation) -> Result<ConstraintId, Error> {
        Ok(self.arith.linear.register(polynomial.to_poly(self.variable_count)?, relation))
    }

    /// Asserts a constraint or its negation on the top level.
    pub fn assert(&mut self, literal: impl Into<Literal>) -> Result<(), Error> {
        let literal = self.known(literal.into())?;
        self.arith.linear.assert(literal);
        Ok(())
    }

    /// The number of open levels.
    pub fn level(&self) -> usize {
        self.arith.linear.level()
    }

    /// Opens a level.
    pub fn push(&mut self) {
        self.arith.linear.push();
    }

    /// Closes `count` levels, and retracts what was asserted on them.
    pub fn pop(&mut self, count: usize) -> Result<(), Error> {
        let level = self.level().checked_sub(count).ok_or(Error::NoSuchLevel)?;
        self.arith.linear.pop_to(level);
        Ok(())
    }

    /// Drops all levels, literals and constraints, so that a long run with ever new constraints stays
    /// small. Variables, projections and roots are kept.
    pub fn reset(&mut self) {
        self.arith.reset();
    }

    /// Checks the asserted literals.
    pub fn check(&mut self, effort: Effort) -> Verdict {
        self.contained(|theory| theory.run_check(effort))
    }

    /// After a panic only the constraints and the literals are kept.
    fn contained(&mut self, check: impl FnOnce(&mut Theory) -> Verdict) -> Verdict {
        fault::catch(|| check(self)).unwrap_or_else(|message| {
            log::error!("{message}");
            let (linear, ignore_ecs) = (self.arith.linear.rebuilt(), self.arith.exact.ignore_ecs);
            (self.arith, self.whole) = Default::default();
            self.whole.integers = linear.integers.clone();
            (self.arith.linear, self.arith.exact.ignore_ecs) = (linear, ignore_ecs);
            Verdict::Unknown(Reason::Internal)
        })
    }

    fn run_check(&mut self, effort: Effort) -> Verdict {
        if effort != Effort::Partial {
            self.arith.trim();
            self.arith.exact.store.clear_designated();
            self.whole.search.clear_designated();
        }
        let verdict = self.arith.check_with(Some(&mut self.whole), effort, &Budget::new(&self.limits));
        if matches!(verdict, Err(Reason::Memory)) {
            self.arith.exact.release();
            self.whole.search.release();
        }
        verdict.unwrap_or_else(Verdict::Unknown)
    }

    /// The literals found implied by the asserted ones since the last call.
    pub fn take_implied(&mut self) -> Vec<Literal> {
        self.arith.linear.take_implied()
    }

    /// Literals that imply `literal`, all asserted before it was found.
    pub fn explain(&self, literal: Literal) -> Result<Vec<Literal>, Error> {
        self.arith.linear.explain(self.known(literal)?).ok_or(Error::NotImplied)
    }

    /// The polarity of `constraint` that is cheapest to assert now: a hint for decisions.
    pub fn suggest(&self, constraint: ConstraintId) -> Result<Literal, Error> {
        self.known(constraint.into())?;
        Ok(constraint.literal(self.arith.linear.holds_now(constraint)))
    }

    /// The asserted equations that the last final or complete check designated as equational constraints.
    pub fn designated(&self) -> Vec<Literal> {
        let is_designated = |&literal: &Literal| {
            let (poly, relation) = self.arith.linear.meaning(literal);
            let own = self.arith.exact.store.designated().iter().map(|used| &**used);
            relation == Relation::Eq && own.chain(self.whole.search.designated()).any(|used| used == poly)
        };
        self.arith.linear.required().filter(is_designated).collect()
    }

    /// What was computed and what was reused, since the theory was created.
    pub fn statistics(&self) -> Statistics {
        let mut statistics = self.arith.statistics();
        statistics.merge(&self.whole.search.statistics());
        statistics
    }

    fn known(&self, literal: Literal) -> Result<Literal, Error> {
        (literal.constraint().index() < self.arith.linear.constraint_count())
            .then_some(literal)
            .ok_or(Error::UnknownConstraint)
    }
}
