//! Formulas and real terms in a normal form. Each constructor keeps the meaning, so equal results mean the same.

use std::collections::HashMap;
use std::hash::{Hash, Hasher};
use std::ops::Not;

use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use num_traits::{One, Zero};

use crate::algebra::{Poly, Signs, gcd, product_of, ratio};
use crate::worker::poll;
use crate::{Checked, require};

const MAX_NUMBER_BITS: u64 = 1 << 18;

/// A gate, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Lit {
    pub(crate) gate: usize,
    pub(crate) is_positive: bool,
}

impl Not for Lit {
    type Output = Lit;

    fn not(self) -> Lit {
        Lit { is_positive: !self.is_positive, ..self }
    }
}

/// A number times a polynomial that is primitive or zero.
#[derive(Clone, Debug, Eq)]
pub(crate) struct Fraction {
    /// It is in lowest terms.
    pub(crate) scale: BigRational,
    pub(crate) poly: Poly,
}

impl PartialEq for Fraction {
    fn eq(&self, other: &Fraction) -> bool {
        self.parts() == other.parts()
    }
}

impl Hash for Fraction {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.parts().hash(state);
    }
}

impl Fraction {
    /// The library compares and hashes a ratio by its continued fraction, with a recursion as long as the number.
    fn parts(&self) -> (&BigInt, &BigInt, &Poly) {
        (self.scale.numer(), self.scale.denom(), &self.poly)
    }

    pub(crate) fn new(scale: &BigRational, poly: &Poly) -> Fraction {
        let (content, poly) = if scale.is_zero() { Default::default() } else { poly.split_content() };
        Fraction { scale: product_of(scale, &content.into()), poly }
    }

    pub(crate) fn number(value: impl Into<BigRational>) -> Fraction {
        Fraction::new(&value.into(), &Poly::constant(1))
    }

    pub(crate) fn as_number(&self) -> Option<BigRational> {
        self.poly.as_constant().map(|value| product_of(&self.scale, &value.into()))
    }

    pub(crate) fn negated(&self) -> Fraction {
        Fraction { scale: -&self.scale, poly: self.poly.clone() }
    }

    pub(crate) fn sum(parts: &[Fraction]) -> Fraction {
        let denominators = parts.iter().map(|part| part.scale.denom());
        let unit = denominators.fold(BigInt::one(), |unit, below| below / gcd(&unit, below) * unit);
        let sum =
            parts.iter().map(|part| part.poly.scaled(&(&unit / part.scale.denom() * part.scale.numer())));
        Fraction::new(&ratio(&BigInt::one(), &unit), &sum.sum())
    }

    pub(crate) fn times(&self, other: &Fraction) -> Checked<Fraction> {
        let bits: u64 =
            [&self.scale, &other.scale].iter().map(|scale| scale.numer().bits() + scale.denom().bits()).sum();
        require(bits <= MAX_NUMBER_BITS, "a number is too long")?;
        Ok(Fraction::new(&product_of(&self.scale, &other.scale), &self.poly.checked_mul(&other.poly)?))
    }

    pub(crate) fn pow(&self, exponent: u64) -> Checked<Fraction> {
        if exponent <= 1 {
            return Ok(if exponent == 0 { Fraction::number(BigInt::one()) } else { self.clone() });
        }
        let half = self.pow(exponent / 2)?;
        half.times(&half)?.times(&self.pow(exponent % 2)?)
    }

    /// A positive multiple of `self - other`.
    pub(crate) fn less(&self, other: &Fraction) -> Poly {
        let difference = Fraction::sum(&[self.clone(), other.negated()]);
        difference.poly.scaled(difference.scale.numer())
    }
}

/// What a variable of a polynomial stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Real {
    Constant(String),
    Choice(Lit, [Fraction; 2]),
    Quotient([Fraction; 2]),
    /// In a model: a real root of a polynomial in the variable 0, counted from 0 upwards.
    Root(Poly, usize),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Gate {
    Constant(String),
    /// A primitive polynomial has this one sign.
    Atom(Poly, Signs),
    And(Vec<Lit>),
    Xor([Lit; 2]),
    Ite([Lit; 3]),
}

/// Items that are numbered in the order in which they first appear.
pub(crate) struct Table<T> {
    pub(crate) items: Vec<T>,
    places: HashMap<T, usize>,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Table { items: Vec::new(), places: HashMap::new() }
    }
}

impl<T: Clone + Eq + Hash> Table<T> {
    pub(super) fn place(&mut self, item: T) -> usize {
        poll();
        *self.places.entry(item).or_insert_with_key(|item| {
            self.items.push(item.clone());
            self.items.len() - 1
        })
    }
}

pub(crate) struct Graph {
    pub(crate) gates: Table<Gate>,
    pub(crate) reals: Table<Real>,
}

impl Default for Graph {
    fn default() -> Graph {
        let mut graph = Graph { gates: Table::default(), reals: Table::default() };
        graph.gate(Gate::And(Vec::new()));
        graph
    }
}

impl Graph {
    const TRUE: Lit = Lit { gate: 0, is_positive: true };

    pub(crate) fn truth(value: bool) -> Lit {
        Lit { is_positive: value, ..Graph::TRUE }
    }

    pub(crate) fn gate(&mut self, gate: Gate) -> Lit {
        Lit { gate: self.gates.place(gate), is_positive: true }
    }

    pub(crate) fn real(&mut self, real: Real) -> Fraction {
        Fraction { scale: BigRational::one(), poly: Poly::var(self.reals.place(real)) }
    }

    /// Says that `a - b` has one of the signs, which are one or two.
    pub(crate) fn compare(&mut self, a: &Fraction, b: &Fraction, signs: Signs) -> Lit {
        let (sign, poly) = a.less(b).primitive();
        if poly.as_constant().is_some() {
            return Graph::truth(signs.has(sign));
        }
        let signs = signs.times(Signs::of(sign));
        let is_single = [Sign::Minus, Sign::NoSign, Sign::Plus].map(Signs::of).contains(&signs);
        if is_single { self.gate(Gate::Atom(poly, signs)) } else { !self.gate(Gate::Atom(poly, !signs)) }
    }

    pub(crate) fn and(&mut self, mut inputs: Vec<Lit>) -> Lit {
        inputs.sort_unstable();
        inputs.dedup();
        if let [only] = inputs[..] { only } else { self.gate(Gate::And(inputs)) }
    }

    pub(crate) fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        self.gate(Gate::Xor([a.min(b), a.max(b)]))
    }

    pub(crate) fn ite(&mut self, condition: Lit, branches: [Lit; 2]) -> Lit {
        settled(condition, &branches)
            .unwrap_or_else(|| self.gate(Gate::Ite([condition, branches[0], branches[1]])))
    }

    pub(crate) fn choice(&mut self, condition: Lit, branches: [Fraction; 2]) -> Fraction {
        settled(condition, &branches).unwrap_or_else(|| self.real(Real::Choice(condition, branches)))
    }

    pub(crate) fn quotient(&mut self, above: Fraction, below: Fraction) -> Checked<Fraction> {
        match below.as_number().filter(|value| !value.is_zero()) {
            Some(value) => above.times(&Fraction::number(value.recip())),
            None => Ok(self.real(Real::Quotient([above, below]))),
        }
    }
}

/// The value of an `ite` whose condition is constant or does not matter.
fn settled<T: Clone + Eq>(condition: Lit, branches: &[T; 2]) -> Option<T> {
    (condition.gate == Graph::TRUE.gate || branches[0] == branches[1])
        .then(|| branches[usize::from(!condition.is_positive)].clone())
}
