//! Ranges that remember how they came about, so that a conflict can name its conditions or be replayed as a proof.

use super::network::{Ledger, Network, Products};
use crate::algebra::real::{End, Range};
use crate::algebra::{Poly, Relation};
use crate::budget::{Budget, Budgeted};
use crate::collections::sorted_set;

/// One end of a column's range, as a rule has narrowed it.
pub(crate) struct Inference {
    pub(crate) rule: usize,
    pub(crate) column: usize,
    /// As in [`Range::ends`].
    pub(crate) side: usize,
    pub(crate) end: End,
    /// The place of the inference that it improves on.
    previous: Option<usize>,
}

pub(crate) struct Trace {
    /// Each column's range, and the latest inference on each side.
    ranges: Vec<(Range, [Option<usize>; 2])>,
    inferences: Vec<Inference>,
}

impl Ledger for Trace {
    /// They would only make cores larger.
    const KEEPS_SMALL_GAINS: bool = false;

    fn range(&self, column: usize) -> Range {
        self.ranges[column].0
    }

    fn narrow(&mut self, column: usize, range: Range, rule: usize) {
        let (old, latest) = &mut self.ranges[column];
        for side in (0..2).filter(|&side| range.ends[side] < old.ends[side]) {
            let previous = latest[side].replace(self.inferences.len());
            self.inferences.push(Inference { rule, column, side, end: range.ends[side], previous });
        }
        *old = range;
    }
}

impl Trace {
    /// A rule that propagation contradicts, and the inferences that this rests on, oldest first.
    pub(crate) fn conflict(network: &Network, budget: &Budget) -> Budgeted<Option<(usize, Vec<Inference>)>> {
        let ranges = vec![(Range::LINE, [None; 2]); network.columns.len()];
        let mut trace = Trace { ranges, inferences: Vec::new() };
        let Some(broken) = network.propagate(&mut trace, budget)? else { return Ok(None) };
        let mut is_needed = vec![false; trace.inferences.len()];
        let (mut used, mut reader) = (Vec::new(), Some(broken));
        // Taking the inferences back one by one shows which ends each has seen.
        loop {
            for (column, side) in reader.iter().flat_map(|&rule| network.rules[rule].reads()) {
                budget.spend(1)?;
                trace.ranges[column].1[side].into_iter().for_each(|place| is_needed[place] = true);
            }
            let Some(last) = trace.inferences.pop() else { break };
            trace.ranges[last.column].1[last.side] = last.previous;
            reader = is_needed[trace.inferences.len()].then_some(last.rule);
            used.extend(reader.map(|_| last));
        }
        used.reverse();
        Ok(Some((broken, used)))
    }
}

/// The places of conditions that contradict each other, ascending, if propagation shows any.
pub(crate) fn conflict_among<'a>(
    conditions: impl IntoIterator<Item = (&'a Poly, Relation)>,
    budget: &Budget,
) -> Budgeted<Option<Vec<usize>>> {
    let mut network = Network::new(0, Products::AtOnce);
    for (place, condition) in conditions.into_iter().enumerate() {
        network.add_condition(condition, place, budget)?;
    }
    Ok(Trace::conflict(&network, budget)?.map(|(broken, inferences)| {
        let rules = inferences.iter().map(|inference| inference.rule).chain([broken]);
        sorted_set(rules.filter_map(|rule| network.rules[rule].source()))
    }))
}
