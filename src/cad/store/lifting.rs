//! The lifting cache: roots and signs, keyed by the values of just the variables that matter.

use std::hash::BuildHasher;
use std::sync::Arc;

use foldhash::fast::FixedState;
use hashbrown::HashTable;

use super::{PolyId, Store};
use crate::algebra::real::{Fibre, Identity, Point, Real, fibre_at, fibre_in_field, sign_at};
use crate::algebra::{Sign, Var};
use crate::budget::{Budget, Budgeted};
use crate::tuning::cad::store_lifting::GENERATION_WEIGHT;

/// A polynomial, and the variable that is left free in it.
type Subject = (PolyId, Option<Var>);

/// Whether roots come with their minimal polynomials.
#[derive(Clone, Copy, PartialEq)]
enum Roots {
    Exact,
    InField,
}

struct Slot<T> {
    hash: u64,
    subject: Subject,
    coordinates: Box<[Real]>,
    value: T,
}

/// When the young generation is full it replaces the old one, which evicts what lay unused longest.
pub(super) struct PointCache<T> {
    young: HashTable<Slot<T>>,
    old: HashTable<Slot<T>>,
    young_weight: usize,
}

impl<T> Default for PointCache<T> {
    fn default() -> Self {
        PointCache { young: HashTable::new(), old: HashTable::new(), young_weight: 0 }
    }
}

impl<T: Clone> PointCache<T> {
    fn hash(subject: Subject, coordinates: &[Identity<&Real>]) -> u64 {
        FixedState::default().hash_one((subject, coordinates))
    }

    fn get(&mut self, subject: Subject, coordinates: &[Identity<&Real>]) -> Option<T> {
        let hash = Self::hash(subject, coordinates);
        let matches = |slot: &Slot<T>| {
            slot.subject == subject && slot.coordinates.iter().map(Identity).eq(coordinates.iter().copied())
        };
        if let Some(slot) = self.young.find(hash, matches) {
            return Some(slot.value.clone());
        }
        let (slot, _) = self.old.find_entry(hash, matches).ok()?.remove();
        let value = slot.value.clone();
        self.put(slot);
        Some(value)
    }

    fn insert(&mut self, subject: Subject, coordinates: &[Identity<&Real>], value: T) {
        let hash = Self::hash(subject, coordinates);
        self.put(Slot {
            hash,
            subject,
            coordinates: coordinates.iter().map(|value| value.0.clone()).collect(),
            value,
        });
    }

    fn put(&mut self, slot: Slot<T>) {
        if self.young_weight > GENERATION_WEIGHT {
            self.old = std::mem::take(&mut self.young);
            self.young_weight = 0;
        }
        self.young_weight += slot.coordinates.len() + 4;
        self.young.insert_unique(slot.hash, slot, |slot| slot.hash);
    }

    pub(super) fn retain(&mut self, keep: impl Fn(PolyId) -> bool) {
        self.young.retain(|slot| keep(slot.subject.0));
        self.old.retain(|slot| keep(slot.subject.0));
        self.young_weight = self.young.iter().map(|slot| slot.coordinates.len() + 4).sum();
    }
}

type Coordinates<'a> = smallvec::SmallVec<[Identity<&'a Real>; 8]>;

impl Store {
    fn coordinates<'a>(&self, (id, free): Subject, point: &'a Point) -> Coordinates<'a> {
        static ZERO: Real = Real::ZERO;
        self.vars(id)
            .filter(|&var| Some(var) != free)
            .map(|var| Identity(point.get(var).unwrap_or(&ZERO)))
            .collect()
    }

    /// The roots and signs of a polynomial along `var`, over `point`.
    pub(crate) fn fibre(
        &mut self,
        id: PolyId,
        var: Var,
        point: &Point,
        budget: &Budget,
    ) -> Budgeted<Arc<Fibre>> {
        self.lifted(id, var, point, Roots::Exact, budget)
    }

    /// [`Store::fibre`], for a caller that compares roots under its budget, and so can take elements.
    pub(crate) fn fibre_in_field(
        &mut self,
        id: PolyId,
        var: Var,
        point: &Point,
        budget: &Budget,
    ) -> Budgeted<Arc<Fibre>> {
        self.lifted(id, var, point, Roots::InField, budget)
    }

    fn lifted(
        &mut self,
        id: PolyId,
        var: Var,
        point: &Point,
        roots: Roots,
        budget: &Budget,
    ) -> Budgeted<Arc<Fibre>> {
        let subject = (id, Some(var));
        let coordinates = self.coordinates(subject, point);
        budget.spend(10 + 2 * coordinates.len())?;
        let poly = Arc::clone(self.poly(id));
        let cache = if roots == Roots::Exact { &mut self.fibres } else { &mut self.field_fibres };
        if let Some(fibre) = cache.get(subject, &coordinates) {
            self.fibre_usage.reused += 1;
            return Ok(fibre);
        }
        let lift = || match roots {
            Roots::Exact => fibre_at(&poly, var, point, budget),
            Roots::InField => fibre_in_field(&poly, var, point, budget),
        };
        let fibre = Arc::new(self.setbacks.attempt((subject, &coordinates), budget, lift)?);
        self.fibre_usage.computed += 1;
        cache.insert(subject, &coordinates, Arc::clone(&fibre));
        Ok(fibre)
    }

    /// The exact sign at `point`.
    pub(crate) fn sign(&mut self, id: PolyId, point: &Point, budget: &Budget) -> Budgeted<Sign> {
        let coordinates = self.coordinates((id, None), point);
        if coordinates.iter().all(|value| value.0.as_rational().is_some()) {
            return sign_at(self.poly(id), point, budget);
        }
        if let Some(sign) = self.signs.get((id, None), &coordinates) {
            return Ok(sign);
        }
        let sign = match self.sign_from_known_fibre(id, point, budget)? {
            Some(sign) => sign,
            None => sign_at(self.poly(id), point, budget)?,
        };
        self.signs.insert((id, None), &coordinates, sign);
        Ok(sign)
    }

    /// Proving a zero at an irrational point is costly, and lifting has usually found it already.
    fn sign_from_known_fibre(
        &mut self,
        id: PolyId,
        point: &Point,
        budget: &Budget,
    ) -> Budgeted<Option<Sign>> {
        let vars: smallvec::SmallVec<[Var; 8]> = self.vars(id).collect();
        for (var, value) in vars.into_iter().filter_map(|var| Some((var, point.get(var)?))) {
            let subject = (id, Some(var));
            let coordinates = self.coordinates(subject, point);
            if let Some(fibre) = self.field_fibres.get(subject, &coordinates) {
                if fibre.roots.iter().any(|root| root.is_identical_to(value)) {
                    return Ok(Some(Sign::Zero));
                }
            } else if let Some(fibre) = self.fibres.get(subject, &coordinates)
                && !matches!(value, Real::Element(_))
            {
                return fibre.sign_at(value, budget).map(Some);
            }
        }
        Ok(None)
    }
}
