//! Propagates between atoms on one polynomial, which has exactly one sign whatever the values.

use super::atoms::{Atoms, GroupId};
use crate::algebra::Signs;
use crate::cad::Constraint;
use crate::formula::problem::Lit;
use crate::search::cdcl::{Cause, Conflict, Core};

impl Atoms {
    pub(super) fn propagate_trichotomy(&self, group: GroupId, core: &mut Core) -> Option<Conflict> {
        let atoms = &self.groups[group].atoms;
        let known = atoms.iter().filter_map(|&atom| core.true_literal(atom));
        let allowed = known.clone().fold(Signs::ALL, |allowed, lit| allowed & self.allowed_signs(lit));
        if allowed == Signs::NONE {
            return Some(self.narrowest(known.collect(), Signs::ALL).into_iter().map(|lit| !lit).collect());
        }
        for lit in atoms.iter().flat_map(|atom| [atom.lit(true), atom.lit(false)]) {
            if core.value(lit).is_none() && !allowed.meets(self.allowed_signs(lit)) {
                core.assign(!lit, Cause::Reasoner);
            }
        }
        None
    }

    /// The earlier literals from which `lit` was propagated.
    pub(super) fn explain_trichotomy(&self, lit: Lit, core: &Core) -> Vec<Lit> {
        let (_, group) = self.constraint(lit).expect("only atoms are propagated");
        let known = self.groups[group].atoms.iter().filter_map(|&atom| core.true_literal(atom));
        let earlier = known.filter(|other| core.position(other.var()) < core.position(lit.var()));
        self.narrowest(earlier.collect(), self.allowed_signs(!lit))
    }

    fn allowed_signs(&self, lit: Lit) -> Signs {
        match self.constraint(lit) {
            Some((Constraint { relation, root: None, .. }, _)) => relation.into(),
            _ => Signs::ALL,
        }
    }

    /// The literals that it takes to rule out all of `signs`.
    fn narrowest(&self, mut literals: Vec<Lit>, mut signs: Signs) -> Vec<Lit> {
        literals.sort_by_key(|&lit| (self.allowed_signs(lit) & signs).count());
        literals.retain(|&lit| {
            let before = signs;
            signs = signs & self.allowed_signs(lit);
            signs != before
        });
        literals
    }
}
