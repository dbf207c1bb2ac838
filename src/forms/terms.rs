//! Turns polynomials and definitions into nodes of a graph whose coordinates are the free variables.

use super::construction::Definition;
use crate::algebra::{Int, Monomial, Poly, Rational, Sign, Var};
use crate::budget::{Budget, Budgeted, Reason};
use crate::collections::Map;
use crate::numeric::graph::{Graph, NodeId};

pub(super) struct Terms {
    pub(super) graph: Graph,
    pub(super) nodes: Map<Var, NodeId>,
}

impl Terms {
    pub(super) fn new(axes: impl IntoIterator<Item = Var>) -> Terms {
        let mut graph = Graph::new();
        let nodes = axes.into_iter().enumerate().map(|(axis, var)| (var, graph.coordinate(axis))).collect();
        Terms { graph, nodes }
    }

    pub(super) fn define(&mut self, definition: &Definition, budget: &Budget) -> Budgeted<()> {
        let Definition { var, degree, above, below, side, .. } = definition;
        let mut node = self.quotient(above, below.as_constant().unwrap_or(&Int::ONE), budget)?;
        if below.total_degree() > 0 {
            let divisor = self.quotient(below, &Int::ONE, budget)?;
            let reciprocal = self.power(divisor, &Rational::from(-1))?;
            node = self.graph.product(node, reciprocal);
        }
        node = self.power(node, &Rational::from(i64::from(*degree)).reciprocal())?;
        let sign = Rational::from(if *side == Sign::Negative { -1 } else { 1 });
        self.nodes.insert(*var, self.graph.sum(vec![(node, sign)]));
        Ok(())
    }

    pub(super) fn quotient(&mut self, poly: &Poly, divisor: &Int, budget: &Budget) -> Budgeted<NodeId> {
        let mut summands = Vec::new();
        for (monomial, coefficient) in poly.terms() {
            budget.spend(30 + 30 * monomial.powers().len())?;
            let weight = Rational::new_within(coefficient.clone(), divisor.clone(), budget)?;
            summands.push((self.monomial(monomial)?, weight));
        }
        Ok(self.graph.sum(summands))
    }

    /// A square is written as one, so that the graph can tell the length of a vector.
    fn monomial(&mut self, monomial: &Monomial) -> Budgeted<NodeId> {
        let outer = if monomial.powers().iter().all(|power| power.1 % 2 == 0) { 2 } else { 1 };
        let mut product = Graph::ONE;
        for &(var, exponent) in monomial.powers() {
            let power = self.power(self.nodes[&var], &i64::from(exponent / outer).into())?;
            product = self.graph.product(product, power);
        }
        self.power(product, &i64::from(outer).into())
    }

    pub(super) fn power(&mut self, base: NodeId, exponent: &Rational) -> Budgeted<NodeId> {
        self.graph.power(base, exponent).ok_or(Reason::Incomplete)
    }
}
