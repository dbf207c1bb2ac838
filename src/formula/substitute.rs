//! Replaces subterms, which is how a defined function is applied.

use super::build::{Args, Built, Op};
use super::error::Error;
use super::term::{Kind, Pool, TermId};
use crate::budget::{Budget, Budgeted};
use crate::collections::{Map, Set};

/// Nested definitions can double a term at each level; these stop them before memory runs out.
const MAX_COPIED_TERMS: usize = 1 << 20;
const MAX_TERMS: usize = 1 << 23;

impl Pool {
    /// Replaces each first term of a pair by the second, all at once.
    pub(crate) fn substitute(&mut self, root: TermId, pairs: &[(TermId, TermId)], budget: &Budget) -> Built {
        let mut image = Map::default();
        for (position, &(old, new)) in pairs.iter().enumerate() {
            self.expect_sort(new, self.node(old).sort, position)?;
            image.insert(old, self.convert(new, self.node(old).sort)?);
        }
        if pairs.iter().all(|(old, new)| old == new) {
            return Ok(root);
        }
        let oldest = pairs.iter().fold(root, |oldest, pair| oldest.min(pair.0));
        let only_parameters = pairs.iter().all(|pair| self.node(pair.0).has_parameter);
        // A term contains only older ones, and has a parameter if any of them has.
        let may_change = |id| id > oldest && (self.node(id).has_parameter || !only_parameters);
        let affected = self.subterms(&[root], |id| may_change(id) && !image.contains_key(&id), budget)?;
        if affected.len() > MAX_COPIED_TERMS {
            return Err(Error::TermLimit(MAX_COPIED_TERMS));
        }
        for id in affected {
            let node = self.node(id);
            budget.spend(10 + node.args.len())?;
            let args: Args = node.args.iter().map(|arg| *image.get(arg).unwrap_or(arg)).collect();
            if args[..] != node.args[..] {
                image.insert(id, self.rebuild(node.kind.clone(), &args, budget)?);
            }
        }
        Ok(*image.get(&root).unwrap_or(&root))
    }

    fn rebuild(&mut self, kind: Kind, args: &[TermId], budget: &Budget) -> Built {
        if self.len() >= MAX_TERMS {
            return Err(Error::TermLimit(MAX_TERMS));
        }
        match kind {
            Kind::Not => self.not(args[0]),
            Kind::Ite => self.ite(args[0], args[1], args[2]),
            Kind::Sum => self.apply_within(Op::Add, args, budget),
            Kind::Product => self.apply_within(Op::Mul, args, budget),
            Kind::Power(exponent) => self.power(args[0], exponent),
            Kind::Quotient => self.apply_within(Op::Div, args, budget),
            // A function that is given as a table then comes down to one entry.
            Kind::Equal if args.iter().all(|&arg| self.as_number(arg).is_some()) => {
                Ok(if self.as_number(args[0]) == self.as_number(args[1]) {
                    TermId::TRUE
                } else {
                    TermId::FALSE
                })
            }
            Kind::ToReal => self.apply(Op::ToReal, args),
            Kind::Floor => self.apply(Op::Floor, args),
            Kind::WholeQuotient => self.apply(Op::IntDiv, args),
            Kind::Modulo => self.apply(Op::Mod, &args[..2]),
            Kind::Elementary(function) => self.elementary(function, args[0]),
            Kind::Reduced(function) => self.real_function(function, &args[1..]),
            _ => self.intern(kind, args),
        }
    }

    /// The terms that can be reached from the roots through terms that `enter` accepts, arguments first.
    pub(crate) fn subterms(
        &self,
        roots: &[TermId],
        enter: impl Fn(TermId) -> bool,
        budget: &Budget,
    ) -> Budgeted<Vec<TermId>> {
        let mut seen = Set::default();
        let mut found = Vec::new();
        let mut stack = roots.to_vec();
        while let Some(id) = stack.pop() {
            budget.spend(3)?;
            if enter(id) && seen.insert(id) {
                found.push(id);
                stack.extend_from_slice(&self.node(id).args);
            }
        }
        found.sort_unstable();
        Ok(found)
    }
}
