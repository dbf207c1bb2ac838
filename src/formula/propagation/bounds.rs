//! The tightest known bounds on monomials and gates, with a trail that takes them back.

use smallvec::SmallVec;

use super::Hull;
use super::end::End;
use crate::algebra::{Monomial, Poly, Relation};
use crate::collections::StackSet;
use crate::formula::origin::Origin;
use crate::formula::problem::BoolVar;
use crate::formula::witness::Witness;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Quantity {
    Monomial(Monomial),
    /// Read as a number that is positive when the gate is true.
    Gate(BoolVar),
}

/// Holds an upper bound on a quantity, or on its negation.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Slot(u32);

impl Slot {
    /// The slot of the negated quantity.
    pub(super) fn opposite(self) -> Slot {
        Slot(self.0 ^ 1)
    }

    pub(super) fn opposite_if(self, condition: bool) -> Slot {
        Slot(self.0 ^ u32::from(condition))
    }

    fn is_negated(self) -> bool {
        self.0 % 2 == 1
    }

    fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Default)]
struct Entry {
    end: Option<End>,
    origin: Origin,
    /// The conjuncts that may give more once this is tighter.
    readers: SmallVec<[u32; 4]>,
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    quantities: usize,
    changes: usize,
}

#[derive(Default)]
pub(super) struct Bounds {
    quantities: StackSet<Quantity>,
    /// Indexed by slot.
    entries: Vec<Entry>,
    /// Each slot that was tightened, with what it held before.
    changes: Vec<(Slot, Option<End>, Origin)>,
}

impl Bounds {
    /// The slot for the upper bound on `quantity`.
    pub(super) fn slot(&mut self, quantity: Quantity) -> Slot {
        let (index, is_new) = self.quantities.insert_full(quantity);
        if is_new {
            self.entries.extend([Entry::default(), Entry::default()]);
        }
        Slot(2 * index as u32)
    }

    pub(super) fn end(&self, slot: Slot) -> Option<&End> {
        self.entries[slot.index()].end.as_ref()
    }

    pub(super) fn origin(&self, slot: Slot) -> Origin {
        self.entries[slot.index()].origin
    }

    pub(super) fn set_origin(&mut self, slot: Slot, origin: Origin) {
        self.entries[slot.index()].origin = origin;
    }

    pub(super) fn readers_mut(&mut self, slot: Slot) -> &mut SmallVec<[u32; 4]> {
        &mut self.entries[slot.index()].readers
    }

    /// Returns whether `end` is tighter than what the slot held. The origin is left to the caller.
    pub(super) fn tighten(&mut self, slot: Slot, end: End) -> bool {
        let entry = &mut self.entries[slot.index()];
        let is_tighter = entry.end.as_ref().is_none_or(|known| end < *known);
        if is_tighter {
            self.changes.push((slot, entry.end.replace(end), entry.origin));
        }
        is_tighter
    }

    pub(super) fn change_count(&self) -> usize {
        self.changes.len()
    }

    /// Ascending, and without repeats.
    pub(super) fn changed_since(&self, count: usize) -> SmallVec<[Slot; 8]> {
        let mut slots: SmallVec<_> = self.changes[count..].iter().map(|change| change.0).collect();
        slots.sort_unstable();
        slots.dedup();
        slots
    }

    pub(super) fn undo_changes(&mut self, count: usize) {
        for (slot, end, origin) in self.changes.drain(count..).rev() {
            let entry = &mut self.entries[slot.index()];
            (entry.end, entry.origin) = (end, origin);
        }
    }

    pub(super) fn mark(&self) -> Mark {
        Mark { quantities: self.quantities.len(), changes: self.changes.len() }
    }

    pub(super) fn undo(&mut self, mark: Mark) {
        self.undo_changes(mark.changes);
        self.quantities.truncate(mark.quantities);
        self.entries.truncate(2 * mark.quantities);
    }

    /// # Panics
    /// If a bound excludes the known model.
    pub(super) fn check(&self, witness: &Witness) {
        for slot in (0..self.entries.len() as u32).map(Slot).filter(|&slot| self.end(slot).is_some()) {
            let holds = match &self.quantities[slot.index() / 2] {
                Quantity::Gate(gate) => witness.truth(gate.lit(slot.is_negated())) == Some(true),
                _ => {
                    self.constraint(slot).is_some_and(|bound| bound.relation.holds(witness.sign(&bound.poly)))
                }
            };
            assert!(holds, "a propagated bound is false in the known model");
        }
    }

    /// The slot's bound as a constraint, if it is on a variable.
    pub(super) fn as_hull(&self, slot: Slot) -> Option<Hull> {
        self.constraint(slot).filter(|bound| bound.poly.total_degree() == 1)
    }

    fn constraint(&self, slot: Slot) -> Option<Hull> {
        let Quantity::Monomial(monomial) = &self.quantities[slot.index() / 2] else { return None };
        let End { value, closed } = self.end(slot)?;
        let scale = if !slot.is_negated() { value.denominator().clone() } else { -value.denominator() };
        Some(Hull {
            poly: &Poly::term(monomial.clone(), scale) - &Poly::constant(value.numerator().clone()),
            relation: if *closed { Relation::Le } else { Relation::Lt },
            origin: self.origin(slot),
        })
    }
}
