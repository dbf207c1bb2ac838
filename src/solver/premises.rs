//! The formulas that a check takes for true: the assertions, and after them the check's assumptions.

use std::ops::Deref;

use super::Term;
use crate::collections::Map;
use crate::formula::term::TermId;

/// An assertion or an assumption.
#[derive(Clone, Copy)]
pub(super) struct Premise {
    pub(super) term: Term,
    pub(super) id: TermId,
    /// `None` if a limit kept it from being found, until a check does so.
    pub(super) ground: Option<Ground>,
    /// Whether a core may leave it out.
    pub(super) is_tracked: bool,
    /// The number of pushes around it, where an assumption has one more. `None` if it has not been
    /// multiplied out, as its gates then belong to whichever scope finishes that.
    pub(super) depth: Option<usize>,
    /// Whether it was left as it is, since it is far shorter with its factors [named](super::shorthand).
    pub(super) is_deep: bool,
}

/// A formula without its quantifiers. Each model of the original extends to one of it, by values for new
/// constants that witness the outermost existentials (Skolem's constants).
#[derive(Clone, Copy)]
pub(super) struct Ground {
    pub(super) id: TermId,
    /// Whether nothing was left out, so that it implies the original.
    pub(super) is_whole: bool,
}

impl Ground {
    pub(super) const NOTHING: Ground = Ground { id: TermId::TRUE, is_whole: false };
}

impl Premise {
    pub(super) fn ground(&self) -> Ground {
        self.ground.unwrap_or(Ground::NOTHING)
    }
}

#[derive(Default)]
pub(super) struct Premises {
    list: Vec<Premise>,
    /// The first place of each formula, tracked and untracked, among the first `indexed`.
    places: Map<(Term, bool), usize>,
    indexed: usize,
    /// The places, ascending, of those that came without a ground part.
    late: Vec<usize>,
}

impl Deref for Premises {
    type Target = [Premise];

    fn deref(&self) -> &[Premise] {
        &self.list
    }
}

impl Premises {
    pub(super) fn push(&mut self, premise: Premise) {
        self.late.extend(premise.ground.is_none().then_some(self.list.len()));
        self.list.push(premise);
    }

    /// The places of those that have no ground part now.
    pub(super) fn ungrounded(&self) -> Vec<usize> {
        self.late.iter().copied().filter(|&place| self.list[place].ground.is_none()).collect()
    }

    pub(super) fn set_ground(&mut self, place: usize, ground: Ground) {
        self.list[place].ground = Some(ground);
    }

    /// Forgets the ground parts that were built late, in a scope that is gone, as only `terms` terms are left.
    pub(super) fn retract_grounds(&mut self, terms: usize) {
        for &place in &self.late {
            self.list[place].ground.take_if(|ground| ground.id.index() >= terms);
        }
    }

    /// Takes note that none has been multiplied out.
    pub(super) fn forget_gates(&mut self) {
        self.list.iter_mut().for_each(|premise| premise.depth = None);
    }

    pub(super) fn truncate(&mut self, count: usize) {
        for place in count..self.indexed {
            let key = (self.list[place].term, self.list[place].is_tracked);
            if self.places.get(&key) == Some(&place) {
                self.places.remove(&key);
            }
        }
        self.indexed = self.indexed.min(count);
        self.late.truncate(self.late.partition_point(|&place| place < count));
        self.list.truncate(count);
    }

    /// An untracked copy is preferred, as no core lists it.
    pub(super) fn place(&mut self, formula: Term) -> Option<usize> {
        for (place, premise) in self.list.iter().enumerate().skip(self.indexed) {
            self.places.entry((premise.term, premise.is_tracked)).or_insert(place);
        }
        self.indexed = self.list.len();
        [false, true].into_iter().find_map(|is_tracked| self.places.get(&(formula, is_tracked)).copied())
    }
}
