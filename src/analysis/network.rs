//! A system as rules for the propagation of bounds, with a column for each node.

use smallvec::smallvec;

use super::system::{Condition, System};
use crate::algebra::Relation;
use crate::algebra::real::{Interval, PI, Range};
use crate::budget::{Budget, Budgeted};
use crate::numeric::graph::{Exponent, Graph, Node};
use crate::ranges::{Function, Ledger, Network, Products, Row, Rule};

/// The source of the rows that only say what a node is.
pub(super) const DEFINITION: usize = usize::MAX;

pub(super) struct Contractor {
    pub(super) network: Network,
    /// The column of each coordinate, if a node has it.
    axes: Vec<Option<usize>>,
}

impl Ledger for Vec<Range> {
    const KEEPS_SMALL_GAINS: bool = true;

    fn range(&self, column: usize) -> Range {
        self[column]
    }

    fn narrow(&mut self, column: usize, range: Range, _rule: usize) {
        self[column] = range;
    }
}

fn row(column: usize, constant: Interval) -> Row {
    Row { terms: vec![(column, Interval::ONE)], constant }
}

impl Contractor {
    pub(super) fn new(system: &System, conditions: &[Condition], budget: &Budget) -> Budgeted<Contractor> {
        let is_power = |node: &Node| {
            matches!(node, Node::Power(_, Exponent { above: ..0, .. } | Exponent { below: 2.., .. }))
        };
        let spares = 2 * system.graph.nodes().filter(|node| is_power(node.0)).count();
        let network = Network::new(system.graph.len() + spares, Products::AtOnce);
        let (mut contractor, mut spare) =
            (Contractor { network, axes: vec![None; system.dimension()] }, system.graph.len());
        for (value, (node, weights)) in system.graph.nodes().enumerate() {
            budget.spend(20 + 5 * weights.len())?;
            let network = &mut contractor.network;
            match *node {
                Node::One => network.add_row(row(value, -Interval::ONE), Relation::Eq, DEFINITION),
                Node::Pi => network.add_row(row(value, -PI), Relation::Eq, DEFINITION),
                Node::Coordinate(axis) => contractor.axes[axis] = Some(value),
                Node::Sum(ref terms) => {
                    let mut row = row(value, Interval::ZERO);
                    for (&(term, _), &weight) in terms.iter().zip(weights) {
                        if term == Graph::ONE {
                            row.constant = -weight
                        } else {
                            row.terms.push((term.index(), -weight))
                        }
                    }
                    network.add_row(row, Relation::Eq, DEFINITION);
                }
                Node::Product(a, b) => {
                    network.add(Rule::Product { value, factors: smallvec![(a.index(), 1), (b.index(), 1)] })
                }
                Node::Power(base, exponent) => {
                    add_power(network, [value, base.index(), spare], exponent);
                    spare += 2 * usize::from(is_power(node));
                }
                Node::Call(function, argument) => network.add(Rule::Call {
                    value,
                    function: Function::Elementary(function),
                    argument: argument.index(),
                }),
            }
        }
        for (source, condition) in conditions.iter().enumerate() {
            contractor.network.add_row(
                row(condition.node.index(), Interval::ZERO),
                condition.relation,
                source,
            );
        }
        Ok(contractor)
    }

    /// A part of the box that has all its solutions. `None` if it has none.
    pub(super) fn contract(&self, sides: &[Range], budget: &Budget) -> Budgeted<Option<Vec<Range>>> {
        let mut ranges = vec![Range::LINE; self.network.columns.len()];
        self.axes
            .iter()
            .zip(sides)
            .for_each(|(column, &side)| column.iter().for_each(|&column| ranges[column] = side));
        let is_possible = self.network.propagate(&mut ranges, budget)?.is_none();
        let narrowed =
            self.axes.iter().zip(sides).map(|(column, &side)| column.map_or(side, |column| ranges[column]));
        Ok(is_possible.then(|| narrowed.collect()))
    }
}

/// Goes from the base to its root, to a power of that, and to the reciprocal. The two columns from `spare` on are free.
fn add_power(network: &mut Network, [value, base, spare]: [usize; 3], Exponent { above, below }: Exponent) {
    let (root, power) = (if below == 1 { base } else { spare }, if above < 0 { spare + 1 } else { value });
    if below.is_multiple_of(2) {
        network.add_row(row(root, Interval::ZERO), Relation::Ge, DEFINITION);
    }
    if below > 1 {
        network.add(Rule::Product { value: base, factors: smallvec![(root, below)] });
    }
    network.add(Rule::Product { value: power, factors: smallvec![(root, above.unsigned_abs())] });
    if above < 0 {
        network.add(Rule::Product { value: Graph::ONE.index(), factors: smallvec![(value, 1), (power, 1)] });
    }
}
