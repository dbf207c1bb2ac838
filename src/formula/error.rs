//! The ways in which building or asserting a term can fail, and the limits on a term's size.

use super::sort::Sort;
use crate::algebra::MAX_DEGREE;
use crate::budget::Reason;

/// The most bits in a number's numerator and denominator together: about 630,000 decimal digits.
pub(crate) const MAX_NUMBER_BITS: usize = 1 << 21;
/// The most monomials in a product once it is multiplied out.
pub(crate) const MAX_MONOMIALS: usize = 1 << 20;

/// A call that the solver refused. The solver is as it was before the call.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A term has the wrong sort for its place.
    #[error("expected a term of sort {expected}, found one of sort {found}")]
    Sort {
        /// The term's place among the arguments, from 0.
        position: usize,
        /// The sort that belongs there.
        expected: Sort,
        /// The sort of the term.
        found: Sort,
    },
    /// An operator was given too few or too many arguments.
    #[error("expected {}{expected} argument(s), found {found}", if *.or_more { "at least " } else { "" })]
    Arity {
        /// How many it takes.
        expected: usize,
        /// Whether it also takes more.
        or_more: bool,
        /// How many it was given.
        found: usize,
    },
    /// The term belongs to another solver, or to a scope that has been popped.
    #[error("the term belongs to another solver or to a scope that has been popped")]
    StaleTerm,
    /// The term at this place in the list, from 0, is not a declared real.
    #[error("term {0} of the list is not a declared variable")]
    NotAVariable(usize),
    /// A rational number was built with denominator zero.
    #[error("the number has denominator zero")]
    ZeroDenominator,
    /// A term's total degree, counted before anything cancels, is above 2^16.
    #[error("the degree is above the limit of {MAX_DEGREE}")]
    DegreeLimit,
    /// A number's numerator and denominator together are longer than 2^21 bits.
    #[error("a number is longer than the limit of {MAX_NUMBER_BITS} bits")]
    NumberLimit,
    /// A term is too large to multiply out: it has over 2^20 monomials, or needs seconds of work.
    #[error("the term is too large to expand (the limit is {MAX_MONOMIALS} monomials, or seconds of work)")]
    ExpansionLimit,
    /// Substitution has filled the pool of terms.
    #[error("expanding definitions makes more than {0} terms")]
    TermLimit(usize),
    /// There are fewer open scopes than were to be popped.
    #[error("cannot pop {requested} scope(s) with {open} open")]
    Pop {
        /// How many were to be popped.
        requested: usize,
        /// How many are open.
        open: usize,
    },
    /// The last check did not answer sat, or the assertions have changed since.
    #[error("there is no model: the last check did not answer sat, or the assertions have changed since")]
    NoModel,
    /// The last check did not answer unsat, or the assertions have changed since.
    #[error("there is no core: the last check did not answer unsat, or the assertions have changed since")]
    NoCore,
    /// There has been no check with objectives, or the assertions have changed since.
    #[error("there are no optima: there was no check, or the assertions have changed since")]
    NoOptima,
    /// No formula without quantifiers is equivalent, or none was found.
    #[error("the result depends on the value of a quantified term divided by zero")]
    DivisionUnderQuantifier,
    /// The last check did not answer unsat, or the assertions have changed since.
    #[error(
        "there is no certificate: the last check did not answer unsat, or the assertions have changed since"
    )]
    NoRefutation,
    /// The refutation needs what the format cannot state, or a variable that was given no name.
    #[error("there is no certificate: the format has no quantifiers, integers, functions or roots")]
    NoCertificate,
    /// A script's assertion was rejected or stopped by a limit, so the solver has only a part of the problem.
    #[error("an assertion is missing, as it was rejected or stopped by a limit")]
    MissingAssertion(Reason),
    /// The call needs polynomials, and a term has the function of this name.
    #[error("{0} is unsupported here: only a check can take transcendental functions")]
    Transcendental(&'static str),
    /// The value is not known to be algebraic, and has only a [decimal](crate::solver::Solver::decimal) form.
    #[error("the value has no exact form, and can be read as a decimal")]
    NoExactForm,
    /// One of the [`Limits`](crate::Limits) ended the call.
    #[error("stopped by a limit: {0}")]
    Stopped(#[from] Reason),
}

impl Error {
    /// Why a check that ran into this has no answer.
    pub(crate) fn into_reason(self) -> Reason {
        if let Error::Stopped(reason) | Error::MissingAssertion(reason) = self {
            reason
        } else {
            Reason::Incomplete
        }
    }
}
