//! Learns a short formula from the signs of some polynomials at points where it is true or false, by greedy
//! hitting sets as in Hong's and Brown's solution formulas.

use crate::algebra::{Sign, Signs};
use crate::budget::{Budget, Budgeted, Reason};
use crate::collections::StackSet;

#[derive(Clone)]
pub(super) enum Shape {
    /// The polynomial at this place has one of the signs.
    Atom(usize, Signs),
    Junction {
        is_all: bool,
        parts: Vec<Shape>,
    },
}

impl Shape {
    fn all(parts: Vec<Shape>) -> Shape {
        Shape::Junction { is_all: true, parts }
    }

    fn negated(self) -> Shape {
        match self {
            Shape::Atom(place, signs) => Shape::Atom(place, !signs),
            Shape::Junction { is_all, parts } => {
                Shape::Junction { is_all: !is_all, parts: parts.into_iter().map(Shape::negated).collect() }
            }
        }
    }

    fn holds(&self, signs: &[Sign]) -> bool {
        match self {
            Shape::Atom(place, allowed) => allowed.contains(signs[*place]),
            Shape::Junction { is_all, parts } => {
                parts.iter().all(|part| part.holds(signs) == *is_all) == *is_all
            }
        }
    }

    fn length(&self) -> usize {
        match self {
            Shape::Atom(..) => 1,
            Shape::Junction { parts, .. } => parts.iter().map(Shape::length).sum(),
        }
    }

    /// Drops the parts that no row needs. The shape must go on holding on `yes` and failing on `no`.
    fn prune(&mut self, yes: &Rows, no: &Rows) {
        let Shape::Junction { is_all, parts } = self else { return };
        for place in (0..parts.len()).rev() {
            let mut part = parts.remove(place);
            let hangs_on_it = |row: &&[Sign]| parts.iter().all(|other| other.holds(row) == *is_all);
            let [yes, no] = [yes, no].map(|rows| Vec::from_iter(rows.iter().copied().filter(hangs_on_it)));
            if !if *is_all { &no } else { &yes }.is_empty() {
                part.prune(&yes, &no);
                parts.insert(place, part);
            }
        }
    }
}

type Rows<'a> = [&'a [Sign]];

/// The rows of signs at which the formula is false, and those at which it is true.
#[derive(Default)]
pub(super) struct Samples([StackSet<Vec<Sign>>; 2]);

impl Samples {
    pub(super) fn add(&mut self, signs: Vec<Sign>, truth: bool) {
        self.0[usize::from(truth)].insert(signs);
    }

    pub(super) fn learn(&self, budget: &Budget) -> Budgeted<Shape> {
        let [no, yes] = self.0.each_ref().map(|rows| Vec::from_iter(rows.iter().map(Vec::as_slice)));
        let mut shapes = [separate(&yes, &no, budget)?, separate(&no, &yes, budget)?.negated()];
        budget.spend(
            (yes.len() + no.len()) * shapes.iter().map(|shape| shape.length().pow(2)).sum::<usize>() / 4,
        )?;
        shapes.iter_mut().for_each(|shape| shape.prune(&yes, &no));
        let [first, second] = shapes;
        Ok(if first.length() <= second.length() { first } else { second })
    }
}

/// The atoms that hold on all of `yes` and exclude something, and a shape for what those leave.
fn separate(yes: &Rows, no: &Rows, budget: &Budget) -> Budgeted<Shape> {
    let Some(first) = yes.first() else { return Ok(Shape::all(Vec::new()).negated()) };
    budget.spend(first.len() * yes.len())?;
    let tightest = |place: usize| {
        Shape::Atom(place, yes.iter().fold(Signs::NONE, |signs, row| signs | row[place].into()))
    };
    let (common, mut parts, mut left) =
        (Vec::from_iter((0..first.len()).map(tightest)), Vec::new(), no.to_vec());
    while let Some(atom) = best(&common, yes, &left, budget)? {
        left.retain(|row| atom.holds(row));
        parts.push(atom);
    }
    if !left.is_empty() {
        let cases = cover(yes, &left, budget)?;
        let negation = || budget.attempt(u64::MAX, || budget.nested(|| separate(&left, yes, budget)));
        let nested = if parts.is_empty() { None } else { negation()?.map(Shape::negated) };
        parts.push(nested.filter(|nested| nested.length() <= cases.length()).unwrap_or(cases));
    }
    Ok(Shape::all(parts))
}

/// A disjunction of conjunctions, each grown around a row that the earlier ones miss.
fn cover(yes: &Rows, no: &Rows, budget: &Budget) -> Budgeted<Shape> {
    let (mut cases, mut missed) = (Vec::new(), yes.to_vec());
    // A row with few zeros lies in a large piece of the set.
    missed.sort_by_key(|row| row.iter().filter(|&&sign| sign == Sign::Zero).count());
    while let Some(&seed) = missed.first() {
        let around = |(place, &sign): (usize, &Sign)| {
            [Sign::Zero, Sign::Negative, Sign::Positive]
                .map(|other| Shape::Atom(place, Signs::from(sign) | other.into()))
        };
        let atoms: Vec<Shape> = seed.iter().enumerate().flat_map(around).collect();
        let (mut parts, mut kept, mut left) = (Vec::new(), missed.clone(), no.to_vec());
        while !left.is_empty() {
            let atom = best(&atoms, &kept, &left, budget)?.ok_or(Reason::Incomplete)?;
            [&mut kept, &mut left].into_iter().for_each(|rows| rows.retain(|row| atom.holds(row)));
            parts.push(atom);
        }
        let mut case = Shape::all(parts);
        case.prune(&kept, no);
        missed.retain(|row| !case.holds(row));
        cases.push(case);
    }
    Ok(Shape::Junction { is_all: false, parts: cases })
}

/// The first atom that does best at keeping `yes` and excluding `no`, if any excludes something.
fn best(atoms: &[Shape], yes: &Rows, no: &Rows, budget: &Budget) -> Budgeted<Option<Shape>> {
    budget.spend(atoms.len() * (yes.len() + no.len()) / 4)?;
    let count =
        |atom: &Shape, rows: &Rows, truth: bool| rows.iter().filter(|row| atom.holds(row) == truth).count();
    let scored =
        atoms.iter().rev().map(|atom| (count(atom, yes, true).pow(2) * count(atom, no, false), atom));
    Ok(scored.max_by_key(|entry| entry.0).filter(|entry| entry.0 > 0).map(|entry| entry.1.clone()))
}
