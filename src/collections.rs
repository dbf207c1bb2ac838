//! Hash tables with a fixed seed, so that iteration order, and with it every run, is reproducible.

use foldhash::fast::FixedState;

pub(crate) type Map<K, V> = hashbrown::HashMap<K, V, FixedState>;
pub(crate) type Set<K> = hashbrown::HashSet<K, FixedState>;
