//! What each Boolean variable means, and which polynomials wait for which real variables.

use smallvec::SmallVec;

use crate::algebra::real::Point;
use crate::algebra::{Sign, Var};
use crate::cad::{Constraint, PolyId, Store};
use crate::collections::Map;
use crate::formula::problem::{BoolVar, Lit};

pub(super) type GroupId = usize;

#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Boolean,
    Atom(Constraint, GroupId),
    /// Holds a real variable's place in the decision queue, and is never assigned.
    Real(Var),
}

/// The atoms on one polynomial, which are evaluated together.
pub(super) struct Group {
    pub(super) poly: PolyId,
    pub(super) vars: SmallVec<[Var; 6]>,
    /// Those that some clause uses. Without any, the group is not kept up to date.
    pub(super) atoms: SmallVec<[BoolVar; 3]>,
    pub(super) unassigned: u32,
    /// The last sign, and the time at which it was found.
    pub(super) sign: Option<(Sign, u64)>,
}

impl Group {
    /// The one variable that has no value, if there is just one.
    pub(super) fn last_var(&self, values: &Point) -> Option<Var> {
        (self.unassigned == 1).then(|| self.vars.iter().copied().find(|&var| values.get(var).is_none()))?
    }
}

#[derive(Default)]
pub(super) struct Atoms {
    meanings: Vec<Meaning>,
    vars: Map<Constraint, BoolVar>,
    pub(super) groups: Vec<Group>,
    group_ids: Map<PolyId, GroupId>,
    /// Indexed by real variable.
    pub(super) occurrences: Vec<Vec<GroupId>>,
}

impl Atoms {
    pub(super) fn new(real_count: usize) -> Atoms {
        Atoms { occurrences: vec![Vec::new(); real_count], ..Atoms::default() }
    }

    pub(super) fn make_room(&mut self, real_count: usize) {
        self.occurrences.resize(self.occurrences.len().max(real_count), Vec::new());
    }

    pub(super) fn meaning(&self, var: BoolVar) -> Meaning {
        self.meanings.get(var.index()).copied().unwrap_or(Meaning::Boolean)
    }

    /// What `lit` asserts, if it is on an atom.
    pub(super) fn constraint(&self, lit: Lit) -> Option<(Constraint, GroupId)> {
        let Meaning::Atom(atom, group) = self.meaning(lit.var()) else { return None };
        Some((if lit.is_positive() { atom } else { atom.negated() }, group))
    }

    pub(super) fn define(&mut self, var: BoolVar, meaning: Meaning) {
        if self.meanings.len() <= var.index() {
            self.meanings.resize(var.index() + 1, Meaning::Boolean);
        }
        self.meanings[var.index()] = meaning;
    }

    /// The literal for `constraint`, with its atom in use. A new atom takes its variable from `fresh`.
    pub(super) fn literal(
        &mut self,
        constraint: Constraint,
        store: &Store,
        values: &Point,
        fresh: impl FnOnce() -> BoolVar,
    ) -> (Lit, GroupId) {
        let (_, positive) = constraint.relation.as_atomic();
        let atom = if positive { constraint } else { constraint.negated() };
        let var = *self.vars.entry(atom).or_insert_with(fresh);
        let id = *self.group_ids.entry(atom.poly).or_insert_with(|| {
            let vars = store.vars(atom.poly).collect();
            self.groups.push(Group {
                poly: atom.poly,
                vars,
                atoms: SmallVec::new(),
                unassigned: 0,
                sign: None,
            });
            self.groups.len() - 1
        });
        self.define(var, Meaning::Atom(atom, id));
        let group = &mut self.groups[id];
        if group.atoms.is_empty() {
            group.vars.iter().for_each(|real| self.occurrences[real.index()].push(id));
            group.unassigned = group.vars.iter().filter(|&&real| values.get(real).is_none()).count() as u32;
        }
        if !group.atoms.contains(&var) {
            group.atoms.push(var);
        }
        (var.lit(positive), id)
    }

    /// Stops evaluating the atoms that are no longer `in_use`.
    pub(super) fn retire(&mut self, in_use: impl Fn(BoolVar) -> bool) {
        for group in &mut self.groups {
            group.atoms.retain(|atom| in_use(*atom));
        }
        for occurrences in &mut self.occurrences {
            occurrences.retain(|&group| !self.groups[group].atoms.is_empty());
        }
    }
}
