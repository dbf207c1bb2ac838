//! Simplifies clauses before the search, and extends the search's models back to the original clauses.
//!
//! Each clause that a pass makes *follows* from its origin, once a made-up Boolean is read as the formula
//! that it names and the integers are whole. No pass adds a clause that merely keeps satisfiability. So a
//! refutation of the result refutes its origins, and what the search learns stays true for as long as they are
//! asserted.

mod bounds;
mod chains;
mod combinations;
mod components;
mod database;
mod equations;
mod factors;
mod restore;
mod tighten;
mod unconstrained;
mod values;

use smallvec::smallvec;

use self::bounds::Bounds;
pub(crate) use self::components::Component;
use self::database::{Database, SubjectId, Topic};
pub(crate) use self::factors::FactorCache;
use self::restore::Step;
use super::circuit::Circuit;
use super::clauses::Clause;
use super::evaluate::Valuation;
use super::integers::Integers;
use super::origin::{Origin, Origins};
use super::problem::Assignment;
use super::propagation::{Hull, Propagation};
use crate::Statistics;
use crate::algebra::real::Point;
use crate::algebra::{Poly, Signs};
use crate::budget::{Budget, Budgeted};
use crate::collections::Set;
use crate::tuning::formula::simplify::{MAX_ROUNDS, STEPS, STEPS_PER_READING_STEP};

pub(crate) struct Simplifier<'a> {
    database: Database,
    integers: Integers,
    /// As of the start of the round. The clauses still imply them for each variable that is left.
    bounds: Bounds,
    steps: Vec<Step>,
    /// The equations that Gaussian elimination last worked on.
    combined: Vec<SubjectId>,
    statistics: Statistics,
    budget: &'a Budget,
    /// The step count at which the passes stop.
    last_step: u64,
}

fn add_hulls<'a>(
    database: &mut Database,
    hulls: impl Iterator<Item = &'a Hull>,
    budget: &Budget,
) -> Budgeted<()> {
    for hull in hulls {
        budget.spend(30)?;
        let bound = database.literal(hull.poly.clone(), hull.relation.into());
        database.add_clause(smallvec![bound], hull.origin);
    }
    database.propagate(budget)
}

impl<'a> Simplifier<'a> {
    /// Reads clauses and the hulls that they imply, and propagates the units.
    pub(crate) fn new(
        circuit: &Circuit,
        clauses: &[(Clause, Origin)],
        propagation: &Propagation,
        budget: &'a Budget,
    ) -> Budgeted<Self> {
        let start = budget.spent();
        let mut database = Database::new(circuit, clauses, propagation.origins().clone(), budget)?;
        // A hull helps the simplex. On a factor of a product it only gives the other engines more atoms.
        let factors =
            if propagation.hulls().is_empty() { Set::default() } else { database.factors(budget)? };
        let hulls = propagation.hulls().iter().filter(|hull| !factors.contains(&hull.poly.vars()[0]));
        add_hulls(&mut database, hulls, budget)?;
        let last_step = budget.spent() + STEPS + STEPS_PER_READING_STEP * (budget.spent() - start);
        let (bounds, steps, combined, statistics) = Default::default();
        Ok(Simplifier {
            database,
            integers: circuit.integers.clone(),
            bounds,
            steps,
            combined,
            statistics,
            budget,
            last_step,
        })
    }

    /// Runs the passes until they change nothing or have had their share of the budget.
    pub(crate) fn run(&mut self, cache: &mut FactorCache, use_ecs: bool) -> Budgeted<()> {
        self.tighten()?;
        for _ in 0..MAX_ROUNDS {
            let changes = self.database.changes;
            self.pass(Self::apply_bounds)?;
            self.pass(Self::substitute_values)?;
            if use_ecs && self.may_continue() {
                // It reads no bounds, so it saves the cost of a pass.
                self.combine_equations()?;
                self.database.propagate(self.budget)?;
            }
            self.pass(Self::solve_equations)?;
            self.pass(|simplifier| simplifier.split_products(cache))?;
            self.pass(Self::remove_pure_booleans)?;
            self.pass(Self::remove_unconstrained_reals)?;
            self.pass(Self::shorten_chains)?;
            self.tighten()?;
            if self.database.changes == changes {
                break;
            }
        }
        Ok(())
    }

    /// Runs only the pass that settles atoms by the bounds, which changes no polynomial.
    pub(crate) fn run_bounds(&mut self) -> Budgeted<()> {
        self.pass(Self::apply_bounds)
    }

    /// Adds the hulls that were left out too.
    pub(crate) fn add_all_hulls(&mut self, propagation: &Propagation) -> Budgeted<()> {
        add_hulls(&mut self.database, propagation.hulls().iter(), self.budget)
    }

    pub(crate) fn highest_degree(&self) -> u32 {
        let polys = self.database.ids().filter_map(|id| self.database.live_poly(id));
        polys.map(|poly| poly.total_degree()).max().unwrap_or(0)
    }

    fn pass(&mut self, pass: impl FnOnce(&mut Self) -> Budgeted<()>) -> Budgeted<()> {
        if self.may_continue() {
            self.budget.spend(3 * self.database.subjects.len())?;
            self.bounds = Bounds::of(&self.database);
            pass(self)?;
        }
        self.database.propagate(self.budget)
    }

    fn may_continue(&self) -> bool {
        self.database.refutation.is_none() && self.budget.spent() < self.last_step
    }

    /// The signs that the bounds and the unit clauses leave to `poly`, and why.
    fn known_signs(&mut self, poly: &Poly) -> (Signs, Origin) {
        let (signs, reason) = self.bounds.signs_of(poly, &mut self.database.origins);
        let unit = self.database.find(poly).map(|id| self.database.subject(id));
        match unit.filter(|unit| !signs.implies(unit.allowed)) {
            Some(&database::Subject { allowed, origin, .. }) => {
                (signs & allowed, self.database.origins.join(reason, origin))
            }
            None => (signs, reason),
        }
    }

    pub(crate) fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    pub(crate) fn origins(&self) -> &Origins {
        &self.database.origins
    }

    /// The origin of the empty clause, if it has been derived.
    pub(crate) fn refutation(&self) -> Option<Origin> {
        self.database.refutation
    }

    /// What is left to solve, smallest first. There must be no refutation.
    pub(crate) fn components(&mut self) -> Budgeted<Vec<Component>> {
        components::split(&mut self.database, &self.integers, self.budget)
    }

    /// Joins a model of each component into one of the original clauses.
    pub(crate) fn restore(&self, solved: &[(Component, Assignment)]) -> Budgeted<Valuation> {
        let subjects = &self.database.subjects;
        let mut truths: Vec<bool> =
            subjects.iter().map(|subject| subject.allowed == Signs::POSITIVE).collect();
        let mut reals = Point::default();
        for (component, assignment) in solved {
            for (subject, &truth) in component.subjects.iter().zip(&assignment.bools) {
                truths[subject.index()] = truth;
            }
            component.copy_reals(&assignment.reals, &mut reals);
        }
        for step in self.steps.iter().rev() {
            step.undo(&mut reals, &mut truths, self.budget)?;
        }
        let gates = subjects.iter().zip(truths).filter_map(|(subject, truth)| match subject.topic {
            Topic::Gate(gate) if truth => Some(gate),
            _ => None,
        });
        Ok(Valuation { reals, gates: gates.collect() })
    }
}
