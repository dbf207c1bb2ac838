//! A table of names that forgets them when their scope is popped.

use std::sync::Arc;

use crate::collections::Map;

struct Entry<T> {
    name: Arc<str>,
    level: usize,
    meaning: T,
}

pub(super) struct Scoped<T> {
    entries: Vec<Entry<T>>,
    places: Map<Arc<str>, usize>,
}

impl<T> Default for Scoped<T> {
    fn default() -> Self {
        Scoped { entries: Vec::new(), places: Map::default() }
    }
}

impl<T> Scoped<T> {
    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn get(&self, name: &str) -> Option<&T> {
        self.places.get(name).map(|&place| &self.entries[place].meaning)
    }

    /// Adds a name that is not in the table, inside `level` open scopes.
    pub(super) fn insert(&mut self, name: &str, level: usize, meaning: T) {
        let name = Arc::<str>::from(name);
        self.places.insert(name.clone(), self.entries.len());
        self.entries.push(Entry { name, level, meaning });
    }

    /// The names in the order in which they were added.
    pub(super) fn iter(&self) -> impl Iterator<Item = (&str, &T)> {
        self.entries.iter().map(|entry| (&*entry.name, &entry.meaning))
    }

    /// Keeps the `count` oldest names.
    pub(super) fn truncate(&mut self, count: usize) {
        for entry in self.entries.drain(count.min(self.entries.len())..) {
            self.places.remove(&entry.name);
        }
    }

    /// Keeps the names of the `level` outermost scopes.
    pub(super) fn pop_to(&mut self, level: usize) {
        self.truncate(self.entries.partition_point(|entry| entry.level <= level));
    }
}
