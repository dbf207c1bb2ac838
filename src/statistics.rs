//! Named counters that say what was computed and what was reused.

use std::collections::BTreeMap;

/// Counters by name, such as `resultants-computed`. A counter that never moved reads as zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    counters: BTreeMap<&'static str, u64>,
}

impl Statistics {
    /// The value of one counter.
    pub fn get(&self, name: &str) -> u64 {
        self.counters.get(name).copied().unwrap_or(0)
    }

    /// Every counter, in alphabetical order.
    pub fn iter(&self) -> impl Iterator<Item = (&'static str, u64)> + '_ {
        self.counters.iter().map(|(&name, &count)| (name, count))
    }

    pub(crate) fn add(&mut self, name: &'static str, count: u64) {
        *self.counters.entry(name).or_default() += count;
    }

    pub(crate) fn merge(&mut self, other: &Statistics) {
        for (name, count) in other.iter() {
            self.add(name, count);
        }
    }
}
