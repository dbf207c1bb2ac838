//! Integers as weighted sums of bits. Each has a known range, and enough digits that nothing overflows.

use std::collections::VecDeque;

use super::gates::Gates;
use crate::algebra::Int;
use crate::budget::{Budget, Budgeted};
use crate::formula::problem::Lit;
use crate::search::cdcl::Core;

/// The sum of the weights of the bits that are true, which lies from `low` to `high`.
#[derive(Clone, Default)]
pub(super) struct Word {
    bits: Vec<(Lit, Int)>,
    low: Int,
    high: Int,
}

impl Word {
    /// `offset` plus the number with these binary digits, lowest first.
    pub(super) fn from_digits(offset: Int, digits: &[Lit], gates: &Gates) -> Word {
        let mut bits: Vec<_> =
            digits.iter().enumerate().map(|(place, &bit)| (bit, &Int::ONE << place)).collect();
        match bits.last_mut() {
            // Two's complement spares each product the terms for the offset.
            Some(top) if top.1 == -&offset => *top = (!top.0, offset.clone()),
            _ if offset.is_zero() => {}
            _ => bits.push((gates.truth, offset.clone())),
        }
        Word { bits, high: (&Int::ONE << digits.len()) - &Int::ONE + &offset, low: offset }
    }

    pub(super) fn low(&self) -> &Int {
        &self.low
    }

    pub(super) fn value(&self, core: &Core) -> Int {
        self.bits
            .iter()
            .filter(|bit| core.value(bit.0) == Some(true))
            .fold(Int::ZERO, |sum, bit| sum + &bit.1)
    }

    pub(super) fn add(&mut self, other: &Word, factor: &Int) {
        self.bits.extend(other.bits.iter().map(|(bit, weight)| (*bit, weight * factor)));
        let (low, high) =
            if factor.is_negative() { (&other.high, &other.low) } else { (&other.low, &other.high) };
        self.low += &(low * factor);
        self.high += &(high * factor);
    }

    pub(super) fn times(&self, other: &Word, gates: &mut Gates, budget: &Budget) -> Budgeted<Word> {
        gates.pay_for(self.bits.len() * other.bits.len() / 3, budget)?;
        let pairs = self.bits.iter().flat_map(|a| other.bits.iter().map(move |b| (a, b)));
        let bits = pairs.map(|(a, b)| (gates.and(a.0, b.0), &a.1 * &b.1)).collect();
        let mut corners = [
            &self.low * &other.low,
            &self.low * &other.high,
            &self.high * &other.low,
            &self.high * &other.high,
        ];
        corners.sort_unstable();
        let [low, _, _, high] = corners;
        let product = Word { bits, low, high };
        let magnitude = (&product.low + &Int::ONE).bits().max(product.high.bits());
        let offset = if product.low.is_negative() { -&(&Int::ONE << magnitude) } else { Int::ZERO };
        let digits = product.digits_above(&offset, gates, budget)?;
        Ok(Word { bits: Word::from_digits(offset, &digits, gates).bits, ..product })
    }

    /// The binary digits of the word less `offset`, which is at most `low`. Adders reduce each column to one bit.
    pub(super) fn digits_above(
        &self,
        offset: &Int,
        gates: &mut Gates,
        budget: &Budget,
    ) -> Budgeted<Vec<Lit>> {
        let width = (&self.high - offset).bits();
        let (mut columns, mut constant) = (vec![VecDeque::new(); width + 1], -offset);
        for (bit, weight) in self.bits.iter().filter(|bit| bit.0 != !gates.truth) {
            budget.spend(5 + 3 * weight.bits())?;
            if *bit == gates.truth || weight.is_negative() {
                constant += weight;
            }
            if *bit != gates.truth {
                let (bit, size) = (if weight.is_negative() { !*bit } else { *bit }, weight.abs());
                let places = (0..width.min(size.bits())).zip(size.binary_digits());
                places.filter(|place| place.1).for_each(|(place, _)| columns[place].push_back(bit));
            }
        }
        let mut digits = Vec::new();
        for (place, digit) in (0..width).zip(constant.binary_digits()) {
            let mut column = std::mem::take(&mut columns[place]);
            column.extend(digit.then_some(gates.truth));
            gates.pay_for(column.len() / 2, budget)?;
            while column.len() > 1 {
                let inputs: Vec<Lit> = column.drain(..column.len().min(3)).collect();
                let [sum, carry] = match inputs[..] {
                    [a, b, c] => gates.full_adder([a, b, c]),
                    _ => gates.half_adder(inputs[0], inputs[1]),
                };
                column.push_back(sum);
                columns[place + 1].push_back(carry);
            }
            digits.push(column.pop_front().unwrap_or(!gates.truth));
        }
        Ok(digits)
    }
}

/// Whether the number with these digits is at least `bound`.
pub(super) fn at_least(digits: &[Lit], bound: &Int, gates: &mut Gates) -> Lit {
    if bound.is_negative() || bound.bits() > digits.len() {
        return if bound.is_negative() { gates.truth } else { !gates.truth };
    }
    digits.iter().zip(bound.binary_digits()).fold(gates.truth, |lower, (&bit, digit)| {
        if digit { gates.and(bit, lower) } else { gates.or(bit, lower) }
    })
}

pub(super) fn equals(digits: &[Lit], value: &Int, gates: &mut Gates) -> Lit {
    if value.is_negative() || value.bits() > digits.len() {
        return !gates.truth;
    }
    let agreements =
        digits.iter().zip(value.binary_digits()).map(|(&bit, digit)| if digit { bit } else { !bit });
    agreements.fold(gates.truth, |lower, agrees| gates.and(agrees, lower))
}
