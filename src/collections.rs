//! Hash tables with a fixed seed, so that iteration order, and with it every run, is reproducible.

use foldhash::fast::FixedState;

pub(crate) type Map<K, V> = hashbrown::HashMap<K, V, FixedState>;
pub(crate) type Set<K> = hashbrown::HashSet<K, FixedState>;
/// Tables that keep the order of insertion, so that the newest entries can be dropped again.
pub(crate) type StackMap<K, V> = indexmap::IndexMap<K, V, FixedState>;
pub(crate) type StackSet<K> = indexmap::IndexSet<K, FixedState>;

/// The items, ascending and without repeats.
pub(crate) fn sorted_set<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.into_iter().collect();
    items.sort_unstable();
    items.dedup();
    items
}
