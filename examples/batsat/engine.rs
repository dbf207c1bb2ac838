//! DPLL(T): `batsat` chooses which constraints hold, and the plugin says whether they can.

use std::collections::HashMap;

use batsat::{BasicSolver, Lit, SolverInterface, TheoryArg, Var, lbool};
use eqcad::Relation;
use eqcad::theory::{ConstraintId, Effort, Error, Literal, Polynomial, Theory, Variable, Verdict};

#[derive(Default)]
pub struct Engine {
    sat: BasicSolver,
    bridge: Bridge,
}

impl Engine {
    pub fn new_real(&mut self) -> Variable {
        self.bridge.theory.new_variable()
    }

    pub fn new_boolean(&mut self) -> Lit {
        Lit::new(self.sat.new_var_default(), true)
    }

    /// The literal that stands for `polynomial relation 0`.
    pub fn atom(&mut self, polynomial: &Polynomial, relation: Relation) -> Result<Lit, Error> {
        let constraint = self.bridge.theory.register(polynomial, relation)?;
        Ok(self.lit_for(constraint.into()))
    }

    /// A new literal that holds just when all of `conjuncts` do.
    pub fn and(&mut self, conjuncts: &[Lit]) -> Lit {
        let all = self.new_boolean();
        conjuncts.iter().for_each(|&conjunct| self.add_clause(vec![!all, conjunct]));
        self.add_clause(conjuncts.iter().map(|&conjunct| !conjunct).chain([all]).collect());
        all
    }

    pub fn add_clause(&mut self, mut clause: Vec<Lit>) {
        self.sat.add_clause_reuse(&mut clause);
    }

    pub fn check(&mut self) -> &'static str {
        while self.sat.solve_limited_th(&mut self.bridge, &[]) != lbool::FALSE {
            match self.bridge.final_verdict.take() {
                Some(Verdict::Sat(_)) => return "sat",
                // batsat takes new clauses reliably only between searches.
                Some(Verdict::Lemmas(lemmas)) => lemmas.iter().for_each(|lemma| self.add_lemma(lemma)),
                _ => return "unknown",
            }
        }
        "unsat"
    }

    fn add_lemma(&mut self, lemma: &[Literal]) {
        let clause = lemma.iter().map(|&literal| self.lit_for(literal)).collect();
        self.add_clause(clause);
    }

    /// Gives the constraint a Boolean variable if it has none yet.
    fn lit_for(&mut self, literal: Literal) -> Lit {
        let var = *self.bridge.vars.entry(literal.constraint()).or_insert_with(|| self.sat.new_var_default());
        self.bridge.constraints.insert(var, literal.constraint());
        Lit::new(var, literal.is_positive())
    }
}

/// Keeps the plugin's levels and literals in step with batsat's trail.
#[derive(Default)]
struct Bridge {
    theory: Theory,
    vars: HashMap<ConstraintId, Var>,
    constraints: HashMap<Var, ConstraintId>,
    /// How much of the trail the plugin has seen: now, and when each open level began.
    seen: usize,
    seen_before: Vec<usize>,
    final_verdict: Option<Verdict>,
    explanation: Vec<Lit>,
}

impl Bridge {
    fn to_sat(&self, literal: Literal) -> Option<Lit> {
        Some(Lit::new(*self.vars.get(&literal.constraint())?, literal.is_positive()))
    }

    fn to_theory(&self, lit: Lit) -> Option<Literal> {
        Some(self.constraints.get(&lit.var())?.literal(lit.sign()))
    }

    fn check(&mut self, effort: Effort, sat: &mut TheoryArg) -> Verdict {
        for &lit in &sat.model()[self.seen..] {
            if let Some(literal) = self.to_theory(lit) {
                self.theory.assert(literal).expect("the constraint came from this theory");
            }
        }
        self.seen = sat.model().len();
        match self.theory.check(effort) {
            // batsat mishandles a conflict of one literal, so that goes in as a lemma.
            Verdict::Unsat(core) if core.len() == 1 => Verdict::Lemmas(vec![vec![!core[0]]]),
            Verdict::Unsat(core) => {
                let clause: Vec<Lit> = core.iter().filter_map(|&literal| self.to_sat(!literal)).collect();
                sat.raise_conflict(&clause, effort != Effort::Partial);
                Verdict::Unsat(core)
            }
            verdict => verdict,
        }
    }
}

impl batsat::Theory for Bridge {
    fn create_level(&mut self) {
        self.seen_before.push(self.seen);
        self.theory.push();
    }

    fn pop_levels(&mut self, count: usize) {
        self.theory.pop(count).expect("batsat pops only levels that it created");
        self.seen = self.seen_before.drain(self.theory.level()..).next().unwrap_or(self.seen);
    }

    fn n_levels(&self) -> usize {
        self.theory.level()
    }

    fn partial_check(&mut self, sat: &mut TheoryArg) {
        if let Verdict::Consistent = self.check(Effort::Partial, sat) {
            for lit in self.theory.take_implied().into_iter().filter_map(|literal| self.to_sat(literal)) {
                sat.propagate(lit);
            }
        }
    }

    fn final_check(&mut self, sat: &mut TheoryArg) {
        self.final_verdict = Some(self.check(Effort::Final, sat));
    }

    fn explain_propagation(&mut self, lit: Lit) -> &[Lit] {
        let reasons = self.to_theory(lit).and_then(|literal| self.theory.explain(literal).ok());
        let reasons = reasons.expect("batsat asks only about literals that the plugin implied");
        self.explanation = reasons.into_iter().filter_map(|reason| self.to_sat(reason)).collect();
        &self.explanation
    }
}
