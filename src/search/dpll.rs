//! DPLL(T): the CDCL core driving the arithmetic layers.

use super::cdcl::{Answer, Cause, Conflict, Core, Reasoner, Step};
use super::consequence::{Consequence, Validity};
use super::lemmas::LemmaLog;
use super::worker::{Context, Progress, Worker};
use crate::Statistics;
use crate::algebra::real::Point;
use crate::algebra::{Poly, Relation};
use crate::arith::{Arith, ConstraintId, Effort, Literal, Verdict};
use crate::budget::{Budget, Budgeted};
use crate::formula::problem::{BoolVar, Lit, Outcome, Problem};

const RESTART_UNIT: u64 = 100;

/// Translates between the trail and the plugin.
#[derive(Default)]
struct Bridge {
    arith: Arith,
    /// Indexed by Boolean variable.
    constraints: Vec<Option<ConstraintId>>,
    /// Indexed by constraint.
    vars: Vec<Option<BoolVar>>,
    /// Indexed by literal. One that no clause contains never has to hold, so the plugin is spared it.
    relevant: Vec<bool>,
    /// Literals that became relevant when they were already on the trail.
    late: Vec<Lit>,
    /// How much of the trail has been asserted, and whether all of that was checked.
    head: usize,
    checked: bool,
    /// Whether decisions repeat an atom's last polarity instead of following the simplex.
    saved_phases: bool,
    sample: Point,
    lemmas: LemmaLog,
}

impl Bridge {
    fn link(&mut self, var: BoolVar, constraint: ConstraintId) {
        self.constraints.resize(self.constraints.len().max(var.index() + 1), None);
        self.vars.resize(self.vars.len().max(constraint.index() + 1), None);
        self.constraints[var.index()] = Some(constraint);
        self.vars[constraint.index()] = Some(var);
    }

    fn existing_lit(&self, literal: Literal) -> Option<Lit> {
        Some((*self.vars.get(literal.constraint().index())?)?.lit(literal.is_positive()))
    }

    fn lit(&mut self, literal: Literal, core: &mut Core) -> Lit {
        self.existing_lit(literal).unwrap_or_else(|| {
            let var = core.new_var();
            self.link(var, literal.constraint());
            if let Some(witness) = &mut core.witness {
                let (poly, relation) = self.arith.linear.meaning(literal.constraint().into());
                witness.set(var, Some(relation.holds(witness.sign(poly))));
            }
            var.lit(literal.is_positive())
        })
    }

    fn literal(&self, lit: Lit) -> Option<Literal> {
        Some((*self.constraints.get(lit.var().index())?)?.literal(lit.is_positive()))
    }

    fn is_relevant(&self, lit: Lit) -> bool {
        self.relevant.get(lit.index()) == Some(&true)
    }

    fn mark_relevant(&mut self, lits: &[Lit], core: &Core) {
        self.relevant.resize(2 * core.var_count(), false);
        for &lit in lits {
            if !std::mem::replace(&mut self.relevant[lit.index()], true) && core.value(lit) == Some(true) {
                self.late.push(lit);
            }
        }
    }

    fn assert(&mut self, lit: Lit) {
        if let Some(literal) = self.literal(lit).filter(|_| self.is_relevant(lit)) {
            self.arith.linear.assert(literal);
            self.checked = false;
        }
    }

    fn conflict(&mut self, literals: &[Literal]) -> Conflict {
        self.lemmas.record_literals(literals.iter().copied(), &self.arith);
        literals
            .iter()
            .map(|&literal| !self.existing_lit(literal).expect("a core holds asserted literals"))
            .collect()
    }

    fn final_check(&mut self, core: &mut Core, budget: &Budget) -> Budgeted<Step> {
        self.late.retain(|&lit| core.value(lit) == Some(true));
        self.late.clone().into_iter().for_each(|lit| self.assert(lit));
        Ok(match self.arith.check(Effort::Final, budget)? {
            Verdict::Sat(sample) => {
                self.sample = sample.0;
                Step::Satisfied
            }
            Verdict::Unsat(literals) => Step::Conflict(self.conflict(&literals)),
            Verdict::Lemmas(lemmas) => {
                for lemma in lemmas {
                    self.lemmas.record_literals(lemma.iter().map(|&literal| !literal), &self.arith);
                    let clause: Vec<Lit> = lemma.into_iter().map(|literal| self.lit(literal, core)).collect();
                    self.mark_relevant(&clause, core);
                    core.add_clause(clause, false);
                }
                Step::Continue
            }
            Verdict::Consistent | Verdict::Unknown(_) => unreachable!("a final check decides or refines"),
        })
    }
}

impl Reasoner for Bridge {
    fn validity(&self) -> Validity {
        Validity::Everywhere
    }

    fn propagate(&mut self, core: &mut Core, budget: &Budget) -> Budgeted<Option<Conflict>> {
        // The plugin's level zero stays empty, so that all of this problem can be popped.
        while self.arith.linear.level() <= core.level() {
            self.arith.linear.push();
        }
        budget.charge(5 * (core.literals().len() - self.head));
        for &lit in &core.literals()[self.head..] {
            self.assert(lit);
        }
        self.head = core.literals().len();
        for literal in self.arith.linear.take_implied() {
            if let Some(lit) = self.existing_lit(literal).filter(|&lit| core.value(lit).is_none()) {
                core.assign(lit, Cause::Reasoner);
            }
        }
        if !self.checked && self.head == core.literals().len() {
            if let Verdict::Unsat(literals) = self.arith.check(Effort::Partial, budget)? {
                return Ok(Some(self.conflict(&literals)));
            }
            self.checked = true;
        }
        Ok(None)
    }

    fn explain(&mut self, _core: &Core, lit: Lit) -> Vec<Lit> {
        let literal = self.literal(lit).expect("only constraints are implied");
        let reasons = self.arith.linear.explain(literal).expect("it was implied on an open level");
        self.lemmas.record_literals(reasons.iter().copied().chain([!literal]), &self.arith);
        reasons.into_iter().filter_map(|reason| self.existing_lit(reason)).collect()
    }

    fn decide(&mut self, core: &mut Core, budget: &Budget) -> Budgeted<Step> {
        let Some(mut lit) = core.next_candidate() else { return self.final_check(core, budget) };
        budget.charge(15);
        if let Some(literal) = self.literal(lit).filter(|_| !self.saved_phases) {
            lit = lit.var().lit(self.arith.linear.holds_now(literal.constraint()));
        }
        core.decide(lit);
        Ok(Step::Continue)
    }

    fn backtrack(&mut self, core: &mut Core, unchanged: usize) {
        self.head = self.head.min(unchanged);
        self.checked = false;
        self.arith.linear.pop_to(self.arith.linear.level().min(core.level() + 1));
    }
}

/// A solver for clauses over polynomial atoms, to which more can be added between runs.
pub(super) struct Dpll {
    core: Core,
    bridge: Bridge,
    original_count: usize,
}

impl Dpll {
    /// `arith` must have nothing asserted.
    pub(super) fn new(problem: &Problem, arith: Arith) -> Dpll {
        let core = Core::new(problem, RESTART_UNIT);
        let mut bridge = Bridge { arith, ..Bridge::default() };
        for (var, atom) in problem.atoms() {
            let constraint = bridge.arith.linear.register(atom.poly.clone(), atom.relation);
            bridge.link(var, constraint);
        }
        for lits in problem.clauses.iter().chain([&problem.assumptions]) {
            bridge.mark_relevant(lits, &core);
        }
        Dpll { core, bridge, original_count: problem.atoms.len() }
    }

    /// Leaves atoms false until a clause needs them, which suits one long clause of many.
    pub(super) fn with_saved_phases(mut self) -> Dpll {
        self.bridge.saved_phases = true;
        self
    }

    pub(super) fn new_lit(&mut self) -> Lit {
        self.core.new_var().lit(true)
    }

    /// The literal for `poly relation 0`.
    pub(super) fn atom(&mut self, poly: Poly, relation: Relation) -> Lit {
        let constraint = self.bridge.arith.linear.register(poly, relation);
        self.bridge.lit(constraint.into(), &mut self.core)
    }

    pub(super) fn is_true(&self, lit: Lit) -> bool {
        self.core.value(lit) == Some(true)
    }

    pub(super) fn add_clause(&mut self, clause: Vec<Lit>) {
        self.bridge.mark_relevant(&clause, &self.core);
        self.core.add_clause(clause, false);
    }

    pub(super) fn assume(&mut self, assumptions: Vec<Lit>) {
        self.core.assume(assumptions.clone(), &mut self.bridge);
        self.bridge.mark_relevant(&assumptions, &self.core);
    }

    /// `None` is a pause.
    pub(super) fn solve(
        &mut self,
        lemmas: &mut LemmaLog,
        pause_at: u64,
        budget: &Budget,
    ) -> Budgeted<Option<Outcome>> {
        std::mem::swap(&mut self.bridge.lemmas, lemmas);
        let answer = self.core.run(&mut self.bridge, pause_at, budget);
        std::mem::swap(&mut self.bridge.lemmas, lemmas);
        Ok(answer?.map(|answer| match answer {
            Answer::Unsat(core) => Outcome::Unsat(core),
            Answer::Sat => {
                Outcome::Sat(self.core.assignment(self.original_count, self.bridge.sample.clone()))
            }
        }))
    }

    pub(super) fn teach(&mut self, clause: &Consequence) {
        self.core.teach(clause);
    }
}

/// DPLL(T) on the thread's own plugin, which it borrows for each slice.
pub(super) struct DpllWorker(Dpll);

impl DpllWorker {
    pub(super) fn new(problem: &Problem, context: &mut Context) -> DpllWorker {
        let mut dpll = Dpll::new(problem, std::mem::take(&mut context.arith));
        std::mem::swap(&mut dpll.bridge.arith, &mut context.arith);
        DpllWorker(dpll)
    }
}

impl Worker for DpllWorker {
    fn run(&mut self, context: &mut Context, pause_at: u64, budget: &Budget) -> Budgeted<Progress> {
        std::mem::swap(&mut self.0.bridge.arith, &mut context.arith);
        let outcome = self.0.solve(&mut context.lemmas, pause_at, budget);
        std::mem::swap(&mut self.0.bridge.arith, &mut context.arith);
        Ok(outcome?.map_or(Progress::Paused, Progress::Done))
    }

    fn learned(&self) -> Vec<Consequence> {
        self.0.core.best_learned(self.0.original_count, &self.0.bridge)
    }

    fn teach(&mut self, clause: &Consequence) {
        self.0.teach(clause);
    }

    fn report(&self, statistics: &mut Statistics) {
        self.0.core.report(statistics);
    }
}
