//! What a check is asked for, and what it gives.

use super::{Literal, Variable};
use crate::algebra::real::{Point, Real};
use crate::{Reason, Value};

/// How hard a check tries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// Linear reasoning only, for a partial assignment: [`Verdict::Unsat`] or [`Verdict::Consistent`].
    Partial,
    /// For a full assignment, in an engine that takes lemmas: may give [`Verdict::Lemmas`].
    /// This is much the faster way on large problems.
    Final,
    /// Decides: [`Verdict::Sat`] or [`Verdict::Unsat`].
    Complete,
}

/// The result of a check.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Verdict {
    /// The sample satisfies every asserted literal of a constraint that the caller registered.
    Sat(Sample),
    /// These asserted literals, in ascending order, have no common solution.
    Unsat(Vec<Literal>),
    /// A partial check found no conflict.
    Consistent,
    /// Valid clauses to add before checking again. They may mention new constraints, which need
    /// Boolean variables of their own and are asserted like any other.
    Lemmas(Vec<Vec<Literal>>),
    /// A limit ended the check.
    Unknown(Reason),
}

/// An exact value for every variable.
#[derive(Clone, Debug)]
pub struct Sample(pub(crate) Point);

impl Sample {
    /// The value of `variable`; zero if nothing constrains it.
    pub fn value(&self, variable: Variable) -> Value {
        Value::at_any_cost(self.0.get(variable.0).unwrap_or(&Real::ZERO))
    }
}
