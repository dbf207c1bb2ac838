//! A long `distinct`, in linear size. Its gate is false only if some value is repeated, which a variable
//! names. That it is true only if none is, is said pair by pair, for the pairs that a point gets wrong.

use super::Lowering;
use super::definitions::{Definition, Meaning};
use crate::algebra::real::sorted_by_value;
use crate::algebra::{Poly, Relation, Var};
use crate::budget::{Budget, Budgeted};
use crate::formula::evaluate::Valuation;
use crate::formula::fraction::Fraction;
use crate::formula::problem::Lit;
use crate::tuning::formula::lower_distinct::MAX_RIVALS;

/// What to do about a point that gives two members of a true `distinct` one value.
#[derive(Default)]
pub(crate) struct Clashes {
    /// Valid formulas that the point breaks.
    pub(crate) broken: Vec<Lit>,
    /// Formulas that put the members in strictly the point's order. They do not follow from anything, so
    /// they may serve only to find a model.
    pub(crate) guesses: Vec<Lit>,
}

impl Lowering {
    pub(super) fn distinct(
        &mut self,
        repeated: Var,
        members: Vec<Fraction>,
        budget: &Budget,
    ) -> Budgeted<Lit> {
        let (gate, named) = (self.circuit.distinct(repeated), Fraction::from(Poly::var(repeated)));
        let (mut cases, mut is_earlier) = (vec![gate], self.circuit.or(&[]));
        for member in &members {
            budget.spend(50 * member.len())?;
            let is_here = self.equation(&named, member);
            cases.push(self.circuit.and(vec![is_earlier, is_here]));
            is_earlier = self.circuit.or(&[is_earlier, is_here]);
        }
        let constraint = self.circuit.or(&cases);
        self.definitions
            .insert(repeated, Definition { constraint, meaning: Meaning::Repeated { gate, members } });
        Ok(gate)
    }

    fn members_of(&self, repeated: Var) -> Option<(Lit, &[Fraction])> {
        match &self.definitions.get(&repeated)?.meaning {
            Meaning::Repeated { gate, members } => Some((*gate, members)),
            _ => None,
        }
    }

    pub(crate) fn pair_count(&self, repeated: Var) -> u64 {
        self.members_of(repeated).map_or(0, |(_, members)| (members.len() as u64).pow(2) / 2)
    }

    /// A valid formula which ties the gate to all its pairs, for a search that needs them by name.
    pub(crate) fn spell_out(&mut self, repeated: Var, budget: &Budget) -> Budgeted<Lit> {
        let (gate, pairs) = (self.circuit.distinct(repeated), self.all_pairs(repeated, budget)?);
        Ok(!self.circuit.xor(gate, pairs))
    }

    /// The meaning of a `distinct` gate, written out in full.
    pub(crate) fn all_pairs(&mut self, repeated: Var, budget: &Budget) -> Budgeted<Lit> {
        let members = self.members_of(repeated).map(|found| found.1.to_vec()).unwrap_or_default();
        let mut pairs = Vec::new();
        for (index, member) in members.iter().enumerate() {
            for earlier in &members[..index] {
                budget.spend(30 * member.len())?;
                pairs.push(self.lifted_atom(earlier.compared_with(member), Relation::Ne, budget)?);
            }
        }
        Ok(self.circuit.and(pairs))
    }

    pub(crate) fn clashes(
        &mut self,
        defined: &[Var],
        valuation: &Valuation,
        budget: &Budget,
    ) -> Budgeted<Clashes> {
        let mut clashes = Clashes::default();
        for &var in defined {
            let holding = self.members_of(var).filter(|(gate, _)| valuation.gates.contains(&gate.var()));
            let Some((gate, members)) = holding else { continue };
            let valued = |member: &Fraction| Ok((member.value_at(&valuation.reals, budget)?, member.clone()));
            let members = members.iter().map(valued).collect::<Budgeted<Vec<_>>>()?;
            let members = sorted_by_value(members, |member| &member.0, budget)?;
            if members.windows(2).all(|pair| pair[0].0 != pair[1].0) {
                continue;
            }
            for (index, (value, member)) in members.iter().enumerate().skip(1) {
                budget.spend(200 * member.len())?;
                let rivals =
                    members[..index].iter().rev().take(MAX_RIVALS).take_while(|rival| rival.0 == *value);
                clashes
                    .broken
                    .extend(rivals.map(|rival| self.provided(gate, &rival.1, Relation::Ne, member)));
                clashes.guesses.push(self.provided(gate, &members[index - 1].1, Relation::Lt, member));
            }
        }
        Ok(clashes)
    }

    fn provided(&mut self, gate: Lit, left: &Fraction, relation: Relation, right: &Fraction) -> Lit {
        let comparison = self.circuit.atom(left.compared_with(right), relation);
        self.circuit.or(&[!gate, comparison])
    }
}
