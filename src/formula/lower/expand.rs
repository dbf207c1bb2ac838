//! Multiplies out sums, products and powers, within the limits on size.

use crate::algebra::Rational;
use crate::budget::{Budget, Reason};
use crate::formula::error::{Error, MAX_MONOMIALS};
use crate::formula::fraction::{self, Fraction};
use crate::formula::term::{Kind, Pool, TermId, check_length};

/// Results are kept, so a monomial costs memory as well as time. This holds them to a few million.
const STEPS_PER_KEPT_MONOMIAL: usize = 20;
/// The most pairs of monomials that one product may multiply, however many of them are alike.
const MAX_PAIRS: usize = 4 * MAX_MONOMIALS;

/// Terms with their weights in a sum.
pub(super) type Summands = Vec<(TermId, Rational)>;

/// Reads a whole tree of sums and multiples as one sum, since expanding each level by itself would take
/// quadratic time. Empty if `root` is neither a sum nor a multiple.
pub(super) fn summands(pool: &Pool, root: TermId, budget: &Budget) -> Result<Summands, Error> {
    if pool.node(root).kind != Kind::Sum && as_multiple(pool, root).is_none() {
        return Ok(Vec::new());
    }
    let mut summands = Summands::new();
    let mut stack = vec![(root, Rational::ONE)];
    while let Some((id, weight)) = stack.pop() {
        budget.spend(5 + weight.bits() / 512)?;
        check_length(weight.bits())?;
        let node = pool.node(id);
        let is_inner = id == root || !node.is_shared();
        if is_inner && node.kind == Kind::Sum {
            stack.extend(node.args.iter().rev().map(|&arg| (arg, weight.clone())));
        } else if is_inner && let Some((factor, arg)) = as_multiple(pool, id) {
            stack.push((arg, weight.times_within(factor, budget)?));
        } else if let Some(last) = summands.last_mut().filter(|last| last.0 == id) {
            last.1 = last.1.plus_within(&weight, budget)?;
        } else {
            budget.spend(weight.bits() / 16)?;
            summands.push((id, weight));
        }
    }
    Ok(summands)
}

fn as_multiple(pool: &Pool, id: TermId) -> Option<(&Rational, TermId)> {
    let node = pool.node(id);
    let (Kind::Product, &[factor, arg]) = (&node.kind, &node.args[..]) else { return None };
    Some((pool.as_number(factor)?, arg))
}

pub(super) fn sum(parts: &[(Rational, &Fraction)], budget: &Budget) -> Result<Fraction, Error> {
    match Fraction::combination(parts, budget) {
        Err(Reason::Incomplete) => Err(Error::NumberLimit),
        sum => kept(sum?, budget),
    }
}

pub(super) fn product(a: &Fraction, b: &Fraction, budget: &Budget) -> Result<Fraction, Error> {
    let (a_bits, b_bits) = (a.bits(), b.bits());
    check_length(a_bits + b_bits)?;
    let pairs = a.len().saturating_mul(b.len());
    if pairs > MAX_PAIRS {
        return Err(Error::ExpansionLimit);
    }
    budget.spend(pairs * ((a_bits + b_bits) / 64))?;
    kept(a.times(b, budget)?, budget)
}

pub(super) fn power(base: &Fraction, exponent: u32, budget: &Budget) -> Result<Fraction, Error> {
    if base.len() <= 1 {
        return fraction::power(base, exponent, |a, b| product(a, b, budget));
    }
    // Squaring a sum multiplies far more pairs than taking one factor at a time.
    (1..exponent).try_fold(base.clone(), |power, _| product(&power, base, budget))
}

fn kept(fraction: Fraction, budget: &Budget) -> Result<Fraction, Error> {
    let bits = fraction.bits();
    check_length(bits)?;
    let powers: usize = fraction.numerator.terms().iter().map(|term| term.0.powers().len()).sum();
    budget.spend(fraction.len() * (STEPS_PER_KEPT_MONOMIAL + bits / 256) + 3 * powers)?;
    if fraction.len() > MAX_MONOMIALS { Err(Error::ExpansionLimit) } else { Ok(fraction) }
}
