//! A conjunction as rules on columns, with a column for each monomial, and the loop that applies them.

use std::collections::VecDeque;

use smallvec::{SmallVec, smallvec};

use super::rule::{Row, Rule};
use crate::algebra::real::{Interval, Range};
use crate::algebra::{Monomial, Poly, Relation, Sign, Var};
use crate::budget::{Budget, Budgeted};
use crate::collections::StackSet;
use crate::tuning::ranges::{PROGRESS, REVISIONS};

/// Holds the range of each column, and hears why it changes.
pub(crate) trait Ledger {
    /// Whether a range is narrowed even by too little to be worth another round.
    const KEEPS_SMALL_GAINS: bool;

    fn range(&self, column: usize) -> Range;

    /// `range` is part of the old one, by the rule at that place.
    fn narrow(&mut self, column: usize, range: Range, rule: usize);
}

/// How a monomial is reached from its variables.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Products {
    /// In one step, which costs and loses least.
    AtOnce,
    /// By squares and products of two, which have linear envelopes.
    InPairs,
}

pub(crate) struct Network {
    pub(crate) columns: StackSet<Monomial>,
    /// The rule that gives a column its value comes before all that use the column.
    pub(crate) rules: Vec<Rule>,
    /// For each column and side, the rules that read it.
    readers: Vec<[SmallVec<[u32; 4]>; 2]>,
    products: Products,
}

impl Network {
    /// The first columns are the variables below `dimension`.
    pub(crate) fn new(dimension: usize, products: Products) -> Network {
        let columns = (0..dimension as u32).map(|index| Monomial::power(Var(index), 1)).collect();
        Network { columns, rules: Vec::new(), readers: vec![Default::default(); dimension], products }
    }

    pub(crate) fn add_condition(
        &mut self,
        (poly, relation): (&Poly, Relation),
        source: usize,
        budget: &Budget,
    ) -> Budgeted<()> {
        let row = self.row(poly.terms().iter().map(|term| (&term.0, (&term.1).into())), budget)?;
        self.add_row(row, relation, source);
        Ok(())
    }

    /// Says that the row stands in the relation to zero.
    pub(crate) fn add_row(&mut self, row: Row, relation: Relation, source: usize) {
        let is_strict = relation.is_strict();
        if !relation.holds(Sign::Positive) {
            let terms = row.terms.iter().map(|term| (term.0, -term.1)).collect();
            self.add(Rule::NotNegative { row: Row { terms, constant: -row.constant }, is_strict, source });
        }
        if !relation.holds(Sign::Negative) {
            self.add(Rule::NotNegative { row, is_strict, source });
        } else if relation == Relation::Ne {
            self.add(Rule::NotZero { row, source });
        }
    }

    pub(crate) fn row<'a>(
        &mut self,
        terms: impl Iterator<Item = (&'a Monomial, Interval)>,
        budget: &Budget,
    ) -> Budgeted<Row> {
        let mut row = Row { terms: Vec::new(), constant: Interval::ZERO };
        for (monomial, weight) in terms {
            match monomial.is_one() {
                true => row.constant = row.constant + weight,
                false => row.terms.push((self.column(monomial, budget)?, weight)),
            }
        }
        Ok(row)
    }

    pub(crate) fn add(&mut self, rule: Rule) {
        for (column, side) in rule.reads() {
            self.readers[column][side].push(self.rules.len() as u32);
        }
        self.rules.push(rule);
    }

    fn column(&mut self, monomial: &Monomial, budget: &Budget) -> Budgeted<usize> {
        budget.spend(2 + monomial.powers().len())?;
        if let Some(column) = self.columns.get_index_of(monomial) {
            return Ok(column);
        }
        if self.products == Products::AtOnce && monomial.total_degree() > 1 {
            let factors =
                monomial.powers().iter().map(|&(var, exponent)| (self.power(var, 1), exponent)).collect();
            return Ok(self.new_product(monomial.clone(), factors));
        }
        let (&(var, exponent), earlier) = monomial.powers().split_last().expect("it is not constant");
        let mut column = self.power(var, exponent);
        for &(var, exponent) in earlier.iter().rev() {
            budget.spend(15 + self.columns[column].powers().len())?;
            let first = self.power(var, exponent);
            let monomial = self.columns[first].times(&self.columns[column]);
            let known = self.columns.get_index_of(&monomial);
            column = known.unwrap_or_else(|| self.new_product(monomial, smallvec![(first, 1), (column, 1)]));
        }
        Ok(column)
    }

    /// The recursion halves the exponent at every second step.
    fn power(&mut self, var: Var, exponent: u32) -> usize {
        let monomial = Monomial::power(var, exponent);
        if let Some(column) = self.columns.get_index_of(&monomial) {
            return column;
        }
        let factors = match exponent {
            1 => return self.new_column(monomial),
            _ if exponent.is_multiple_of(2) => smallvec![(self.power(var, exponent / 2), 2)],
            _ => smallvec![(self.power(var, exponent - 1), 1), (self.power(var, 1), 1)],
        };
        self.new_product(monomial, factors)
    }

    fn new_product(&mut self, monomial: Monomial, factors: SmallVec<[(usize, u32); 2]>) -> usize {
        let value = self.new_column(monomial);
        self.add(Rule::Product { value, factors });
        value
    }

    fn new_column(&mut self, monomial: Monomial) -> usize {
        self.readers.push(Default::default());
        self.columns.insert_full(monomial).0
    }

    /// Narrows the ranges, and gives the place of a rule that they contradict, if it meets one.
    pub(crate) fn propagate<L: Ledger>(&self, ledger: &mut L, budget: &Budget) -> Budgeted<Option<usize>> {
        let (mut queue, mut is_queued) =
            (VecDeque::from_iter(0..self.rules.len()), vec![true; self.rules.len()]);
        for _ in 0..REVISIONS * self.rules.len() {
            let Some(rule) = queue.pop_front() else { break };
            let Some(demands) = self.rules[rule].demands(|column| ledger.range(column), budget)? else {
                return Ok(Some(rule));
            };
            for (column, demand) in demands {
                let old = ledger.range(column);
                let new = old.meet(demand);
                if new.is_empty() {
                    return Ok(Some(rule));
                }
                let progress = [0, 1].map(|side| is_progress(old, new, side));
                if progress != [false; 2] || (L::KEEPS_SMALL_GAINS && new != old) {
                    ledger.narrow(column, new, rule);
                }
                for side in (0..2).filter(|&side| progress[side]) {
                    let readers = self.readers[column][side].iter().map(|&reader| reader as usize);
                    budget.charge(readers.len() / 4);
                    queue.extend(readers.filter(|&reader| !std::mem::replace(&mut is_queued[reader], true)));
                }
            }
            is_queued[rule] = false;
        }
        Ok(None)
    }
}

/// Whether an end has become finite, has reached zero, or has moved by a fair share of the range.
fn is_progress(old: Range, new: Range, side: usize) -> bool {
    let [before, after] = [old, new].map(|range| range.ends[side].value);
    let width = old.ends[0].value + old.ends[1].value;
    new.ends[side] < old.ends[side]
        && (before.is_infinite() || after == 0.0 || before - after > PROGRESS * width.min(before.abs()))
}
