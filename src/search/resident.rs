//! A DPLL(T) engine that stays from check to check, with its clauses, activities and simplex basis.
//!
//! It reads the clause form as it is, so all that it learns follows from the assertions. A clause that can
//! be retracted hangs on a selector, which is assumed while its segment stands. A learned clause names the
//! selectors that it rests on, and so falls silent with them.

use super::Search;
use super::dpll::{Dpll, Relevance};
use super::worker::Context;
use crate::arith::Arith;
use crate::budget::{Budget, Budgeted};
use crate::collections::StackMap;
use crate::formula::circuit::{Circuit, Gate};
use crate::formula::clauses::ClauseForm;
use crate::formula::evaluate::Valuation;
use crate::formula::origin::Origin;
use crate::formula::problem::{BoolVar, Lit, Outcome};
use crate::formula::propagation::Propagation;
use crate::formula::witness::Witness;
use crate::search::{Finding, Settings};

/// What retracted segments may leave behind before the engine is built anew, besides
/// [`WASTE_PER_SIZE`] for each literal and term in force.
const WASTE: usize = 5_000;
const WASTE_PER_SIZE: usize = 2;

/// What the engine reads.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub(crate) circuit: &'a Circuit,
    pub(crate) form: &'a ClauseForm,
    pub(crate) propagation: &'a Propagation,
    /// Whether a core must tell this origin from the others.
    pub(crate) is_tracked: &'a dyn Fn(Origin) -> bool,
    /// In tests, a model of the premises.
    pub(crate) witness: Option<&'a Witness>,
}

/// The state before a segment.
struct Mark {
    names: usize,
    selectors: usize,
    groups: usize,
    relevance: Relevance,
    depth: usize,
    /// The selector of the segment's scope, unless that is the outermost one.
    scope: Option<Lit>,
    /// Set if the scope holds nothing but this literal, on a linear atom.
    query: Option<Lit>,
}

pub(crate) struct Resident {
    dpll: Dpll,
    /// The literal for each gate in use.
    names: StackMap<BoolVar, Lit>,
    /// The selectors that are assumed, with the tracked premises that each stands for.
    selectors: StackMap<Lit, Origin>,
    marks: Vec<Mark>,
    /// The selectors that the last check refuted.
    refuted: Option<Vec<Lit>>,
    /// The literals of all clauses ever added.
    written: usize,
}

impl Default for Resident {
    fn default() -> Self {
        let (names, selectors, marks) = Default::default();
        let dpll = Dpll::empty(Arith::default());
        Resident { dpll, names, selectors, marks, refuted: None, written: 0 }
    }
}

impl Resident {
    fn catch_up(&mut self, source: &Source, budget: &Budget) -> Budgeted<()> {
        if self.written + self.dpll.var_count() > WASTE + (1 + WASTE_PER_SIZE) * source.form.size() {
            *self = Resident::default();
        }
        self.refuted = None;
        while self.marks.len() < source.form.segment_count() {
            let segment = self.marks.len();
            self.read_segment(segment, source, budget).inspect_err(|_| self.truncate(segment))?;
        }
        Ok(())
    }

    fn read_segment(&mut self, segment: usize, source: &Source, budget: &Budget) -> Budgeted<()> {
        let (depth, first_selector) = (source.form.depth_of(segment), self.selectors.len());
        let inherited = self.marks.last().filter(|mark| mark.depth == depth).and_then(|mark| mark.scope);
        let scope = inherited.or_else(|| (depth > 0).then(|| self.new_selector(Origin::NONE)));
        self.marks.push(Mark {
            names: self.names.len(),
            selectors: first_selector,
            groups: self.dpll.group_count(),
            relevance: self.dpll.relevance(),
            depth,
            scope,
            query: None,
        });
        let mut guards = StackMap::default();
        let mut add = |this: &mut Self, mut clause: Vec<Lit>, origin: Origin| {
            let tracked = (source.is_tracked)(origin)
                .then(|| *guards.entry(origin).or_insert_with(|| this.new_selector(origin)));
            clause.extend(tracked.or(scope).map(|guard| !guard));
            this.written += clause.len();
            this.dpll.add_clause(clause);
        };
        let (clauses, hulls) = (source.form.clauses_of(segment), source.propagation.hulls_of(segment));
        for (clause, origin) in clauses {
            budget.spend(10 * clause.len())?;
            let clause =
                clause.iter().map(|&lit| self.name(lit, source.circuit, budget)).collect::<Budgeted<_>>()?;
            add(self, clause, *origin);
        }
        for hull in hulls {
            let bound = self.dpll.atom(&hull.poly, hull.relation, budget)?;
            add(self, vec![bound], hull.origin);
        }
        if let ([(clause, _)], [], None, true) = (clauses, hulls, inherited, guards.is_empty())
            && let [lit] = clause[..]
            && matches!(source.circuit.gate(lit.var()), Gate::Atom(atom) if atom.poly.total_degree() == 1)
        {
            self.marks[segment].query = Some(self.name(lit, source.circuit, budget)?);
        }
        self.dpll.assume_also(self.selectors.keys().skip(first_selector).copied().collect());
        Ok(())
    }

    fn new_selector(&mut self, origin: Origin) -> Lit {
        let selector = self.dpll.new_lit();
        self.selectors.insert(selector, origin);
        selector
    }

    fn name(&mut self, lit: Lit, circuit: &Circuit, budget: &Budget) -> Budgeted<Lit> {
        let name = match (self.names.get(&lit.var()), circuit.gate(lit.var())) {
            (Some(&name), _) => name,
            (None, Gate::Atom(atom)) => self.dpll.atom(&atom.poly, atom.relation, budget)?,
            (None, _) => self.dpll.new_lit(),
        };
        self.names.insert(lit.var(), name);
        Ok(if lit.is_positive() { name } else { !name })
    }

    /// Retracts all but the first `count` segments.
    pub(crate) fn truncate(&mut self, count: usize) {
        let lesson = self.lesson().filter(|_| count + 1 == self.marks.len());
        let Some(mark) = self.marks.drain(count.min(self.marks.len())..).next() else { return };
        // Nothing but a new engine takes back clauses without a new selector.
        if mark.scope.is_none_or(|scope| self.selectors.get_index_of(&scope) < Some(mark.selectors)) {
            *self = Resident::default();
            return;
        }
        self.refuted = None;
        self.names.truncate(mark.names);
        self.selectors.truncate(mark.selectors);
        self.dpll.retract(mark.groups, mark.relevance);
        if let Some(clause) = lesson {
            self.written += clause.len();
            self.dpll.add_clause(clause);
        }
    }

    /// A clause that denies the refuted query without naming its selector. In an unrolling, the next
    /// query often follows from this in one step.
    fn lesson(&self) -> Option<Vec<Lit>> {
        let (mark, refuted) = (self.marks.last()?, self.refuted.as_ref()?);
        let others = refuted.iter().copied().filter(|&selector| Some(selector) != mark.scope);
        Some(others.chain([mark.query?]).map(|lit| !lit).collect())
    }

    fn show_witness(&mut self, whole: Option<&Witness>) {
        let witness = whole.map(|whole| {
            let mut witness = Witness::at(whole.reals.clone());
            self.names.iter().for_each(|(gate, name)| witness.set(name.var(), whole.truth(gate.lit(true))));
            self.selectors.keys().for_each(|selector| witness.set(selector.var(), Some(true)));
            witness
        });
        self.dpll.show_witness(witness);
    }

    fn run(
        &mut self,
        context: &mut Context,
        pause_at: u64,
        budget: &Budget,
    ) -> Budgeted<Option<Finding<Valuation, Vec<Origin>>>> {
        Ok(self.dpll.solve_in(context, pause_at, budget)?.map(|outcome| match outcome {
            Outcome::Unsat(selectors) => {
                let origins = selectors.iter().map(|selector| self.selectors[selector]).collect();
                self.refuted = Some(selectors);
                Finding::Unsat(origins)
            }
            Outcome::Sat(assignment) => {
                budget.charge(2 * self.names.len());
                let gates = self.names.iter().filter(|(_, name)| self.dpll.is_true(**name));
                Finding::Sat(Valuation {
                    reals: assignment.reals,
                    gates: gates.map(|entry| *entry.0).collect(),
                })
            }
        }))
    }
}

impl Search {
    /// Lets `resident` read what is new, and search for about `steps`. A refutation gives the origins of
    /// the tracked premises that it used, and takes the others for granted.
    pub(crate) fn resume(
        &mut self,
        resident: &mut Resident,
        source: &Source,
        steps: u64,
        settings: &Settings,
        budget: &Budget,
    ) -> Budgeted<Option<Finding<Valuation, Vec<Origin>>>> {
        self.configure(settings);
        resident.catch_up(source, budget)?;
        resident.show_witness(source.witness);
        let pause_at = budget.spent().saturating_add(steps);
        let finding =
            budget.attempt(steps.saturating_mul(2), || resident.run(&mut self.context, pause_at, budget));
        resident.dpll.drain_counters(&mut self.statistics);
        Ok(finding?.flatten())
    }
}
