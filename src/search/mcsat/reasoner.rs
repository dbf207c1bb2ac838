//! Keeps the partial model and the trail consistent.

use std::collections::VecDeque;

use super::Strategy;
use super::atoms::{Atoms, GroupId, Meaning};
use super::feasible::Feasible;
use crate::algebra::real::{Point, Real};
use crate::algebra::{Relation, Sign, Var};
use crate::budget::{Budget, Budgeted};
use crate::cad::cut::Span;
use crate::cad::order::variable_order;
use crate::cad::{Constraint, Store};
use crate::formula::integers::Integers;
use crate::formula::problem::{BoolVar, Lit, Problem};
use crate::search::cdcl::{Conflict, Core, Reasoner, Step};
use crate::search::consequence::Validity;
use crate::search::lemmas::LemmaLog;
use crate::search::worker::Context;
use crate::tuning::search::mcsat_reasoner::FIRST_PATIENCE;

const NO_PROXY: BoolVar = BoolVar(u32::MAX);

pub(super) struct PartialModel {
    pub(super) strategy: Strategy,
    pub(super) use_ecs: bool,
    validity: Validity,
    pub(super) integers: Integers,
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
    pub(super) levels: Vec<u32>,
    changed_at: Vec<u64>,
    clock: u64,
    pub(super) patience: u64,
    /// How much of the trail has been read.
    head: usize,
    /// True literals that have one variable without a value.
    pending: VecDeque<Lit>,
    pub(super) lemmas: LemmaLog,
    pub(super) substitutions: u64,
    pub(super) cells: u64,
    pub(super) evasions: u64,
}

impl PartialModel {
    pub(super) fn new(
        problem: &Problem,
        validity: Validity,
        strategy: Strategy,
        context: &mut Context,
        core: &mut Core,
        budget: &Budget,
    ) -> Budgeted<PartialModel> {
        let (mut atoms, values) = (Atoms::new(problem.real_count), Point::default());
        let store = &mut context.arith.exact.store;
        for (var, atom) in problem.atoms() {
            budget.spend(atom.poly.terms().len())?;
            let poly = store.intern_primitive(atom.poly.clone());
            atoms.literal(Constraint::new(poly, atom.relation), store, &values, || var);
        }
        let mut order = variable_order(problem.atoms().map(|(_, atom)| &atom.poly), strategy.order);
        if strategy.reversed {
            order.reverse();
        }
        if validity == Validity::OffBoundaries {
            core.witness
                .take_if(|known| problem.atoms().any(|(_, atom)| known.sign(&atom.poly) == Sign::Zero));
        }
        let mut model = PartialModel {
            strategy,
            use_ecs: !context.arith.exact.ignore_ecs,
            validity,
            integers: problem.integers.clone(),
            store: Store::default(),
            atoms,
            original_count: problem.atoms.len(),
            feasible: Feasible::default(),
            values,
            previous: problem.hint.reals.clone(),
            order: Vec::new(),
            assigned: Vec::new(),
            forced: Vec::new(),
            proxies: Vec::new(),
            levels: Vec::new(),
            changed_at: Vec::new(),
            clock: 0,
            patience: if strategy.dynamic { FIRST_PATIENCE } else { u64::MAX },
            head: 0,
            pending: VecDeque::new(),
            lemmas: context.lemmas.sibling(),
            substitutions: 0,
            cells: 0,
            evasions: 0,
        };
        for (position, &var) in order.iter().enumerate() {
            model.add_variable(var, 1.0 - position as f64 / order.len() as f64, core);
        }
        Ok(model)
    }

    /// Puts `var` last in the order, unless it is there already.
    pub(super) fn add_variable(&mut self, var: Var, activity: f64, core: &mut Core) {
        let count = self.proxies.len().max(var.index() + 1);
        self.proxies.resize(count, NO_PROXY);
        self.levels.resize(count, 0);
        self.changed_at.resize(count, 0);
        self.atoms.make_room(count);
        self.feasible.make_room(count);
        if self.proxies[var.index()] == NO_PROXY {
            let proxy = core.new_var();
            self.atoms.define(proxy, Meaning::Real(var));
            core.bump(proxy, activity);
            self.proxies[var.index()] = proxy;
            self.order.push(var);
        }
    }

    /// Makes `value` the one that `var` tries first.
    pub(super) fn remember(&mut self, var: Var, value: &Real) {
        if !self.previous.get(var).is_some_and(|previous| previous.is_identical_to(value)) {
            self.clock += 1;
            self.changed_at[var.index()] = self.clock;
            self.previous.set(var, value.clone());
        }
    }

    /// Opens a level on which `var` has `value`, and evaluates the atoms that this completes.
    pub(super) fn assign(&mut self, var: Var, value: Real, core: &mut Core, budget: &Budget) -> Budgeted<()> {
        core.open_level();
        self.remember(var, &value);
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
    pub(super) fn evaluate(
        &mut self,
        group: GroupId,
        last: Var,
        core: &mut Core,
        budget: &Budget,
    ) -> Budgeted<()> {
        for index in 0..self.atoms.groups[group].atoms.len() {
            let var = self.atoms.groups[group].atoms[index];
            let (Meaning::Atom(atom, _), None) = (self.atoms.meaning(var), core.true_literal(var)) else {
                continue;
            };
            let truth = match (atom.root, self.values.get(last)) {
                (None, _) => atom.relation.holds(self.sign(group, budget)?),
                (Some(root), Some(value)) if root.var == last => {
                    atom.holds_at(&*self.store.fibre(atom.poly, last, &self.values, budget)?, value, budget)?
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
    pub(super) fn restriction(&self, lit: Lit) -> Option<(Constraint, GroupId)> {
        let (mut constraint, group) = self.atoms.constraint(lit)?;
        constraint.relation = match (constraint.relation, self.validity) {
            (Relation::Le, Validity::OffBoundaries) => Relation::Lt,
            (Relation::Ge, Validity::OffBoundaries) => Relation::Gt,
            (other, _) => other,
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
}

impl Reasoner for PartialModel {
    fn validity(&self) -> Validity {
        self.validity
    }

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
                && let Some(conflict) = self.atoms.propagate_trichotomy(id, core)
            {
                return Ok(Some(conflict));
            }
        }
        // A literal leaves the queue only once it is dealt with, since the budget may interrupt.
        while let Some(&lit) = self.pending.front() {
            if let Some((var, solutions)) = self.solutions(lit, budget)? {
                if let Err(solutions) = self.feasible.restrict(var, lit, solutions, core.level(), budget)? {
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
        self.atoms.explain_trichotomy(lit, core)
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
