//! Solves equations for variables, so that a defined value is a function and not a further dimension.

use super::system::{Condition, System};
use crate::algebra::{Rational, Relation, Sign};
use crate::budget::{Budget, Budgeted, Reason};
use crate::numeric::graph::{Exponent, Node, NodeId};

/// `weight * coordinate^degree` is one term of an equation, and no other has the coordinate.
struct Solvable {
    place: usize,
    term: NodeId,
    axis: usize,
    degree: u32,
    /// The sign that a bound gives the coordinate, if the degree is even.
    side: Sign,
}

impl System {
    /// With `is_thorough` all that can be solved are. Otherwise only those that make no other equation longer.
    pub(super) fn eliminated(&self, is_thorough: bool, budget: &Budget) -> Budgeted<System> {
        let mut system = self.compacted(budget)?;
        while let Some(solvable) = system.solvable(is_thorough, budget)? {
            system = system.solved(solvable, budget)?.compacted(budget)?;
        }
        Ok(system)
    }

    fn axes_of(&self, node: NodeId, budget: &Budget) -> Budgeted<Vec<usize>> {
        let axis =
            |id: NodeId| if let Node::Coordinate(axis) = *self.graph.node(id) { Some(axis) } else { None };
        Ok(self.graph.nodes_behind(&[node], budget)?.into_iter().filter_map(axis).collect())
    }

    fn solvable(&self, is_thorough: bool, budget: &Budget) -> Budgeted<Option<Solvable>> {
        let mut equations = vec![0; self.dimension()];
        for equation in self.equations() {
            self.axes_of(equation, budget)?.into_iter().for_each(|axis| equations[axis] += 1);
        }
        let mut best: Option<(usize, Solvable)> = None;
        for (place, equation) in
            self.conditions.iter().enumerate().filter(|entry| entry.1.relation == Relation::Eq)
        {
            let (terms, mut uses) = (self.graph.terms(equation.node), vec![0; self.dimension()]);
            for (term, _) in &terms {
                self.axes_of(*term, budget)?.into_iter().for_each(|axis| uses[axis] += 1);
            }
            let is_alias = uses.iter().sum::<usize>() == 1
                || (terms.len() == 2 && terms.iter().all(|term| self.as_bound(term.0).is_some()));
            for solvable in terms.iter().filter_map(|term| self.as_solvable(place, term.0)) {
                let cost = if is_alias { 0 } else { equations[solvable.axis] };
                let is_fit = uses[solvable.axis] == 1 && (is_thorough || cost <= 1);
                if is_fit && best.as_ref().is_none_or(|best| cost <= best.0) {
                    best = Some((cost, solvable));
                }
            }
        }
        Ok(best.map(|best| best.1))
    }

    fn as_solvable(&self, place: usize, term: NodeId) -> Option<Solvable> {
        let (base, degree) = match *self.graph.node(term) {
            Node::Power(base, Exponent { above: above @ 2.., below: 1 }) => (base, above.unsigned_abs()),
            _ => (term, 1),
        };
        let Node::Coordinate(axis) = *self.graph.node(base) else { return None };
        let side = if degree % 2 == 1 { Sign::Positive } else { self.side_of(base)? };
        (!self.is_whole[axis]).then_some(Solvable { place, term, axis, degree, side })
    }

    /// The sign, besides zero, to which a condition on the coordinate alone holds it.
    fn side_of(&self, coordinate: NodeId) -> Option<Sign> {
        let inequalities =
            self.conditions.iter().filter(|each| matches!(each.relation, Relation::Ge | Relation::Gt));
        inequalities.into_iter().find_map(|inequality| match &self.graph.terms(inequality.node)[..] {
            [(only, weight)] if *only == coordinate => Some(weight.sign()),
            _ => None,
        })
    }

    fn solved(
        mut self,
        Solvable { place, term, axis, degree, side }: Solvable,
        budget: &Budget,
    ) -> Budgeted<System> {
        let terms = self.graph.terms(self.conditions.remove(place).node);
        let (own, others): (Vec<_>, Vec<_>) = terms.into_iter().partition(|each| each.0 == term);
        let power = self
            .graph
            .sum(others.into_iter().map(|(node, weight)| (node, -&(&weight / &own[0].1))).collect());
        if degree % 2 == 0 {
            self.conditions.push(Condition { node: power, relation: Relation::Ge });
        }
        let root = self
            .graph
            .power(power, &Rational::from(i64::from(degree)).reciprocal())
            .ok_or(Reason::Incomplete)?;
        let value = self.graph.sum(vec![(root, Rational::from(if side == Sign::Negative { -1 } else { 1 }))]);
        self.rebuilt(Some((axis, value)), budget)
    }
}
