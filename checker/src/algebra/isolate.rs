//! The real roots of a polynomial over a point, by bisection with Sturm's theorem or Descartes' rule of signs.

use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use num_traits::One;

use super::point::changes;
use super::{Number, Point, Poly, Var, ratio};
use crate::worker::poll;

/// From this degree on, the rule of signs is tried first. It never ends at a multiple root.
const HIGH_DEGREE: usize = 6;
const DESCARTES_TRIES: usize = 4_000;
const DESCARTES_DEPTH: u64 = 600;

type Ends = [BigRational; 2];

impl Point {
    /// The distinct real roots in `var`, ascending, or `None` if the polynomial is zero for every value.
    pub(crate) fn roots(&self, poly: &Poly, var: Var) -> Option<Vec<Number>> {
        let coefficients = self.trimmed(self.reduce(poly).coefficients(var));
        let poly = Poly::from_coefficients(&coefficients, var).primitive().1;
        let whole: Option<Vec<BigInt>> = poly.coefficients(var).iter().map(Poly::as_constant).collect();
        match whole.as_deref() {
            Some([]) => None,
            Some([constant, slope]) => Some(vec![Number::rational(ratio(&-constant, slope))]),
            Some(whole) if whole.len() > HIGH_DEGREE => {
                self.by_descartes(&poly, whole, var).or_else(|| self.by_sturm(&poly, var))
            }
            _ => self.by_sturm(&poly, var),
        }
    }

    fn by_sturm(&self, poly: &Poly, var: Var) -> Option<Vec<Number>> {
        let chain = self.remainders(poly, &poly.derivative(var), var);
        let far_out = |side: Sign| {
            let sign = |poly: &Poly| {
                let leading = self.sign(&poly.coefficients(var).pop().unwrap_or_default());
                if poly.degree(var) % 2 == 1 { leading * side } else { leading }
            };
            changes(chain.iter().map(sign))
        };
        let count =
            |[lower, upper]: &Ends| self.changes_at(&chain, var, lower) - self.changes_at(&chain, var, upper);
        let total = far_out(Sign::Minus) - far_out(Sign::Plus);
        let is_root = |value: &BigRational| self.sign(&poly.at(var, value)) == Sign::NoSign;
        let start = (0..)
            .map(|bits| around_zero(bits * bits))
            .find(|ends| !ends.iter().any(is_root) && count(ends) == total)?;
        let intervals = self.bisect(poly, var, start, |ends| Some(count(ends)))?;
        // A root of even multiplicity has an odd one in the gcd with the derivative, which ends the chain.
        let root = |ends: Ends| {
            let [lower, upper] = ends.each_ref().map(|end| self.sign(&poly.at(var, end)));
            Number::root(if lower == upper { &chain[chain.len() - 1] } else { poly }.clone(), ends)
        };
        Some(intervals.into_iter().map(root).collect())
    }

    fn by_descartes(&self, poly: &Poly, whole: &[BigInt], var: Var) -> Option<Vec<Number>> {
        // Fujiwara's bound on the size of a root.
        let (leading, lower) = whole.split_last()?;
        let sizes = lower
            .iter()
            .rev()
            .zip(1..)
            .map(|(weight, gap)| (weight.bits() + 1).saturating_sub(leading.bits()).div_ceil(gap));
        let mut tries = 0..DESCARTES_TRIES;
        let count = |ends: &Ends| {
            tries
                .next()
                .filter(|_| ends[0].denom().bits() < DESCARTES_DEPTH)
                .map(|_| descartes_bound(whole, ends))
        };
        let intervals = self.bisect(poly, var, around_zero(sizes.max()? + 2), count)?;
        Some(intervals.into_iter().map(|ends| Number::root(poly.clone(), ends)).collect())
    }

    /// `count` bounds the roots between two ends that are none, and is exact where it is zero or one.
    fn bisect(
        &self,
        poly: &Poly,
        var: Var,
        start: Ends,
        mut count: impl FnMut(&Ends) -> Option<usize>,
    ) -> Option<Vec<Ends>> {
        let (mut waiting, mut found) = (vec![start], Vec::new());
        while let Some(ends) = waiting.pop() {
            match count(&ends)? {
                0 => {}
                1 => found.push(ends),
                _ => {
                    let [lower, upper] = ends;
                    let mut cuts = (1..).map(|bits| &lower + (&upper - &lower) / (BigInt::one() << bits));
                    let cut = cuts.find(|cut| self.sign(&poly.at(var, cut)) != Sign::NoSign)?;
                    waiting.extend([[cut.clone(), upper], [lower, cut]]);
                }
            }
        }
        Some(found)
    }
}

fn around_zero(bits: u64) -> Ends {
    let reach = BigRational::from(BigInt::one() << bits);
    [-&reach, reach]
}

/// The sign changes of the polynomial whose positive roots are the images of those between the ends.
fn descartes_bound(coefficients: &[BigInt], [lower, upper]: &Ends) -> usize {
    let unit = num_integer::lcm(lower.denom().clone(), upper.denom().clone());
    let [start, end] = [lower, upper].map(|end| (end * &unit).to_integer());
    let stretch = |coefficients: &mut Vec<BigInt>, factor: &BigInt| {
        let mut power = BigInt::one();
        for each in coefficients {
            poll();
            *each *= &power;
            power *= factor;
        }
    };
    let mut image: Vec<BigInt> = coefficients.iter().rev().cloned().collect();
    stretch(&mut image, &unit);
    image.reverse();
    shift(&mut image, &start);
    stretch(&mut image, &(end - start));
    image.reverse();
    shift(&mut image, &BigInt::one());
    changes(image.iter().map(BigInt::sign))
}

/// Makes p(x) into p(x + by).
fn shift(coefficients: &mut [BigInt], by: &BigInt) {
    for first in 0..coefficients.len() {
        for place in (first + 1..coefficients.len()).rev() {
            poll();
            let carried = &coefficients[place] * by;
            coefficients[place - 1] += carried;
        }
    }
}
