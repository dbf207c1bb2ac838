//! Writes polynomials and definitions in the coordinates of a chart, with the largest possible monomial taken out.
//!
//! That monomial is positive, so the rest has the sign of the whole. And the rest is mostly smooth up to the walls
//! of the cube, where the whole has poles, or roots of zero.

use super::chart::{Chart, Exponents};
use super::construction::Definition;
use crate::algebra::{Int, Poly, Rational, Sign, Var};
use crate::budget::{Budget, Budgeted, Reason};
use crate::collections::{Map, StackMap};
use crate::numeric::graph::{Graph, MAX_DIMENSION, NodeId};

/// The exponents of the coordinates, and last that of [`Scaler::norm`].
type Order = [Rational; MAX_DIMENSION + 1];

/// A monomial times a node. `None` in its place stands for zero.
#[derive(Clone)]
pub(super) struct Scaled {
    order: Order,
    pub(super) node: NodeId,
}

/// A form that is positive at every solution, and says how large the variables are: it is 1, or at least 1.
pub(super) struct Norm {
    /// The form is this homogeneous polynomial over `divisor`.
    pub(super) poly: Poly,
    pub(super) divisor: Int,
    pub(super) is_equation: bool,
}

pub(super) struct Scaler<'a> {
    pub(super) graph: Graph,
    values: Map<Var, Option<Scaled>>,
    /// The norm of the shares, without its monomial.
    norm: NodeId,
    budget: &'a Budget,
}

fn order_of(exponents: &Exponents) -> Order {
    std::array::from_fn(|axis| exponents.get(axis).map_or(Rational::ZERO, |&exponent| exponent.into()))
}

/// The order of a product with a power.
fn add_multiple(order: &mut Order, other: &Order, times: &Rational) {
    order
        .iter_mut()
        .zip(other)
        .filter(|pair| !pair.1.is_zero())
        .for_each(|(own, theirs)| *own += &(theirs * times));
}

impl<'a> Scaler<'a> {
    /// Gives the free variables their values. `None` if the norm is zero on the chart.
    pub(super) fn new(
        chart: &Chart,
        free: &[Var],
        norm: Option<&Norm>,
        budget: &'a Budget,
    ) -> Budgeted<Option<Scaler<'a>>> {
        let mut scaler = Scaler { graph: Graph::new(), values: Map::default(), norm: Graph::ONE, budget };
        for (&var, share) in free.iter().zip(&chart.shares) {
            let value = share.map(|(sign, exponents)| Scaled {
                order: order_of(&exponents),
                node: scaler.signed(Graph::ONE, sign),
            });
            scaler.values.insert(var, value);
        }
        let mut size = order_of(&chart.scale);
        if let Some(Norm { poly, divisor, is_equation }) = norm {
            let Some(Scaled { mut order, node }) = scaler.polynomial(poly)? else { return Ok(None) };
            scaler.norm = scaler.graph.sum(vec![(node, Rational::new(Int::ONE, divisor.clone()))]);
            order[MAX_DIMENSION] = Rational::ONE;
            size = if *is_equation { Order::default() } else { order_of(&chart.inverted().scale) };
            add_multiple(
                &mut size,
                &order,
                &Rational::new(Int::from(-1), i64::from(poly.total_degree()).into()),
            );
        }
        scaler
            .values
            .values_mut()
            .flatten()
            .for_each(|value| add_multiple(&mut value.order, &size, &Rational::ONE));
        Ok(Some(scaler))
    }

    pub(super) fn signed(&mut self, node: NodeId, sign: Sign) -> NodeId {
        self.graph.sum(vec![(node, Rational::from(if sign == Sign::Negative { -1 } else { 1 }))])
    }

    /// Gives a defined variable its value, and tells whether the divisor can be other than zero.
    pub(super) fn define(&mut self, definition: &Definition) -> Budgeted<bool> {
        let Some(below) = self.polynomial(&definition.below)? else { return Ok(false) };
        let mut value = self.polynomial(&definition.above)?;
        if let Some(Scaled { order, node }) = &mut value {
            let (minus_one, root) =
                (Rational::from(-1), Rational::from(i64::from(definition.degree)).reciprocal());
            add_multiple(order, &below.order, &minus_one);
            *order = order.each_ref().map(|exponent| exponent * &root);
            let reciprocal = self.power(below.node, &minus_one)?;
            let radicand = self.graph.product(*node, reciprocal);
            let principal = self.power(radicand, &root)?;
            *node = self.signed(principal, definition.side);
        }
        self.values.insert(definition.var, value);
        Ok(true)
    }

    pub(super) fn polynomial(&mut self, poly: &Poly) -> Budgeted<Option<Scaled>> {
        let mut terms: StackMap<(Order, NodeId), Int> = StackMap::default();
        'terms: for (monomial, coefficient) in poly.terms() {
            self.budget.spend(100 + 100 * monomial.powers().len())?;
            let (mut order, mut node) = (Order::default(), Graph::ONE);
            for &(var, exponent) in monomial.powers() {
                let (Some(value), exponent) = (self.values[&var].clone(), i64::from(exponent).into()) else {
                    continue 'terms;
                };
                add_multiple(&mut order, &value.order, &exponent);
                let power = self.power(value.node, &exponent)?;
                node = self.graph.product(node, power);
            }
            *terms.entry((order, node)).or_default() += coefficient;
        }
        terms.retain(|_, coefficient| !coefficient.is_zero());
        let orders = terms.keys().map(|key| key.0.clone());
        let Some(least) = orders.reduce(|a, b| std::array::from_fn(|axis| (&a[axis]).min(&b[axis]).clone()))
        else {
            return Ok(None);
        };
        let mut summands = Vec::new();
        for ((mut order, node), coefficient) in terms {
            add_multiple(&mut order, &least, &Rational::from(-1));
            let monomial = self.monomial(&order)?;
            summands.push((self.graph.product(monomial, node), coefficient.into()));
        }
        summands.sort();
        Ok(Some(Scaled { order: least, node: self.graph.sum(summands) }))
    }

    fn monomial(&mut self, order: &Order) -> Budgeted<NodeId> {
        let mut product = Graph::ONE;
        for (axis, exponent) in order.iter().enumerate().filter(|entry| !entry.1.is_zero()) {
            let base = if axis == MAX_DIMENSION { self.norm } else { self.graph.coordinate(axis) };
            let power = self.power(base, exponent)?;
            product = self.graph.product(product, power);
        }
        Ok(product)
    }

    fn power(&mut self, base: NodeId, exponent: &Rational) -> Budgeted<NodeId> {
        self.graph.power(base, exponent).ok_or(Reason::Incomplete)
    }
}
