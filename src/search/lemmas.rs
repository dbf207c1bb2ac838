//! A record of theory lemmas, for another solver to recheck.

use crate::algebra::{Poly, Relation};
use crate::arith::{Arith, Condition, Literal};
use crate::cad::{Constraint, Store};

/// Conditions `poly relation 0` that are claimed to have no common solution.
pub(crate) type Lemma = Vec<(Poly, Relation)>;

#[derive(Default)]
pub(super) struct LemmaLog {
    pub(super) enabled: bool,
    pub(super) lemmas: Vec<Lemma>,
}

impl LemmaLog {
    /// An empty log that records if this one does.
    pub(super) fn sibling(&self) -> LemmaLog {
        LemmaLog { enabled: self.enabled, lemmas: Vec::new() }
    }

    pub(super) fn append(&mut self, other: &mut LemmaLog) {
        self.lemmas.append(&mut other.lemmas);
    }

    /// Leaves out a lemma that names a root, which SMT-LIB cannot express.
    pub(super) fn record_constraints<'a>(
        &mut self,
        constraints: impl Iterator<Item = &'a Constraint>,
        store: &Store,
    ) {
        if self.enabled {
            let condition =
                |c: &Constraint| c.root.is_none().then(|| (Poly::clone(store.poly(c.poly)), c.relation));
            self.lemmas.extend(constraints.map(condition).collect::<Option<Lemma>>());
        }
    }

    pub(super) fn record_conditions<'a>(&mut self, conditions: impl Iterator<Item = Condition<'a>>) {
        if self.enabled {
            self.lemmas.push(conditions.map(|(poly, relation)| (poly.clone(), relation)).collect());
        }
    }

    pub(super) fn record_literals(&mut self, literals: impl Iterator<Item = Literal>, arith: &Arith) {
        self.record_conditions(literals.map(|literal| arith.linear.meaning(literal)));
    }
}
