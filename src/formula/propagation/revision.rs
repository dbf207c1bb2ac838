//! Narrows the bounds by one formula. Each step returns whether the formula can still hold.

use smallvec::SmallVec;

use super::bounds::{Bounds, Quantity, Slot};
use super::end::End;
use crate::algebra::real::Range;
use crate::algebra::{Int, Monomial, Poly, Rational, Relation, Var};
use crate::budget::{Budget, Budgeted};
use crate::formula::circuit::{Circuit, Gate};
use crate::formula::problem::Lit;
use crate::ranges::{Function, reach_of_others};
use crate::tuning::formula::propagation_revision::{MAX_COEFFICIENT_BITS, MAX_DEGREE, MAX_DEPTH, MAX_TERMS};

pub(super) type Slots = SmallVec<[Slot; 16]>;

pub(super) struct Revision<'a> {
    circuit: &'a Circuit,
    bounds: &'a mut Bounds,
    budget: &'a Budget,
    /// Every slot on whose bound the outcome may rest.
    read: Slots,
    /// The slots that several cases tightened together.
    hulls: Slots,
}

/// A term of a sum, as a positive weight times the quantity that `slot` bounds from above.
struct Summand<'a> {
    monomial: &'a Monomial,
    slot: Slot,
    weight: Rational,
}

impl<'a> Revision<'a> {
    pub(super) fn new(circuit: &'a Circuit, bounds: &'a mut Bounds, budget: &'a Budget) -> Self {
        Revision { circuit, bounds, budget, read: Slots::new(), hulls: Slots::new() }
    }

    /// The slots that were read, and those that a hull tightened.
    pub(super) fn finish(self) -> (Slots, Slots) {
        (self.read, self.hulls)
    }

    pub(super) fn assume(&mut self, lit: Lit, depth: usize) -> Budgeted<bool> {
        self.budget.spend(10)?;
        let signed = |input: Lit| if lit.is_positive() { input } else { !input };
        match self.circuit.gate(lit.var()) {
            Gate::Input(_) | Gate::Distinct(_) => Ok(self.set_truth(lit)),
            Gate::Atom(atom) => {
                let relation = atom.relation.with_polarity(lit.is_positive());
                // The bound that a single term gets says all that its truth would.
                let is_bound = relation != Relation::Ne && atom.poly.as_threshold().is_some();
                Ok((is_bound || self.set_truth(lit)) && self.assume_sign(&atom.poly, relation)?)
            }
            _ if depth >= MAX_DEPTH => Ok(true),
            Gate::And(inputs) if lit.is_positive() => self.assume_all(inputs, depth + 1),
            Gate::And(inputs) => self.assume_any(inputs.iter().map(|&input| [!input]), depth + 1),
            &Gate::Xor([a, b]) => self.assume_any([[a, !signed(b)], [!a, signed(b)]], depth + 1),
            &Gate::Ite([condition, then, otherwise]) => {
                self.assume_any([[condition, signed(then)], [!condition, signed(otherwise)]], depth + 1)
            }
        }
    }

    fn assume_all(&mut self, lits: &[Lit], depth: usize) -> Budgeted<bool> {
        for &lit in lits {
            if !self.assume(lit, depth)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Keeps the loosest of the bounds that the possible cases give.
    fn assume_any<const N: usize>(
        &mut self,
        cases: impl IntoIterator<Item = [Lit; N]>,
        depth: usize,
    ) -> Budgeted<bool> {
        let (start, hull_count) = (self.bounds.change_count(), self.hulls.len());
        let (mut hull, mut possible): (SmallVec<[(Slot, End); 4]>, _) = (SmallVec::new(), 0);
        for case in cases {
            let hulls_before = self.hulls.len();
            if self.assume_all(&case, depth)? {
                let changed = self.bounds.changed_since(start);
                let end = |slot: Slot| self.bounds.end(slot).cloned();
                self.budget.charge(3 * changed.len());
                if possible == 0 {
                    hull.extend(changed.into_iter().filter_map(|slot| Some((slot, end(slot)?))));
                } else {
                    hull.retain(|(slot, _)| changed.binary_search(slot).is_ok());
                    hull.iter_mut().for_each(|(slot, loosest)| {
                        end(*slot).into_iter().for_each(|end| *loosest = end.max(loosest.clone()))
                    });
                }
                possible += 1;
            } else {
                self.hulls.truncate(hulls_before);
            }
            self.bounds.undo_changes(start);
            if possible > 0 && hull.is_empty() {
                break;
            }
        }
        if possible > 1 {
            self.hulls.truncate(hull_count);
            self.hulls.extend(hull.iter().map(|entry| entry.0));
        }
        Ok(possible > 0 && hull.into_iter().all(|(slot, end)| self.tighten(slot, end)))
    }

    fn set_truth(&mut self, lit: Lit) -> bool {
        let slot = self.bounds.slot(Quantity::Gate(lit.var())).opposite_if(lit.is_positive());
        self.tighten(slot, End { value: Rational::ZERO, closed: !lit.is_positive() })
    }

    fn read(&mut self, slot: Slot) -> Option<&End> {
        self.read.push(slot);
        self.bounds.end(slot)
    }

    fn tighten(&mut self, slot: Slot, end: End) -> bool {
        let is_possible = !self.read(slot.opposite()).is_some_and(|opposite| end.crosses(opposite));
        if let Some(end) = end.shortened().filter(|_| is_possible) {
            self.bounds.tighten(slot, end);
        }
        is_possible
    }

    fn assume_sign(&mut self, poly: &Poly, relation: Relation) -> Budgeted<bool> {
        self.budget.spend(poly.terms().len())?;
        let degree = poly.total_degree();
        let is_hopeless = degree > MAX_DEGREE || (degree > 1 && poly.terms().len() > MAX_TERMS);
        if is_hopeless || poly.height_bits() > MAX_COEFFICIENT_BITS {
            return Ok(true);
        }
        Ok(match relation {
            Relation::Lt | Relation::Le => self.assume_at_most_zero(poly, false, relation == Relation::Le)?,
            Relation::Gt | Relation::Ge => self.assume_at_most_zero(poly, true, relation == Relation::Ge)?,
            Relation::Eq => {
                self.assume_at_most_zero(poly, false, true)? && self.assume_at_most_zero(poly, true, true)?
            }
            Relation::Ne => self.may_be_negative(poly, false)? || self.may_be_negative(poly, true)?,
        })
    }

    fn may_be_negative(&mut self, poly: &Poly, negate: bool) -> Budgeted<bool> {
        let start = self.bounds.change_count();
        let is_possible = self.assume_at_most_zero(poly, negate, false)?;
        self.bounds.undo_changes(start);
        Ok(is_possible)
    }

    /// Each term is at most the sum of the others' negations.
    fn assume_at_most_zero(&mut self, poly: &Poly, negate: bool, closed: bool) -> Budgeted<bool> {
        let (mut summands, mut reliefs) = (SmallVec::<[Summand; 4]>::new(), SmallVec::<[_; 4]>::new());
        let (mut room, mut unbounded) = (End { value: Rational::ZERO, closed }, 0);
        for (monomial, coefficient) in poly.terms() {
            self.budget.spend(6)?;
            if monomial.is_one() {
                room.value = if negate { coefficient.clone() } else { -coefficient }.into();
                continue;
            }
            let (summand, relief) = self.summand(monomial, coefficient, negate);
            unbounded += usize::from(relief.is_none());
            // Nothing can follow, and what is not read need not wake this formula.
            if unbounded > 1 {
                return Ok(true);
            }
            summands.push(summand);
            reliefs.push(relief);
        }
        let Some(rooms) = reach_of_others(room, &reliefs, self.budget)? else { return Ok(false) };
        for (Summand { monomial, slot, weight }, room) in summands.into_iter().zip(rooms) {
            let Some(room) = room else { continue };
            self.budget.spend(6 + room.value.bits() / 16)?;
            let before = self.bounds.change_count();
            let is_possible = self.tighten(slot, End { value: &room.value / &weight, ..room })
                && (self.bounds.change_count() == before || self.narrow_factors(monomial));
            if !is_possible {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// With it, an upper bound on the negated term.
    fn summand<'p>(
        &mut self,
        monomial: &'p Monomial,
        coefficient: &Int,
        negate: bool,
    ) -> (Summand<'p>, Option<End>) {
        let is_negated = coefficient.is_negative() != negate;
        let slot = self.slot(monomial).opposite_if(is_negated);
        let mut relief = self.read(slot.opposite()).cloned();
        if monomial.total_degree() > 1 {
            let range = self.product(monomial, None);
            let of_factors = End::of(if is_negated { range } else { range.negated() });
            relief = relief.into_iter().chain(of_factors).min();
        }
        let weight = Rational::from(coefficient.abs());
        let relief = relief.map(|end| End { value: &end.value * &weight, ..end });
        (Summand { monomial, slot, weight }, relief)
    }

    fn slot(&mut self, monomial: &Monomial) -> Slot {
        self.bounds.slot(Quantity::Monomial(monomial.clone()))
    }

    fn range(&mut self, monomial: &Monomial) -> Range {
        self.budget.charge(15);
        let slot = self.slot(monomial);
        let [below, above] =
            [slot, slot.opposite()].map(|slot| self.read(slot).map_or(Range::LINE, End::enclosure));
        below.meet(above.negated())
    }

    /// The range of a monomial, going by the bounds on its variables.
    fn product(&mut self, monomial: &Monomial, except: Option<Var>) -> Range {
        let powers = monomial.powers().iter().filter(|power| Some(power.0) != except);
        let ranges = powers.map(|&(var, exponent)| self.range(&Monomial::power(var, 1)).pow(exponent));
        ranges.reduce(Range::times).unwrap_or_else(|| Range::around(&Int::ONE))
    }

    /// Passes the bounds of a monomial on to its variables.
    fn narrow_factors(&mut self, monomial: &Monomial) -> bool {
        if monomial.total_degree() == 1 {
            return true;
        }
        let whole = self.range(monomial);
        monomial.powers().iter().all(|&(var, exponent)| {
            let power = whole.over(self.product(monomial, Some(var)));
            if power == Range::LINE {
                return true;
            }
            let variable = Monomial::power(var, 1);
            let (old, slot) = (self.range(&variable), self.slot(&variable));
            let new = Function::Power(exponent).preimage(power, old);
            let sides = [(slot, new, old), (slot.opposite(), new.negated(), old.negated())];
            let narrower = sides.into_iter().filter(|(_, new, old)| new.ends[1] < old.ends[1]);
            !new.is_empty()
                && narrower
                    .filter_map(|side| Some((side.0, End::of(side.1)?)))
                    .all(|(slot, end)| self.tighten(slot, end))
        })
    }
}
