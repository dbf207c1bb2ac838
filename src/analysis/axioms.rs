//! Polynomial facts about the variables that stand for transcendental terms: identities, global bounds, and bounds
//! near a model that the functions themselves contradict.
//!
//! Source for bounds that follow the models: Cimatti and others, "Incremental Linearization for Satisfiability and
//! Verification Modulo Nonlinear Arithmetic and Transcendental Functions" (2018).

use super::dependencies::{Combination, dependencies};
use crate::algebra::Relation::{self, Eq, Ge, Gt, Le, Lt, Ne};
use crate::algebra::real::{Elementary, Estimate, Point, Precision};
use crate::algebra::{Int, Monomial, Poly, Rational, Var};
use crate::budget::{Budget, Budgeted};
use crate::collections::Set;
use crate::formula::fraction::Fraction;
use crate::formula::threshold::Clauses;
use crate::tuning::analysis::{FIRST_BITS, LARGEST_TANGENT, MAX_IDENTITY_DEGREE, MAX_ORDERED_CALLS};

/// A disjunct, as `poly relation 0`.
type Literal = (Poly, Relation);

/// `value = function(argument)`, unless `exception` holds.
struct Call {
    function: Elementary,
    argument: Fraction,
    value: Fraction,
    exception: Option<Literal>,
}

pub(crate) struct Axioms<'a> {
    /// A logarithm is here as the exponential that undoes it. Each sine is followed by the cosine of the same angle.
    calls: Vec<Call>,
    pi: Fraction,
    unused: Var,
    /// Each call's place, with a point and an accuracy at which it has been bounded.
    refined: Set<(usize, Rational, usize)>,
    clauses: Clauses,
    budget: &'a Budget,
}

fn ratio(above: i64, below: i64) -> Rational {
    Rational::new(above.into(), below.into())
}

fn vector(fraction: &Fraction) -> Vec<(Monomial, Rational)> {
    let terms = fraction.numerator.terms().iter();
    terms
        .map(|(monomial, weight)| {
            (monomial.clone(), Rational::new(weight.clone(), fraction.denominator.clone()))
        })
        .collect()
}

/// A combination's weights as exponents, unless they are large.
fn exponents(combination: &[(usize, Rational)]) -> Option<Vec<(usize, i64)>> {
    let degree: f64 = combination.iter().map(|weight| weight.1.to_f64().abs()).sum();
    (degree <= MAX_IDENTITY_DEGREE)
        .then(|| combination.iter().map(|(place, weight)| (*place, weight.to_f64() as i64)).collect())
}

impl<'a> Axioms<'a> {
    /// Further variables are numbered from `unused` on.
    pub(crate) fn new(pi: Option<Var>, unused: Var, budget: &'a Budget) -> Self {
        let (pi, unused) = (Poly::var(pi.unwrap_or(unused)).into(), Var(unused.0 + 1));
        Axioms { calls: Vec::new(), pi, unused, refined: Set::default(), clauses: Clauses::new(), budget }
    }

    pub(crate) fn add_call(&mut self, function: Elementary, argument: Fraction, value: Var) -> Budgeted<()> {
        let value = Fraction::from(Poly::var(value));
        match function {
            Elementary::Exp | Elementary::Atan => {
                self.calls.push(Call { function, argument, value, exception: None })
            }
            Elementary::Log => {
                let exception = Some((argument.numerator.clone(), Le));
                self.calls.push(Call {
                    function: Elementary::Exp,
                    argument: value,
                    value: argument,
                    exception,
                });
            }
            Elementary::Sin | Elementary::Cos => {
                let place = self.angle(argument)? + usize::from(function == Elementary::Cos);
                self.clauses.push(vec![(self.calls[place].value.compared_with(&value), Eq)]);
            }
        }
        Ok(())
    }

    /// The place of the angle's sine.
    fn angle(&mut self, argument: Fraction) -> Budgeted<usize> {
        self.budget.spend(self.calls.len() * argument.len())?;
        let is_known = |call: &Call| {
            call.function == Elementary::Sin && call.argument.compared_with(&argument).is_zero()
        };
        Ok(self.calls.iter().position(is_known).unwrap_or_else(|| {
            for function in [Elementary::Sin, Elementary::Cos] {
                self.calls.push(Call {
                    function,
                    argument: argument.clone(),
                    value: Poly::var(self.unused).into(),
                    exception: None,
                });
                self.unused.0 += 1;
            }
            self.calls.len() - 2
        }))
    }

    /// What holds of all calls, given that the `equations` do.
    pub(crate) fn initial(&mut self, equations: &[Poly]) -> Budgeted<Clauses> {
        self.bound_pi(20)?;
        for place in 0..self.calls.len() {
            self.add_tangent_identity(place)?;
        }
        for place in 0..self.calls.len() {
            self.add_global_bounds(place)?;
        }
        self.add_order();
        self.add_addition_theorems(Elementary::Exp, equations)?;
        self.add_addition_theorems(Elementary::Sin, equations)?;
        self.add_logarithms_of_products()?;
        Ok(std::mem::take(&mut self.clauses))
    }

    /// A sum of products, each with a weight.
    fn combined(&self, parts: &[(Rational, &[&Fraction])]) -> Budgeted<Fraction> {
        let product = |factors: &[&Fraction]| {
            factors.iter().try_fold(Fraction::from(Poly::constant(1)), |product, factor| {
                product.times(factor, self.budget)
            })
        };
        let products = parts.iter().map(|part| product(part.1)).collect::<Budgeted<Vec<_>>>()?;
        Fraction::combination(
            &Vec::from_iter(parts.iter().map(|part| part.0.clone()).zip(&products)),
            self.budget,
        )
    }

    fn poly(&self, parts: &[(i64, &[&Fraction])]) -> Budgeted<Poly> {
        Ok(self
            .combined(&Vec::from_iter(parts.iter().map(|&(weight, factors)| (weight.into(), factors))))?
            .numerator)
    }

    fn add(&mut self, places: &[usize], literals: Vec<Literal>) {
        let exceptions = places.iter().filter_map(|&place| self.calls[place].exception.clone());
        self.clauses.push(literals.into_iter().chain(exceptions).collect());
    }

    /// An arctangent that is used as an angle has the tangent that it was made from.
    fn add_tangent_identity(&mut self, place: usize) -> Budgeted<()> {
        let Call { function, argument, value, .. } = &self.calls[place];
        let uses_it = |call: &Call| {
            call.function == Elementary::Sin
                && call.argument.numerator.vars().contains(&value.numerator.vars()[0])
        };
        if *function != Elementary::Atan || !self.calls.iter().any(uses_it) {
            return Ok(());
        }
        let tangent = argument.clone();
        let sine = self.angle(value.clone())?;
        let identity =
            self.poly(&[(1, &[&self.calls[sine].value]), (-1, &[&tangent, &self.calls[sine + 1].value])])?;
        self.clauses.push(vec![(identity, Eq)]);
        Ok(())
    }

    fn add_global_bounds(&mut self, place: usize) -> Budgeted<()> {
        let (Call { function, argument: x, value: y, .. }, pi) = (&self.calls[place], &self.pi);
        let (sign, own) =
            (|relation| (x.numerator.clone(), relation), |relation| (y.numerator.clone(), relation));
        let below_argument = |relation| (y.compared_with(x), relation);
        // A sine and an arctangent lie between zero and their argument.
        let odd = || {
            vec![
                vec![sign(Le), below_argument(Lt)],
                vec![sign(Ge), below_argument(Gt)],
                vec![sign(Ne), own(Eq)],
            ]
        };
        let clauses = match function {
            Elementary::Exp | Elementary::Log => {
                let tangent = self.poly(&[(1, &[y]), (-1, &[]), (-1, &[x])])?;
                let hyperbola = self.poly(&[(1, &[y]), (-1, &[y, x]), (-1, &[])])?;
                let (at_zero, below_one) = ((tangent.clone(), Eq), (self.poly(&[(1, &[y]), (-1, &[])])?, Lt));
                vec![
                    vec![own(Gt)],
                    vec![sign(Eq), (tangent, Gt)],
                    vec![sign(Ne), at_zero],
                    vec![sign(Ge), below_one],
                    vec![sign(Eq), (hyperbola, Lt)],
                ]
            }
            Elementary::Sin => {
                let circle =
                    self.poly(&[(1, &[y, y]), (1, &[&self.calls[place + 1].value; 2]), (-1, &[])])?;
                let (past_pi, before_minus_pi) =
                    (self.poly(&[(1, &[x]), (-1, &[pi])])?, self.poly(&[(1, &[x]), (1, &[pi])])?);
                let signs =
                    [vec![sign(Le), (past_pi, Ge), own(Gt)], vec![sign(Ge), (before_minus_pi, Le), own(Lt)]];
                [odd(), signs.into(), vec![vec![(circle, Eq)]]].concat()
            }
            Elementary::Cos => {
                let [right, left] =
                    [self.poly(&[(2, &[x]), (-1, &[pi])])?, self.poly(&[(2, &[x]), (1, &[pi])])?];
                vec![vec![(right, Ge), (left, Le), own(Gt)]]
            }
            Elementary::Atan => {
                let [right, left] =
                    [self.poly(&[(2, &[y]), (-1, &[pi])])?, self.poly(&[(2, &[y]), (1, &[pi])])?];
                [
                    odd(),
                    vec![
                        vec![(right, Lt)],
                        vec![(left, Gt)],
                        vec![sign(Le), own(Gt)],
                        vec![sign(Ge), own(Lt)],
                    ],
                ]
                .concat()
            }
        };
        clauses.into_iter().for_each(|literals| self.add(&[place], literals));
        Ok(())
    }

    /// The exponential and the arctangent rise.
    fn add_order(&mut self) {
        for function in [Elementary::Exp, Elementary::Atan] {
            let places = Vec::from_iter(
                (0..self.calls.len())
                    .filter(|&place| self.calls[place].function == function)
                    .take(MAX_ORDERED_CALLS),
            );
            for (a, b) in
                places.iter().enumerate().flat_map(|(count, &a)| places[..count].iter().map(move |&b| (a, b)))
            {
                let arguments = self.calls[a].argument.compared_with(&self.calls[b].argument);
                let values = self.calls[a].value.compared_with(&self.calls[b].value);
                for (unless, relation) in [(Ge, Lt), (Ne, Eq), (Le, Gt)] {
                    self.add(&[a, b], vec![(arguments.clone(), unless), (values.clone(), relation)]);
                }
            }
        }
    }

    /// Where a whole combination of arguments is zero, a product of exponentials, or of points on the circle, is 1.
    fn add_addition_theorems(&mut self, function: Elementary, equations: &[Poly]) -> Budgeted<()> {
        let mut places =
            Vec::from_iter((0..self.calls.len()).filter(|&place| self.calls[place].function == function));
        places.sort_by_key(|&place| {
            (self.calls[place].argument.len(), self.calls[place].argument.numerator.height_bits())
        });
        let right_angle = self.combined(&[(ratio(1, 2), &[&self.pi])])?;
        // The right angle comes straight after the equations. It is no argument of an exponential.
        let given = equations.iter().map(|equation| vector(&equation.clone().into()));
        let turn = if function == Elementary::Sin { vector(&right_angle) } else { Vec::new() };
        let vectors =
            given.chain([turn]).chain(places.iter().map(|&place| vector(&self.calls[place].argument)));
        for combination in dependencies(vectors.collect(), equations.len(), self.budget)? {
            let (given, rest): (Combination, Combination) =
                combination.into_iter().partition(|weight| weight.0 < equations.len());
            let (turns, own): (Combination, Combination) =
                rest.into_iter().partition(|weight| weight.0 == equations.len());
            let Some(own) = exponents(&own).filter(|own| !own.is_empty()) else { continue };
            let own = Vec::from_iter(
                own.into_iter().map(|(index, exponent)| (places[index - equations.len() - 1], exponent)),
            );
            let turns = turns
                .first()
                .map_or(0, |turns| ((turns.1.numerator() % &Int::from(4)).to_f64() as i64).rem_euclid(4));
            for identity in self.identities(&own, turns)? {
                let unless = given.iter().map(|weight| (equations[weight.0].clone(), Ne));
                self.add(
                    &Vec::from_iter(own.iter().map(|power| power.0)),
                    unless.chain([(identity, Eq)]).collect(),
                );
            }
        }
        Ok(())
    }

    /// Polynomials that are zero if the product of the powers, turned by some right angles, is 1.
    fn identities(&self, powers: &[(usize, i64)], turns: i64) -> Budgeted<[Poly; 2]> {
        let whole = |value: i64| Fraction::from(Poly::constant(value));
        let mut sides = [[[1, 0], [0, 1], [-1, 0], [0, -1]][turns as usize].map(whole), [1, 0].map(whole)];
        for &(place, exponent) in powers {
            let (own, zero) = (&self.calls[place], whole(0));
            let [x, y] = if own.function == Elementary::Sin {
                [&self.calls[place + 1].value, &own.value]
            } else {
                [&own.value, &zero]
            };
            for _ in 0..exponent.abs() {
                let [u, v] = &sides[usize::from(exponent < 0)];
                let real = self.combined(&[(Rational::ONE, &[u, x]), (Rational::from(-1), &[v, y])])?;
                sides[usize::from(exponent < 0)] =
                    [real, self.combined(&[(Rational::ONE, &[u, y]), (Rational::ONE, &[v, x])])?];
            }
        }
        Ok([0, 1].map(|part| sides[0][part].compared_with(&sides[1][part])))
    }

    /// Where a product of powers of exponentials is plainly 1, the same combination of their arguments is zero.
    fn add_logarithms_of_products(&mut self) -> Budgeted<()> {
        let is_product = |place: &usize| {
            self.calls[*place].function == Elementary::Exp && self.calls[*place].value.len() == 1
        };
        let places = Vec::from_iter((0..self.calls.len()).filter(is_product));
        let factors = |&place: &usize| {
            let Fraction { numerator, denominator } = &self.calls[place].value;
            let ((monomial, weight), mut factors) = (&numerator.terms()[0], Vec::new());
            factors.extend(
                monomial.powers().iter().map(|&(var, exponent)| (Poly::var(var), i64::from(exponent).into())),
            );
            let weight = Rational::new(weight.abs(), denominator.clone());
            for (part, sign) in [(weight.numerator(), 1), (weight.denominator(), -1)] {
                factors.extend(
                    small_factors(part.clone())
                        .into_iter()
                        .map(|(factor, times)| (Poly::constant(factor), (sign * times).into())),
                );
            }
            factors
        };
        self.budget.spend(1_000 * places.len())?;
        for combination in dependencies(places.iter().map(factors).collect(), 0, self.budget)? {
            let parts = Vec::from_iter(
                combination
                    .iter()
                    .map(|(index, weight)| (weight.clone(), &self.calls[places[*index]].argument)),
            );
            let sum = Fraction::combination(&parts, self.budget)?.numerator;
            self.add(&Vec::from_iter(combination.iter().map(|weight| places[weight.0])), vec![(sum, Eq)]);
        }
        Ok(())
    }

    /// The neighbouring multiples of `2^-bits`.
    fn ends(&self, value: &Estimate, bits: usize) -> Budgeted<[Rational; 2]> {
        let [lower, upper] =
            Precision { bits: bits + FIRST_BITS, budget: self.budget }.floors(value, bits)?;
        Ok([lower, upper + &Int::ONE].map(|end| Rational::new(end, &Int::ONE << bits)))
    }

    fn bound_pi(&mut self, bits: usize) -> Budgeted<()> {
        for (end, relation) in self.ends(&Estimate::PI, bits)?.iter().zip([Gt, Lt]) {
            self.clauses.push(vec![(self.pi.compared_with(&end.into()), relation)]);
        }
        Ok(())
    }

    /// Bounds that the point breaks, or nearly does. None are left if the functions cannot be told from it.
    pub(crate) fn against(&mut self, point: &Point) -> Budgeted<Clauses> {
        let (budget, precision) = (self.budget, Precision { bits: 4 * FIRST_BITS, budget: self.budget });
        let at = |fraction: &Fraction| precision.of_real(&fraction.element_at(point, budget)?);
        // A few more bits than it takes to tell the two apart.
        let telling_bits = |a: &Estimate, b: &Estimate| {
            let gap = precision.minus(a, b)?;
            let is_apart = precision.sign(&gap)?.is_some() && !gap.is_zero();
            Budgeted::Ok(is_apart.then(|| (8.0 - gap.to_f64().abs().log2()).clamp(8.0, 400.0) as usize))
        };
        if let Some(bits) = telling_bits(&at(&self.pi)?, &Estimate::PI)?
            .filter(|&bits| self.refined.insert((usize::MAX, Rational::ZERO, bits)))
        {
            self.bound_pi(2 * bits)?;
        }
        for place in 0..self.calls.len() {
            let Call { function, argument, value, .. } = &self.calls[place];
            let (mut argument, value) = (at(argument)?, at(value)?);
            if *function == Elementary::Exp && argument.to_f64().abs() > LARGEST_TANGENT {
                argument = Rational::from(LARGEST_TANGENT.copysign(argument.to_f64()) as i64).into();
            }
            let Some(bits) = telling_bits(&precision.call(*function, &argument)?, &value)? else { continue };
            let [near, _] = self.ends(&argument, bits)?;
            if self.refined.insert((place, near.clone(), bits)) {
                self.bound_near(place, near, bits)?;
            }
        }
        Ok(std::mem::take(&mut self.clauses))
    }

    /// Parabolas above and below the function, which nearly meet it at `near`.
    fn bound_near(&mut self, place: usize, near: Rational, bits: usize) -> Budgeted<()> {
        let (Call { function, argument, value, .. }, precision) =
            (&self.calls[place], Precision { bits: bits + 2 * FIRST_BITS, budget: self.budget });
        let (at, offset) =
            (near.clone().into(), self.combined(&[(Rational::ONE, &[argument]), (-&near, &[])])?);
        let [lower, upper] = self.ends(&precision.call(*function, &at)?, bits)?;
        let beyond = |constant: Rational, slope: Rational, bend: Rational| {
            let parts: [(Rational, &[&Fraction]); 4] = [
                (Rational::from(-1), &[value]),
                (constant, &[]),
                (slope, &[&offset]),
                (bend, &[&offset, &offset]),
            ];
            self.combined(&parts).map(|parabola| parabola.numerator)
        };
        let slope = match function {
            Elementary::Exp | Elementary::Log => {
                // `1 + d <= exp(d)` everywhere, and `exp(d) <= 1 + d + d^2` up to 1.
                let is_far = (self.poly(&[(1, &[&offset]), (-1, &[])])?, Gt);
                let above = beyond(upper.clone(), upper.clone(), upper.clone())?;
                let before = vec![
                    (offset.numerator.clone(), Gt),
                    (beyond(upper, Rational::ZERO, Rational::ZERO)?, Ge),
                ];
                let below = beyond(lower.clone(), lower, Rational::ZERO)?;
                [vec![(below, Le)], vec![is_far, (above, Ge)], before]
                    .into_iter()
                    .for_each(|literals| self.add(&[place], literals));
                return Ok(());
            }
            Elementary::Sin => precision.call(Elementary::Cos, &at)?,
            Elementary::Cos => precision.call(Elementary::Sin, &at)?.negated(),
            Elementary::Atan => (&Rational::ONE + &(&near * &near)).reciprocal().into(),
        };
        // The second derivative is at most 1 in size, and the slope's error costs at most `error (1 + d^2)`.
        let [slope, steeper] = self.ends(&slope, bits)?;
        let (error, half) = (&steeper - &slope, ratio(1, 2));
        let below = beyond(&lower - &error, slope.clone(), -&(&half + &error))?;
        let above = beyond(&upper + &error, slope, &half + &error)?;
        self.clauses.extend([vec![(below, Le)], vec![(above, Ge)]]);
        Ok(())
    }
}

/// The primes below 100 with their multiplicities, and whatever they leave.
fn small_factors(mut number: Int) -> Vec<(Int, i64)> {
    let mut factors = Vec::new();
    for divisor in (2..100_i64).map(Int::from) {
        let mut times = 0;
        while let Some(rest) = number.divide_exactly(&divisor).filter(|_| number.bits() <= 1_000) {
            (number, times) = (rest, times + 1);
        }
        factors.extend((times > 0).then_some((divisor, times)));
    }
    factors.extend((!number.is_one()).then_some((number, 1)));
    factors
}
