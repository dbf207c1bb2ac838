//! The assertion stack: build terms, assert them, check, and ask for a model or a core.
//!
//! ```
//! use eqcad::solver::{Answer, Op, Solver, Sort};
//!
//! let mut solver = Solver::default();
//! let x = solver.declare(Sort::Real);
//! let (square, two) = (solver.apply(Op::Pow(2), &[x])?, solver.integer(2));
//! let equation = solver.apply(Op::Eq, &[square, two])?;
//! solver.assert(equation)?;
//! assert_eq!(solver.check(), Answer::Sat);
//!
//! solver.push(1);
//! let bound = solver.apply(Op::Gt, &[x, two])?;
//! solver.assert(bound)?;
//! assert_eq!(solver.check(), Answer::Unsat);
//! solver.pop(1)?;
//! # Ok::<(), eqcad::solver::Error>(())
//! ```

mod answers;
mod certificate;
mod check;
mod cores;
mod decide;
pub mod decomposition;
mod functions;
mod gaps;
mod kept;
mod known_model;
mod objectives;
mod options;
mod premises;
mod quantified;
mod recovery;
mod repair;
mod shorthand;
mod simplified;
mod solutions;
mod split;
mod stack;
mod terms;
mod transcendental;

use std::time::Duration;

use self::answers::Answers;
pub use self::check::Answer;
use self::check::Conclusion;
pub use self::cores::Core;
use self::decide::Decider;
pub use self::functions::{Function, Row};
use self::gaps::Gaps;
use self::kept::Kept;
use self::known_model::KnownModel;
use self::objectives::Objectives;
pub use self::objectives::{Extreme, Optimum};
pub use self::options::{Options, Priority};
use self::premises::Premises;
pub use self::solutions::{Coverage, Solution, Solutions};
use self::stack::Scope;
use crate::Statistics;
use crate::algebra::Var;
use crate::budget::Readings;
use crate::collections::Map;
pub use crate::formula::build::Op;
pub use crate::formula::error::Error;
pub use crate::formula::real_function::RealFunction;
use crate::formula::term::{Kind, Pool};
pub use crate::formula::term::{Sort, Term};
pub use crate::search::Engine;
use crate::search::Lemma;

/// Decides formulas of nonlinear real arithmetic, and keeps what it can from one check to the next.
///
/// A call that is misused returns an [`Error`] and changes nothing.
#[derive(Default)]
pub struct Solver {
    options: Options,
    pool: Pool,
    premises: Premises,
    /// How many of the premises are assertions. The rest are the last check's assumptions.
    asserted: usize,
    gaps: Gaps,
    scopes: Vec<Scope>,
    depth: usize,
    objectives: Objectives,
    kept: Kept,
    decider: Decider,
    answers: Answers,
    known_model: Option<KnownModel>,
    /// The result of the last check, until the assertions change.
    conclusion: Option<Conclusion>,
    /// The part of the next check's time limit that has gone into multiplying out its assertions.
    early_time: Duration,
    /// What that work has seen of the memory, so that growth in small parts adds up.
    early_memory: Option<Readings>,
    last_fault: Option<String>,
}

impl Solver {
    /// A solver with no terms and no assertions.
    pub fn new(options: Options) -> Self {
        Solver { options, ..Solver::default() }
    }

    /// The settings in force.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Changes the settings for the calls that follow.
    pub fn options_mut(&mut self) -> &mut Options {
        &mut self.options
    }

    /// Forgets everything but the options.
    pub fn reset(&mut self) {
        *self = Solver::new(self.options.clone());
    }

    pub(crate) fn pool(&self) -> &Pool {
        &self.pool
    }

    pub(crate) fn record_lemmas(&mut self, enabled: bool) {
        self.decider.search.record_lemmas(enabled);
    }

    /// The theory lemmas recorded since the last call.
    pub(crate) fn take_lemmas(&mut self) -> Vec<Lemma> {
        self.decider.search.take_lemmas()
    }

    /// The equational constraints that the last check designated, as text such as `x^2 + y^2 - 1 = 0`.
    ///
    /// They are equations of the simplified problem, or derived ones. A variable that `names` lacks is
    /// written `_0`, `_1` and so on.
    pub fn designated_ecs<'a>(&self, names: impl IntoIterator<Item = (&'a str, Term)>) -> Vec<String> {
        let named = |(name, term)| Some((self.real_variable(term)?, name));
        let names: Map<Var, &str> = names.into_iter().filter_map(named).collect();
        let name = |var: Var| names.get(&var).map_or_else(|| format!("_{}", var.0), |&name| name.to_owned());
        self.decider.search.designated().map(|poly| poly.to_text(name) + " = 0").collect()
    }

    /// The variable that a term is, if it is a declared real.
    fn real_variable(&self, term: Term) -> Option<Var> {
        let node = self.pool.node(self.resolve(term, Sort::Real, 0).ok()?);
        node.var.filter(|_| node.kind == Kind::Variable(Sort::Real))
    }

    /// What has been computed and what has been reused since the last [`reset`](Self::reset).
    pub fn statistics(&self) -> Statistics {
        let mut statistics = self.decider.search.statistics();
        statistics.merge(&self.decider.statistics);
        statistics.add("terms-held", self.pool.len() as u64);
        statistics.add("gates-held", self.decider.lowering.circuit().len() as u64);
        statistics
    }
}
