//! The Boolean structure of some formulas as clauses, with a variable for each comparison.

use crate::algebra::Rational;
use crate::budget::{Budget, Budgeted};
use crate::collections::{Map, StackMap};
use crate::formula::problem::{BoolVar, Lit, Problem};
use crate::formula::term::{Kind, Node, Pool, Sort, TermId};

/// `left < right` or `left = right`, where a missing right side is zero.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Comparison {
    pub(super) left: TermId,
    pub(super) right: Option<TermId>,
    pub(super) is_equation: bool,
}

impl Comparison {
    pub(super) fn of(node: &Node, pool: &Pool) -> Option<Comparison> {
        let (Kind::Less | Kind::Equal, &[left, right]) = (&node.kind, &node.args[..]) else { return None };
        let right = Some(right).filter(|&right| !pool.as_number(right).is_some_and(Rational::is_zero));
        Some(Comparison { left, right, is_equation: node.kind == Kind::Equal })
    }

    /// The comparison under which a quotient or an even root has no value of its own.
    pub(super) fn exception_to(node: &Node) -> Option<Comparison> {
        match node.kind {
            Kind::Quotient => Some(Comparison { left: node.args[1], right: None, is_equation: true }),
            Kind::Root(degree) if degree % 2 == 0 => {
                Some(Comparison { left: node.args[0], right: None, is_equation: false })
            }
            _ => None,
        }
    }
}

#[derive(Default)]
pub(super) struct Skeleton {
    /// No variable of it stands for a polynomial.
    pub(super) problem: Problem,
    pub(super) formulas: Map<TermId, Lit>,
    pub(super) comparisons: StackMap<Comparison, Lit>,
}

impl Skeleton {
    pub(super) fn new(pool: &Pool, roots: &[TermId], budget: &Budget) -> Budgeted<Skeleton> {
        let mut skeleton = Skeleton::default();
        for id in pool.subterms(roots, |_| true, budget)? {
            let node = pool.node(id);
            budget.spend(20 + 5 * node.args.len())?;
            let comparison = Comparison::of(node, pool).or(Comparison::exception_to(node));
            let compared = comparison.map(|comparison| skeleton.comparison(comparison));
            if node.sort == Sort::Bool {
                let lit = compared.unwrap_or_else(|| skeleton.gate(node));
                skeleton.formulas.insert(id, lit);
            }
        }
        skeleton.problem.clauses.extend(roots.iter().map(|root| vec![skeleton.formulas[root]]));
        Ok(skeleton)
    }

    fn new_literal(&mut self) -> Lit {
        self.problem.atoms.push(None);
        BoolVar(self.problem.atoms.len() as u32 - 1).lit(true)
    }

    fn comparison(&mut self, comparison: Comparison) -> Lit {
        if !self.comparisons.contains_key(&comparison) {
            let lit = self.new_literal();
            self.comparisons.insert(comparison, lit);
        }
        self.comparisons[&comparison]
    }

    /// A long `distinct` is any Boolean here.
    fn gate(&mut self, node: &Node) -> Lit {
        let inputs = Vec::from_iter(node.args.iter().filter_map(|arg| self.formulas.get(arg).copied()));
        if node.kind == Kind::Not {
            return !inputs[0];
        }
        let own = self.new_literal();
        let choice = |condition: Lit, then: Lit, otherwise: Lit| {
            let cases = [(condition, then), (!condition, otherwise)];
            Vec::from_iter(
                cases
                    .into_iter()
                    .flat_map(|(case, value)| [vec![!case, !value, own], vec![!case, value, !own]]),
            )
        };
        self.problem.clauses.extend(match (&node.kind, &inputs[..]) {
            (Kind::True | Kind::And, _) => {
                let all = inputs.iter().map(|&input| !input).chain([own]).collect();
                inputs.iter().map(|&input| vec![!own, input]).chain([all]).collect()
            }
            (Kind::Xor, &[a, b]) => choice(a, !b, b),
            (Kind::Ite, &[condition, then, otherwise]) => choice(condition, then, otherwise),
            _ => Vec::new(),
        });
        own
    }
}
