//! Inequalities made linear by a column for each monomial.

use super::inequality::Inequality;
use super::{Core, Empty};
use crate::algebra::real::{Interval, Range};
use crate::budget::{Budget, Budgeted};
use crate::ranges::{Ledger, Network, Products, Row, Rule};

/// A column that is the product of two earlier ones.
#[derive(Clone, Copy)]
pub(super) struct Product {
    pub(super) column: usize,
    pub(super) factors: [usize; 2],
}

/// The variables are the first columns, and the products follow.
pub(super) struct Lifted {
    pub(super) dimension: usize,
    pub(super) products: Vec<Product>,
    network: Network,
}

/// The ranges of one box, and the conditions that have narrowed them.
struct Narrowing<'a> {
    rules: &'a [Rule],
    ranges: &'a mut [Interval],
    core: &'a mut Core,
}

impl Ledger for Narrowing<'_> {
    const KEEPS_SMALL_GAINS: bool = true;

    fn range(&self, column: usize) -> Range {
        self.ranges[column].into()
    }

    fn narrow(&mut self, column: usize, range: Range, rule: usize) {
        if std::mem::replace(&mut self.ranges[column], range.closure()) != range.closure() {
            self.core.extend(self.rules[rule].source());
        }
    }
}

impl Lifted {
    pub(super) fn new(inequalities: &[Inequality], dimension: usize, budget: &Budget) -> Budgeted<Lifted> {
        let mut network = Network::new(dimension, Products::InPairs);
        for Inequality { terms, source, .. } in inequalities {
            let row = network.row(terms.iter().map(|term| (&term.0, term.1)), budget)?;
            // A box is closed, and could not keep what strictness adds.
            network.add(Rule::NotNegative { row, is_strict: false, source: *source });
        }
        let products = network
            .rules
            .iter()
            .filter_map(Rule::as_pair)
            .map(|(column, factors)| Product { column, factors });
        Ok(Lifted { dimension, products: products.collect(), network })
    }

    pub(super) fn width(&self) -> usize {
        self.network.columns.len()
    }

    /// The rows that are not negative, each with the place of its condition.
    pub(super) fn rows(&self) -> impl Iterator<Item = (&Row, usize)> {
        self.network.rules.iter().filter_map(|rule| match rule {
            Rule::NotNegative { row, source, .. } => Some((row, *source)),
            _ => None,
        })
    }

    pub(super) fn propagate(
        &self,
        ranges: &mut [Interval],
        core: &mut Core,
        budget: &Budget,
    ) -> Budgeted<Result<(), Empty>> {
        let rules = &self.network.rules;
        let Some(broken) = self.network.propagate(&mut Narrowing { rules, ranges, core }, budget)? else {
            return Ok(Ok(()));
        };
        core.extend(rules[broken].source());
        Ok(Err(Empty))
    }
}
