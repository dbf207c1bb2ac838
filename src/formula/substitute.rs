//! Replaces subterms, which is how a defined function is applied.

use super::build::{Args, Built};
use super::error::Error;
use super::term::{Kind, Pool, TermId};
use crate::collections::{Map, Set};

/// Nested definitions can double a term at each level; this stops them before memory runs out.
const MAX_TERMS: usize = 1 << 23;

impl Pool {
    /// Replaces each first term of a pair by the second, all at once.
    pub(crate) fn substitute(&mut self, root: TermId, pairs: &[(TermId, TermId)]) -> Built {
        for (position, &(old, new)) in pairs.iter().enumerate() {
            self.expect_sort(new, self.node(old).sort, position)?;
        }
        let mut image: Map<TermId, TermId> = pairs.iter().copied().collect();
        // A term that is older than every replaced one contains none of them.
        let Some(&oldest) = image.keys().min() else { return Ok(root) };
        for id in self.subterms(root, |id| id > oldest && !image.contains_key(&id)) {
            let node = self.node(id);
            let args: Args = node.args.iter().map(|arg| *image.get(arg).unwrap_or(arg)).collect();
            if args[..] != node.args[..] {
                image.insert(id, self.rebuild(node.kind.clone(), &args)?);
            }
        }
        Ok(*image.get(&root).unwrap_or(&root))
    }

    fn rebuild(&mut self, kind: Kind, args: &[TermId]) -> Built {
        if self.len() >= MAX_TERMS {
            return Err(Error::TermLimit(MAX_TERMS));
        }
        match kind {
            Kind::Not => self.not(args[0]),
            Kind::Ite => self.ite(args[0], args[1], args[2]),
            Kind::Sum => self.sum(args),
            Kind::Product => self.product(args),
            Kind::Power(exponent) => self.power(args[0], exponent),
            Kind::Quotient => self.quotient(args[0], args[1]),
            _ => self.intern(kind, args),
        }
    }

    /// The terms that can be reached from `root` through terms that `enter` accepts, arguments first.
    fn subterms(&self, root: TermId, enter: impl Fn(TermId) -> bool) -> Vec<TermId> {
        let mut seen = Set::default();
        let mut found = Vec::new();
        let mut stack = vec![root];
        while let Some(id) = stack.pop() {
            if enter(id) && seen.insert(id) {
                found.push(id);
                stack.extend_from_slice(&self.node(id).args);
            }
        }
        found.sort_unstable();
        found
    }
}
