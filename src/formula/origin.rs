//! Sets of assertions on which a clause rests, with union in constant time.

use crate::collections::Set;

/// A set of premises, named by its place in [`Origins`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Origin(u32);

impl Origin {
    /// The empty set.
    pub(crate) const NONE: Origin = Origin(0);

    /// The set that holds only the premise with this number.
    pub(crate) fn premise(place: usize) -> Self {
        Origin(2 * place as u32 + 1)
    }

    /// The inverse of [`Origin::premise`].
    pub(crate) fn as_premise(self) -> Option<usize> {
        (self.0 % 2 == 1).then_some(self.0 as usize / 2)
    }
}

/// The unions that have been formed. They have the even numbers, and single premises the odd ones.
#[derive(Clone, Default)]
pub(crate) struct Origins {
    unions: Vec<[Origin; 2]>,
}

impl Origins {
    pub(crate) fn len(&self) -> usize {
        self.unions.len()
    }

    /// Forgets all but the first `len` unions.
    pub(crate) fn truncate(&mut self, len: usize) {
        self.unions.truncate(len);
    }

    pub(crate) fn join(&mut self, a: Origin, b: Origin) -> Origin {
        if a == b || b == Origin::NONE {
            return a;
        }
        if a == Origin::NONE {
            return b;
        }
        self.unions.push([a, b]);
        Origin(2 * self.unions.len() as u32)
    }

    pub(crate) fn join_all(&mut self, mut origins: Vec<Origin>) -> Origin {
        origins.sort_unstable();
        origins.dedup();
        origins.into_iter().fold(Origin::NONE, |union, origin| self.join(union, origin))
    }

    /// The numbers of the premises in any of the sets, ascending.
    pub(crate) fn premises(&self, origins: impl IntoIterator<Item = Origin>) -> Vec<usize> {
        let mut stack: Vec<Origin> = origins.into_iter().collect();
        let mut seen = Set::default();
        let mut premises = Vec::new();
        while let Some(origin) = stack.pop() {
            if origin != Origin::NONE && seen.insert(origin) {
                match origin.as_premise() {
                    Some(place) => premises.push(place),
                    None => stack.extend(self.unions[origin.0 as usize / 2 - 1]),
                }
            }
        }
        premises.sort_unstable();
        premises
    }
}
