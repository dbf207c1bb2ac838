//! A relation between a few columns, and the ranges that it leaves to each.

use smallvec::{SmallVec, smallvec};

use super::function::Function;
use super::sum::reach_of_others;
use crate::algebra::real::{End, Interval, Range};
use crate::budget::{Budget, Budgeted};

/// What enclosing a transcendental function costs.
const CALL_STEPS: usize = 80;

/// A constant plus multiples of columns.
#[derive(Clone)]
pub(crate) struct Row {
    pub(crate) terms: Vec<(usize, Interval)>,
    pub(crate) constant: Interval,
}

/// `source` is the caller's name for the condition that a row follows from.
pub(crate) enum Rule {
    NotNegative {
        row: Row,
        is_strict: bool,
        source: usize,
    },
    NotZero {
        row: Row,
        source: usize,
    },
    /// The factors are columns, each with its exponent.
    Product {
        value: usize,
        factors: SmallVec<[(usize, u32); 2]>,
    },
    Call {
        value: usize,
        function: Function,
        argument: usize,
    },
}

/// Columns, each with a range that holds its value at every solution.
type Demands = SmallVec<[(usize, Range); 4]>;

impl Row {
    pub(crate) fn range(&self, ranges: &[Interval]) -> Interval {
        self.terms.iter().fold(self.constant, |sum, &(column, weight)| sum + weight * ranges[column])
    }

    /// What it takes for the row not to be negative. `None` if it must be.
    pub(crate) fn demands(
        &self,
        is_strict: bool,
        range: impl Fn(usize) -> Range,
        budget: &Budget,
    ) -> Budgeted<Option<Demands>> {
        budget.spend(10 + 3 * self.terms.len())?;
        let values: SmallVec<[Range; 8]> =
            self.terms.iter().map(|&(column, weight)| Range::from(weight).times(range(column))).collect();
        let finite = |end: End| Some(end).filter(|end| end.value.is_finite());
        let reaches: SmallVec<[_; 8]> = values.iter().map(|value| finite(value.ends[1])).collect();
        let constant = End { value: self.constant.upper, closed: !is_strict };
        let Some(others) = reach_of_others(constant, &reaches, budget)? else { return Ok(None) };
        let mut demands = Demands::new();
        for ((&(column, weight), value), others) in self.terms.iter().zip(values).zip(others) {
            if let Some(others) = others.filter(|&others| others < value.ends[0]) {
                demands.push((column, Range { ends: [others, End::INFINITE] }.over(weight.into())));
            }
        }
        Ok(Some(demands))
    }
}

impl Rule {
    /// The column and its two factors, if this is a square or a plain product of two.
    pub(crate) fn as_pair(&self) -> Option<(usize, [usize; 2])> {
        let Rule::Product { value, factors } = self else { return None };
        match factors[..] {
            [(a, 1), (b, 1)] => Some((*value, [a, b])),
            [(a, 2)] => Some((*value, [a, a])),
            _ => None,
        }
    }

    pub(crate) fn source(&self) -> Option<usize> {
        match *self {
            Rule::NotNegative { source, .. } | Rule::NotZero { source, .. } => Some(source),
            Rule::Product { .. } | Rule::Call { .. } => None,
        }
    }

    /// The columns and their sides, as in [`Range::ends`], on which the demands depend.
    pub(crate) fn reads(&self) -> SmallVec<[(usize, usize); 6]> {
        let both = |column: usize| [(column, 0), (column, 1)];
        match *self {
            Rule::NotNegative { ref row, .. } => {
                let sides = |&(column, weight): &(usize, Interval)| {
                    let is_read = [weight.lower < 0.0, weight.upper > 0.0];
                    both(column).into_iter().filter(move |read| is_read[read.1])
                };
                row.terms.iter().flat_map(sides).collect()
            }
            Rule::Call { value, argument, .. } => [value, argument].into_iter().flat_map(both).collect(),
            Rule::NotZero { ref row, .. } => row.terms.iter().flat_map(|term| both(term.0)).collect(),
            Rule::Product { value, ref factors } => {
                factors.iter().map(|factor| factor.0).chain([value]).flat_map(both).collect()
            }
        }
    }

    /// `None` if the rule cannot hold.
    pub(super) fn demands(
        &self,
        range: impl Fn(usize) -> Range,
        budget: &Budget,
    ) -> Budgeted<Option<Demands>> {
        // Arguments can only be narrowed if the value was already known better than they tell.
        let is_known_better = |value: usize, image: Range| image.meet(range(value)) != image;
        Ok(match *self {
            Rule::NotNegative { ref row, is_strict, .. } => row.demands(is_strict, range, budget)?,
            Rule::Call { value, function, argument } => {
                budget.spend(CALL_STEPS)?;
                let image = function.image(range(argument));
                let back = is_known_better(value, image)
                    .then(|| (argument, function.preimage(range(value), range(argument))));
                Some([(value, image)].into_iter().chain(back).collect())
            }
            Rule::NotZero { ref row, .. } => {
                budget.spend(4 + 2 * row.terms.len())?;
                let values = row.terms.iter().map(|term| Range::from(term.1).times(range(term.0)));
                (values.fold(row.constant.into(), Range::plus) != Range::ZERO).then(Demands::new)
            }
            Rule::Product { value, ref factors } => {
                let steps = factors.iter().map(|factor| 2 + factor.1 as usize).sum();
                let product = |except: Option<usize>| {
                    budget.spend(steps)?;
                    let kept = factors.iter().enumerate().filter(|entry| Some(entry.0) != except);
                    let powers =
                        kept.map(|(_, &(column, exponent))| Function::Power(exponent).image(range(column)));
                    Budgeted::Ok(powers.reduce(Range::times).unwrap_or(Interval::ONE.into()))
                };
                let image = product(None)?;
                let mut demands: Demands = smallvec![(value, image)];
                for (place, &(column, exponent)) in
                    factors.iter().enumerate().filter(|_| is_known_better(value, image))
                {
                    let power = range(value).over(product(Some(place))?);
                    demands.push((column, Function::Power(exponent).preimage(power, range(column))));
                }
                Some(demands)
            }
        })
    }
}
