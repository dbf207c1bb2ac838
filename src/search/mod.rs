//! The engines that decide clauses over polynomial atoms, and the schedule that shares time between them.

mod algebra;
mod bits;
mod boxes;
mod cdcl;
mod consequence;
mod cubes;
mod derivation;
mod dpll;
mod finders;
mod implicant;
mod incremental;
mod lemmas;
mod mcsat;
mod parts;
mod plan;
mod queries;
mod race;
mod recall;
mod record;
mod resident;
mod residues;
mod schedule;
mod squares;
mod task;
#[cfg(test)]
mod tests;
mod threads;
mod traced;
mod unsolved;
mod worker;
mod written;

pub(crate) use self::cdcl::Support;
use self::consequence::Consequence;
pub(crate) use self::cubes::{Conquest, Cube, Cubes, Split, Tree, propose_split};
pub(crate) use self::derivation::{Claim, Derivation};
pub(crate) use self::implicant::{Implicant, Implicants, Next};
pub(crate) use self::lemmas::Lemma;
pub(crate) use self::queries::Queries;
use self::recall::Learned;
use self::record::Record;
pub(crate) use self::resident::{Pace, Residents, Source};
use self::schedule::{Interlude, Schedule};
pub(crate) use self::task::{Blame, Finding, Task};
pub(crate) use self::threads::new_thread;
pub(crate) use self::traced::TracedSearch;
use self::worker::Context;
use self::written::Author;
use crate::Statistics;
use crate::algebra::Poly;
use crate::arith::{Equations, Method};
use crate::budget::{Budget, Budgeted};
use crate::formula::problem::{Outcome, Problem};
use crate::formula::simplify::FactorCache;
use crate::tuning::search::SPARE_CONSTRAINTS;

/// The method that decides a check.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Shares time between the other engines and the model finders.
    #[default]
    Auto,
    /// DPLL(T) over the theory plugin, which ends in cylindrical coverings.
    Covering,
    /// Model-constructing search, with conflicts explained by single cells.
    Mcsat,
    /// DPLL(T) over a lazily lifted cylindrical algebraic decomposition.
    Cad,
}

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub(crate) engine: Engine,
    pub(crate) threads: usize,
    pub(crate) use_ecs: bool,
    pub(crate) preprocess: bool,
    /// Whether a model may have values whose exact form is out of reach.
    pub(crate) encloses: bool,
}

/// What outlives a check: the arithmetic layers with their store, learned clauses, and the counters.
#[derive(Default)]
pub(crate) struct Search {
    context: Context,
    factors: FactorCache,
    learned: Learned,
    record: Record,
    pub(crate) pace: Pace,
    author: Author,
    statistics: Statistics,
}

impl Search {
    /// Decides `problem`. `learned` is taught to the workers, and replaced by what is worth keeping.
    fn solve(
        &mut self,
        problem: &Problem,
        learned: &mut Vec<Consequence>,
        settings: &Settings,
        interlude: Interlude,
        budget: &Budget,
    ) -> Budgeted<Outcome> {
        self.prepare(problem, settings);
        let mut schedule = Schedule::new(problem, plan::plan(problem, settings), std::mem::take(learned));
        let start = budget.spent();
        // Lemmas are recorded as claims about the reals.
        let records = self.context.lemmas.enabled;
        self.context.lemmas.enabled &= problem.integers.is_empty();
        let outcome = self.run(&mut schedule, settings, interlude, budget);
        self.context.lemmas.enabled = records;
        if let Some(method) = schedule.winner {
            self.record.note_win(method, budget.spent() - start);
        }
        *learned = schedule.finish(&mut self.statistics);
        outcome
    }

    fn run(
        &mut self,
        schedule: &mut Schedule,
        settings: &Settings,
        interlude: Interlude,
        budget: &Budget,
    ) -> Budgeted<Outcome> {
        if let Some(favourite) = self.record.favourite.filter(|_| settings.threads <= 1)
            && let Some(outcome) = schedule.lead_with(favourite, &mut self.context, budget)?
        {
            return Ok(outcome);
        }
        match settings.threads {
            ..=1 => schedule.run_with(&mut self.context, None, interlude, budget),
            _ => race::race(schedule, settings, &mut self.context, interlude, budget),
        }
    }

    /// Empties the caches, to make room after the memory limit was reached.
    pub(crate) fn release(&mut self) {
        self.context.arith.reset();
        self.context.arith.exact.release();
    }

    /// The equational constraints that the first thread has used since `clear_designated`.
    pub(crate) fn designated(&self) -> impl Iterator<Item = &Poly> {
        self.context.arith.exact.store.designated().iter().map(|poly| &**poly)
    }

    pub(crate) fn clear_designated(&mut self) {
        self.context.arith.exact.store.clear_designated();
    }

    fn prepare(&mut self, problem: &Problem, settings: &Settings) {
        let arith = &mut self.context.arith;
        arith.trim();
        if arith.linear.constraint_count() > 2 * problem.atoms().count() + SPARE_CONSTRAINTS {
            arith.reset();
        }
        arith.linear.pop_to(0);
        self.configure(settings);
    }

    fn configure(&mut self, settings: &Settings) {
        let exact = &mut self.context.arith.exact;
        exact.method = if settings.engine == Engine::Cad { Method::Decomposition } else { Method::Covering };
        exact.ignore_ecs = !settings.use_ecs;
        exact.equations.threads = settings.threads;
    }

    /// The algebra of equations, with the bases that earlier checks left.
    pub(crate) fn equations(&mut self, settings: &Settings) -> &mut Equations {
        self.configure(settings);
        &mut self.context.arith.exact.equations
    }

    pub(crate) fn record_lemmas(&mut self, enabled: bool) {
        self.context.lemmas.enabled = enabled;
    }

    pub(crate) fn records_lemmas(&self) -> bool {
        self.context.lemmas.enabled
    }

    /// The theory lemmas recorded since the last call.
    pub(crate) fn take_lemmas(&mut self) -> Vec<Lemma> {
        std::mem::take(&mut self.context.lemmas.lemmas)
    }

    pub(crate) fn statistics(&self) -> Statistics {
        let mut statistics = self.context.arith.statistics();
        statistics.merge(&self.statistics);
        statistics
    }
}
