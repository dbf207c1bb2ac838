//! Keeps the partial model and the trail consistent, and explains the conflicts between them.

use std::collections::VecDeque;

use super::Strategy;
use super::atoms::{Atoms, GroupId, Meaning};
use super::feasible::Feasible;
use super::substitution::Substitution;
use crate::Reason;
use crate::algebra::real::{Point, Real};
use crate::algebra::{Relation, Sign, Var};
use crate::budget::{Budget, Budgeted};
use crate::cad::cut::Span;
use crate::cad::order::variable_order;
use crate::cad::single_cell::SingleCell;
use crate::cad::{Constraint, Store};
use crate::formula::problem::{BoolVar, Lit, Problem};
use crate::search::cdcl::{Cause, Conflict, Core, Reasoner, Step};
use crate::search::lemmas::LemmaLog;
use crate::search::worker::Context;

/// The steps that a dynamic order first allows one explanation.
const FIRST_PATIENCE: u64 = 200_000;
/// Enough activity to put a variable ahead of all others.
const EVASION_BUMP: f64 = 1000.0;

pub(super) struct Model {
    pub(super) strategy: Strategy,
    use_ecs: bool,
    /// Whether boundaries may be skipped. What is learned then holds only almost everywhere.
    pub(super) full_dimensional: bool,
    pub(super) store: Store,
    pub(super) atoms: Atoms,
    original_count: usize,
    pub(super) feasible: Feasible,
    pub(super) values: Point,
    /// The value that each variable had last.
    pub(super) previous: Point,
    pub(super) order: Vec<Var>,
    pub(super) assigned: Vec<Var>,
    /// Variables that may have a single value left.
    pub(super) forced: Vec<Var>,
    /// Indexed by real variable: its place in the queue, its level, and when its value last changed.
    pub(super) proxies: Vec<BoolVar>,
    levels: Vec<u32>,
    changed_at: Vec<u64>,
    clock: u64,
    patience: u64,
    /// How much of the trail has been read.
    head: usize,
    /// True literals that have one variable without a value.
    pending: VecDeque<Lit>,
    pub(super) lemmas: LemmaLog,
    pub(super) substitutions: u64,
    pub(super) cells: u64,
    pub(super) evasions: u64,
}

impl Model {
    pub(super) fn new(
        problem: &Problem,
        strategy: Strategy,
        context: &mut Context,
        core: &mut Core,
    ) -> Model {
        let (mut atoms, values) = (Atoms::new(problem.real_count), Point::default());
        let store = context.theory.store_mut();
        for (var, atom) in problem.atoms() {
            let poly = store.intern(atom.poly.clone()).expect("atoms are not constant");
            atoms.literal(Constraint::new(poly, atom.relation), store, &values, || var);
        }
        let mut order = variable_order(problem.atoms().map(|(_, atom)| &atom.poly), strategy.order);
        if strategy.reversed {
            order.reverse();
        }
        let mut proxies = vec![BoolVar(0); problem.real_count];
        for (position, &var) in order.iter().enumerate() {
            let proxy = core.new_var();
            atoms.define(proxy, Meaning::Real(var));
            core.bump(proxy, 1.0 - position as f64 / order.len() as f64);
            proxies[var.index()] = proxy;
        }
        Model {
            strategy,
            use_ecs: context.use_ecs,
            full_dimensional: problem.is_full_dimensional(),
            store: Store::default(),
            atoms,
            original_count: problem.atoms.len(),
            feasible: Feasible::new(problem.real_count),
            values,
            previous: problem.hint.reals.clone(),
            order,
            assigned: Vec::new(),
            forced: Vec::new(),
            proxies,
            levels: vec![0; problem.real_count],
            changed_at: vec![0; problem.real_count],
            clock: 0,
            patience: if strategy.dynamic { FIRST_PATIENCE } else { u64::MAX },
            head: 0,
            pending: VecDeque::new(),
            lemmas: context.lemmas.sibling(),
            substitutions: 0,
            cells: 0,
            evasions: 0,
        }
    }

    /// Opens a level on which `var` has `value`, and evaluates the atoms that this completes.
    pub(super) fn assign(&mut self, var: Var, value: Real, core: &mut Core, budget: &Budget) -> Budgeted<()> {
        core.open_level();
        if self.previous.get(var) != Some(&value) {
            self.clock += 1;
            self.changed_at[var.index()] = self.clock;
            self.previous.set(var, value.clone());
        }
        self.values.set(var, value);
        self.levels[var.index()] = core.level() as u32;
        self.assigned.push(var);
        let count = self.atoms.occurrences[var.index()].len();
        budget.charge(10 + 2 * count);
        for &group in &self.atoms.occurrences[var.index()] {
            self.atoms.groups[group].unassigned -= 1;
        }
        for index in 0..count {
            let id = self.atoms.occurrences[var.index()][index];
            let group = &self.atoms.groups[id];
            match group.unassigned {
                0 => self.evaluate(id, var, core, budget)?,
                1 => self.pending.extend(group.atoms.iter().filter_map(|&atom| core.true_literal(atom))),
                _ => {}
            }
        }
        Ok(())
    }

    /// Gives the unassigned atoms of a group their truth; `last` is its latest variable. An atom on a
    /// root in another variable stays a plain Boolean while this order lasts.
    fn evaluate(&mut self, group: GroupId, last: Var, core: &mut Core, budget: &Budget) -> Budgeted<()> {
        for index in 0..self.atoms.groups[group].atoms.len() {
            let var = self.atoms.groups[group].atoms[index];
            let (Meaning::Atom(atom, _), None) = (self.atoms.meaning(var), core.true_literal(var)) else {
                continue;
            };
            let truth = match (atom.root, self.values.get(last)) {
                (None, _) => atom.relation.holds(self.sign(group, budget)?),
                (Some(root), Some(value)) if root.var == last => {
                    atom.holds_at(&*self.store.fibre(atom.poly, last, &self.values, budget)?, value)
                }
                _ => continue,
            };
            core.assign_evaluated(var.lit(truth), self.levels[last.index()] as usize);
        }
        Ok(())
    }

    fn sign(&mut self, group: GroupId, budget: &Budget) -> Budgeted<Sign> {
        let group = &mut self.atoms.groups[group];
        budget.charge(2);
        let current =
            |&(_, time): &(Sign, u64)| group.vars.iter().all(|var| self.changed_at[var.index()] <= time);
        if let Some((sign, _)) = group.sign.filter(current) {
            return Ok(sign);
        }
        let sign = self.store.sign(group.poly, &self.values, budget)?;
        group.sign = Some((sign, self.clock));
        Ok(sign)
    }

    /// What `lit` asks of a variable's value. Leaving out boundaries spares all irrational samples.
    fn restriction(&self, lit: Lit) -> Option<(Constraint, GroupId)> {
        let (mut constraint, group) = self.atoms.constraint(lit)?;
        constraint.relation = match constraint.relation {
            Relation::Le if self.full_dimensional => Relation::Lt,
            Relation::Ge if self.full_dimensional => Relation::Gt,
            other => other,
        };
        Some((constraint, group))
    }

    /// The variable that `lit` constrains under the current values, and the values that it allows.
    pub(super) fn solutions(&mut self, lit: Lit, budget: &Budget) -> Budgeted<Option<(Var, Vec<Span>)>> {
        let Some((constraint, group)) = self.restriction(lit) else { return Ok(None) };
        let last = self.atoms.groups[group].last_var(&self.values);
        let Some(var) = last.filter(|&var| constraint.root.is_none_or(|root| root.var == var)) else {
            return Ok(None);
        };
        let fibre = self.store.fibre(constraint.poly, var, &self.values, budget)?;
        budget.charge(20 + 15 * fibre.roots.len());
        Ok(Some((var, constraint.solutions(&fibre))))
    }

    /// The signs that `lit` allows its polynomial, as a bit set.
    fn allowed_signs(&self, lit: Lit) -> u8 {
        let Some((Constraint { relation, root: None, .. }, _)) = self.atoms.constraint(lit) else {
            return 0b111;
        };
        let signs = [Sign::Negative, Sign::Zero, Sign::Positive];
        signs.into_iter().filter(|&sign| relation.holds(sign)).map(|sign| 1 << sign as u8).sum()
    }

    /// A polynomial has exactly one sign, whatever the values.
    fn propagate_trichotomy(&self, group: GroupId, core: &mut Core) -> Option<Conflict> {
        let atoms = &self.atoms.groups[group].atoms;
        let known = atoms.iter().filter_map(|&atom| core.true_literal(atom));
        let allowed = known.clone().fold(0b111, |allowed, lit| allowed & self.allowed_signs(lit));
        if allowed == 0 {
            return Some(self.narrowest(known.collect(), 0b111).into_iter().map(|lit| !lit).collect());
        }
        for lit in atoms.iter().flat_map(|atom| [atom.lit(true), atom.lit(false)]) {
            if core.value(lit).is_none() && allowed & self.allowed_signs(lit) == 0 {
                core.assign(!lit, Cause::Reasoner);
            }
        }
        None
    }

    /// The literals that it takes to rule out all of `signs`.
    fn narrowest(&self, mut literals: Vec<Lit>, mut signs: u8) -> Vec<Lit> {
        literals.sort_by_key(|&lit| (self.allowed_signs(lit) & signs).count_ones());
        literals.retain(|&lit| {
            let before = signs;
            signs &= self.allowed_signs(lit);
            signs != before
        });
        literals
    }

    /// The lemma for `lit`, whose `solutions` for `var` are all excluded.
    fn explain_conflict(
        &mut self,
        lit: Lit,
        var: Var,
        solutions: Vec<Span>,
        core: &mut Core,
        budget: &Budget,
    ) -> Budgeted<Conflict> {
        let constraint = |lit| self.restriction(lit).expect("only atoms restrict a variable").0;
        let cost = |lit| {
            let constraint = constraint(lit);
            let (degree, total, terms) = self.store.cost(constraint.poly, var);
            (degree, !constraint.is_equation(), total, terms)
        };
        let mut literals = self.feasible.excluders(var, solutions, cost);
        literals.push(lit);
        let conflict: Vec<Constraint> = literals.iter().map(|&lit| constraint(lit)).collect();
        let Some(conditions) = budget.slice(self.patience, || self.generalise(&conflict, var, budget))?
        else {
            return Err(self.evade(var, core));
        };
        self.lemmas.record_constraints(conflict.iter().chain(&conditions), &self.store);
        for condition in conditions {
            let (lit, group) = self.atoms.literal(condition, &self.store, &self.values, || core.new_var());
            let last =
                self.atoms.groups[group].vars.iter().copied().max_by_key(|var| self.levels[var.index()]);
            self.evaluate(group, last.expect("atoms have variables"), core, budget)?;
            assert_eq!(core.value(lit), Some(true), "an explanation holds at its sample");
            literals.push(lit);
        }
        Ok(literals.into_iter().map(|lit| !lit).collect())
    }

    /// Abandons an explanation that costs too much, and restarts with `var` early in the order, where
    /// it need not be projected.
    fn evade(&mut self, var: Var, core: &mut Core) -> Reason {
        self.patience = self.patience.saturating_add(self.patience / 8);
        core.bump(self.proxies[var.index()], EVASION_BUMP);

        self.evasions += 1;
        Reason::Steps
    }

    fn generalise(
        &mut self,
        conflict: &[Constraint],
        var: Var,
        budget: &Budget,
    ) -> Budgeted<Vec<Constraint>> {
        if self.strategy.substitute
            && let Some(conditions) =
                Substitution::explain(&mut self.store, conflict, var, &self.values, budget)?
        {
            self.substitutions += 1;
            return Ok(conditions);
        }
        self.cells += 1;
        let (store, sample, rank) = (&mut self.store, &mut self.values, &self.levels);
        SingleCell { store, sample, rank, use_ecs: self.use_ecs, budget }.explain(conflict, var)
    }
}

impl Reasoner for Model {
    fn propagate(&mut self, core: &mut Core, budget: &Budget) -> Budgeted<Option<Conflict>> {
        while let Some(&lit) = core.literals().get(self.head) {
            self.head += 1;
            let Meaning::Atom(_, id) = self.atoms.meaning(lit.var()) else { continue };
            let group = &self.atoms.groups[id];
            if group.unassigned == 1 {
                self.pending.push_back(lit);
            }
            if group.unassigned > 0
                && group.atoms.len() > 1
                && let Some(conflict) = self.propagate_trichotomy(id, core)
            {
                return Ok(Some(conflict));
            }
        }
        // A literal leaves the queue only once it is dealt with, since the budget may interrupt.
        while let Some(&lit) = self.pending.front() {
            if let Some((var, solutions)) = self.solutions(lit, budget)? {
                if let Err(solutions) = self.feasible.restrict(var, lit, solutions, core.level()) {
                    return self.explain_conflict(lit, var, solutions, core, budget).map(Some);
                }
                if self.strategy.dynamic && self.feasible.is_forced(var) {
                    self.forced.push(var);
                }
            }
            self.pending.pop_front();
        }
        Ok(None)
    }

    fn explain(&mut self, core: &Core, lit: Lit) -> Vec<Lit> {
        let (_, group) = self.atoms.constraint(lit).expect("only atoms are propagated");
        let known = self.atoms.groups[group].atoms.iter().filter_map(|&atom| core.true_literal(atom));
        let earlier = known.filter(|other| core.position(other.var()) < core.position(lit.var()));
        self.narrowest(earlier.collect(), self.allowed_signs(!lit))
    }

    fn decide(&mut self, core: &mut Core, budget: &Budget) -> Budgeted<Step> {
        self.take_decision(core, budget)
    }

    fn backtrack(&mut self, core: &mut Core, unchanged: usize) {
        self.head = self.head.min(unchanged);
        self.pending.clear();
        self.feasible.backtrack(core.level());
        while let Some(var) = self.assigned.pop_if(|var| self.levels[var.index()] as usize > core.level()) {
            self.values.unset(var);
            core.offer(self.proxies[var.index()]);
            for &group in &self.atoms.occurrences[var.index()] {
                self.atoms.groups[group].unassigned += 1;
            }
            if self.strategy.dynamic && self.feasible.is_forced(var) {
                self.forced.push(var);
            }
        }
    }

    fn choose(&mut self, candidates: &[Lit], budget: &Budget) -> Budgeted<Lit> {
        for &candidate in candidates {
            if self.is_possible(candidate, budget)? {
                return Ok(candidate);
            }
        }
        Ok(candidates[0])
    }

    fn on_conflict(&mut self, core: &mut Core, involved: &[BoolVar]) {
        let mut reals: Vec<Var> = Vec::new();
        for &var in involved {
            if let Meaning::Atom(_, group) = self.atoms.meaning(var) {
                reals.extend(&self.atoms.groups[group].vars);
            }
        }
        reals.sort_unstable();
        reals.dedup();
        reals.iter().for_each(|real| core.bump(self.proxies[real.index()], 1.0));
    }

    fn on_reduction(&mut self, core: &mut Core) {
        let mut in_use = vec![false; core.var_count()];
        in_use[..self.original_count].fill(true);
        core.literals_in_use()
            .chain(core.literals().iter().copied())
            .for_each(|lit| in_use[lit.var().index()] = true);
        self.atoms.retire(|atom| in_use[atom.index()]);
    }
}
