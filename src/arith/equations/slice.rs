//! Picks variables to fix, and simple values for them within their bounds.

use super::variables;
use crate::algebra::{Monomial, Poly, Rational, Relation, Var};
use crate::arith::Condition;
use crate::collections::{Map, Set};

pub(super) struct Slicer {
    lower: Map<Var, Rational>,
    upper: Map<Var, Rational>,
    random: fastrand::Rng,
}

impl Slicer {
    pub(super) fn new(conditions: &[Condition], seed: u64) -> Slicer {
        let mut slicer =
            Slicer { lower: Map::default(), upper: Map::default(), random: fastrand::Rng::with_seed(seed) };
        for &(poly, relation) in conditions {
            let Some((var, bound)) = poly.as_threshold() else { continue };
            let (bounds, tighter): (_, fn(Rational, Rational) -> Rational) = match relation {
                Relation::Gt | Relation::Ge => (&mut slicer.lower, Ord::max),
                Relation::Lt | Relation::Le => (&mut slicer.upper, Ord::min),
                Relation::Eq | Relation::Ne => continue,
            };
            let known = bounds.remove(&var).unwrap_or_else(|| bound.clone());
            bounds.insert(var, tighter(known, bound));
        }
        slicer
    }

    pub(super) fn value(&mut self, var: Var) -> Rational {
        let (above, below) = (self.random.i64(1..10), self.random.i64(1..6));
        let offset = Rational::new(above.into(), below.into());
        match (self.lower.get(&var), self.upper.get(&var)) {
            (Some(lower), Some(upper)) => {
                lower + &(&(upper - lower) * &Rational::new(above.into(), (above + below).into()))
            }
            (Some(lower), None) => lower + &offset,
            (None, Some(upper)) => upper - &offset,
            (None, None) if self.random.bool() => offset,
            (None, None) => -&offset,
        }
    }

    /// A polynomial that vanishes where `var` has such a value.
    pub(super) fn equation(&mut self, var: Var) -> Poly {
        let value = self.value(var);
        &Poly::term(Monomial::power(var, 1), value.denominator().clone())
            - &Poly::constant(value.numerator().clone())
    }

    /// The variables that are left once each equation has claimed one, of low degree if it can.
    pub(super) fn unmatched(&mut self, equations: &[Poly]) -> Vec<Var> {
        let mut wishes: Vec<Vec<Var>> = equations.iter().map(Poly::vars).collect();
        for (vars, equation) in wishes.iter_mut().zip(equations) {
            self.random.shuffle(vars);
            vars.sort_by_key(|&var| equation.degree(var));
        }
        let mut owners = Map::default();
        for equation in 0..equations.len() {
            claim(equation, &wishes, &mut owners);
        }
        variables(equations).into_iter().filter(|var| !owners.contains_key(var)).collect()
    }
}

/// Gives the equation a variable along an augmenting path of the bipartite matching, if there is one.
fn claim(equation: usize, wishes: &[Vec<Var>], owners: &mut Map<Var, usize>) {
    // Each equation on the path, with the variable that it gives up to the one before.
    let (mut path, mut seen) = (vec![(equation, None)], Set::default());
    while let Some(&(equation, _)) = path.last() {
        let mut wished = wishes[equation].iter().copied();
        if let Some(unowned) = wished.clone().find(|var| !owners.contains_key(var)) {
            let mut taken = Some(unowned);
            for (equation, given_up) in path.into_iter().rev() {
                owners.extend(std::mem::replace(&mut taken, given_up).map(|var| (var, equation)));
            }
            return;
        }
        match wished.find(|&var| seen.insert(var)) {
            Some(var) => path.push((owners[&var], Some(var))),
            None => _ = path.pop(),
        }
    }
}
