//! Sets of assertions on which a clause rests, with union in constant time.

use crate::collections::{Set, sorted_set};

/// A set of premises. The remainder modulo three tells its [`Shape`], and the quotient is its number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Origin(u32);

enum Shape {
    Before(usize),
    Premise(usize),
    Union(usize),
}

impl Origin {
    /// The empty set.
    pub(crate) const NONE: Origin = Origin(0);

    /// All premises before this place.
    pub(crate) fn before(place: usize) -> Self {
        Origin::numbered(place, 0)
    }

    /// The set that holds only the premise at this place.
    pub(crate) fn premise(place: usize) -> Self {
        Origin::numbered(place, 1)
    }

    fn numbered(number: usize, shape: usize) -> Self {
        Origin(u32::try_from(3 * number + shape).expect("memory runs out long before the numbers do"))
    }

    fn shape(self) -> Shape {
        [Shape::Before, Shape::Premise, Shape::Union][self.0 as usize % 3](self.0 as usize / 3)
    }

    /// The inverse of [`Origin::premise`].
    pub(crate) fn as_premise(self) -> Option<usize> {
        if let Shape::Premise(place) = self.shape() { Some(place) } else { None }
    }
}

/// The unions that have been formed.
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
        Origin::numbered(self.unions.len() - 1, 2)
    }

    pub(crate) fn join_all(&mut self, mut origins: Vec<Origin>) -> Origin {
        origins.sort_unstable();
        origins.dedup();
        origins.into_iter().fold(Origin::NONE, |union, origin| self.join(union, origin))
    }

    /// The numbers of the premises in any of the sets, ascending.
    pub(crate) fn premises(&self, origins: impl IntoIterator<Item = Origin>) -> Vec<usize> {
        let mut stack: Vec<Origin> = origins.into_iter().collect();
        let (mut seen, mut singles, mut before) = (Set::default(), Vec::new(), 0);
        while let Some(origin) = stack.pop() {
            match origin.shape() {
                Shape::Before(place) => before = before.max(place),
                Shape::Premise(place) => singles.push(place),
                Shape::Union(number) if seen.insert(number) => stack.extend(self.unions[number]),
                Shape::Union(_) => {}
            }
        }
        sorted_set((0..before).chain(singles))
    }
}
