//! Adds nodes to a graph in a normal form, so that like terms and factors cancel.
//!
//! A node keeps the value of the term wherever that is defined. It may be defined in more places, as `sqrt(x)^2` is.

use crate::algebra::Rational;
use crate::algebra::real::Elementary;
use crate::budget::{Budget, Budgeted, Reason};
use crate::collections::StackMap;
use crate::numeric::graph::{Graph, Node, NodeId};
use crate::tuning::analysis::{LONGEST_MERGED_SUM, LONGEST_WEIGHT, MAX_SMALL_EXPONENT};

/// Nodes with their weights in a sum, or their exponents in a product.
pub(super) type Parts = Vec<(NodeId, Rational)>;

pub(super) struct Builder<'a> {
    pub(super) graph: Graph,
    budget: &'a Budget,
}

/// Adds up the numbers of each node, and drops the nodes that get zero.
fn merged(parts: Parts, budget: &Budget) -> Budgeted<Parts> {
    let mut totals: StackMap<NodeId, Rational> = StackMap::default();
    for (node, number) in parts {
        budget.spend(20)?;
        let total = totals.entry(node).or_default();
        *total = total.plus_within(&number, budget)?;
    }
    let mut parts = Parts::from_iter(totals.into_iter().filter(|part| !part.1.is_zero()));
    parts.sort_by_key(|part| part.0);
    Ok(parts)
}

impl<'a> Builder<'a> {
    pub(super) fn new(budget: &'a Budget) -> Self {
        Builder { graph: Graph::new(), budget }
    }

    pub(super) fn constant(&mut self, value: Rational) -> Budgeted<NodeId> {
        self.sum(vec![(Graph::ONE, value)])
    }

    pub(super) fn sum(&mut self, terms: Parts) -> Budgeted<NodeId> {
        let mut flat = Parts::new();
        for (node, weight) in terms {
            match self.graph.node(node) {
                Node::Sum(inner) if inner.len() <= LONGEST_MERGED_SUM => {
                    for (term, own) in inner {
                        flat.push((*term, own.times_within(&weight, self.budget)?));
                    }
                }
                _ => flat.push((node, weight)),
            }
        }
        Ok(self.graph.sum(merged(flat, self.budget)?))
    }

    pub(super) fn product(&mut self, mut factors: Parts) -> Budgeted<NodeId> {
        let (mut flat, mut exponents, mut weight) = (Parts::new(), Parts::new(), Rational::ONE);
        while let Some((node, exponent)) = factors.pop() {
            self.budget.spend(10)?;
            match *self.graph.node(node) {
                Node::One => {}
                Node::Call(Elementary::Exp, argument) => exponents.push((argument, exponent)),
                _ if !exponent.is_integer() => flat.push((node, exponent)),
                Node::Product(a, b) => factors.extend([(a, exponent.clone()), (b, exponent)]),
                Node::Power(base, inner) => factors.push((base, &exponent * &inner.into())),
                Node::Sum(ref terms) if terms.is_empty() && exponent > Rational::ZERO => return Ok(node),
                Node::Sum(ref terms)
                    if let [(only, own)] = &terms[..]
                        && let Some(power) = short_power(own, &exponent) =>
                {
                    weight = weight.times_within(&power, self.budget)?;
                    factors.push((*only, exponent));
                }
                _ => flat.push((node, exponent)),
            }
        }
        let exponent = self.sum(exponents)?;
        let mut product = self.plain_call(Elementary::Exp, exponent);
        for (base, exponent) in merged(flat, self.budget)? {
            let power = self.graph.power(base, &exponent).ok_or(Reason::Incomplete)?;
            product = self.graph.product(product, power);
        }
        self.sum(vec![(product, weight)])
    }

    pub(super) fn call(&mut self, function: Elementary, argument: NodeId) -> Budgeted<NodeId> {
        if let (Elementary::Log, &Node::Call(Elementary::Exp, inner)) = (function, self.graph.node(argument))
        {
            return Ok(inner);
        }
        if function == Elementary::Exp
            && let [(only, weight)] = &self.graph.terms(argument)[..]
            && let Node::Call(Elementary::Log, base) = *self.graph.node(*only)
            && weight.bits() <= 2 * MAX_SMALL_EXPONENT.ilog2() as usize
        {
            return self.product(vec![(base, weight.clone())]);
        }
        Ok(self.plain_call(function, argument))
    }

    fn plain_call(&mut self, function: Elementary, argument: NodeId) -> NodeId {
        match function {
            Elementary::Exp if self.graph.terms(argument).is_empty() => Graph::ONE,
            _ => self.graph.call(function, argument),
        }
    }

    /// The node of another graph, whose arguments have these images here. It must not be a coordinate.
    pub(super) fn copy(&mut self, node: &Node, image: impl Fn(NodeId) -> NodeId) -> Budgeted<NodeId> {
        match *node {
            Node::One | Node::Coordinate(_) => Ok(Graph::ONE),
            Node::Pi => Ok(self.graph.pi()),
            Node::Sum(ref terms) => {
                self.sum(terms.iter().map(|(term, weight)| (image(*term), weight.clone())).collect())
            }
            Node::Product(a, b) => self.product(vec![(image(a), Rational::ONE), (image(b), Rational::ONE)]),
            Node::Power(base, exponent) => self.product(vec![(image(base), exponent.into())]),
            Node::Call(function, argument) => self.call(function, image(argument)),
        }
    }
}

/// A whole power of a number other than zero, unless it is long.
fn short_power(base: &Rational, exponent: &Rational) -> Option<Rational> {
    let times = exponent.abs().to_f64();
    let power = (times * base.bits() as f64 <= LONGEST_WEIGHT).then(|| base.pow(times as u32))?;
    Some(if *exponent < Rational::ZERO { power.reciprocal() } else { power })
}
