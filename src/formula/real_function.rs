//! The functions beyond polynomials and roots, and their reduction to [a few](Elementary).

use super::build::{Args, Built, Op};
use super::error::Error;
use super::term::{Kind, Pool, Sort, TermId};
use crate::algebra::real::{Elementary, Point, fibre_at};
use crate::algebra::{Int, Poly, Rational, Var};
use crate::budget::{Budget, Limits};

/// The sine and cosine of a multiple of pi are written as algebraic numbers up to this denominator.
const MAX_DENOMINATOR: usize = 120;
const FOLDING_STEPS: u64 = 50_000_000;

/// A function of reals, for [`Op::Real`]. It takes one argument unless it says otherwise.
///
/// Outside its domain a function has some value, which a model chooses, as `n / 0` has. So `unsat` holds under every
/// convention.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RealFunction {
    /// The number pi, without arguments.
    Pi,
    /// The exponential.
    Exp,
    /// The natural logarithm of a positive number.
    Log,
    /// The square root of a number that is not negative.
    Sqrt,
    /// A base to any exponent. A rational one gives what `Solver::power` gives, so only a
    /// negative base to an irrational exponent is outside the domain.
    Pow,
    /// The sine.
    Sin,
    /// The cosine.
    Cos,
    /// The tangent.
    Tan,
    /// One over the sine.
    Csc,
    /// One over the cosine.
    Sec,
    /// The cosine over the sine.
    Cot,
    /// The angle from -pi/2 to pi/2 that has this sine.
    Asin,
    /// The angle from 0 to pi that has this cosine.
    Acos,
    /// The angle between -pi/2 and pi/2 that has this tangent.
    Atan,
    /// The arcsine of the reciprocal.
    Acsc,
    /// The arccosine of the reciprocal.
    Asec,
    /// The angle between 0 and pi that has this cotangent.
    Acot,
    /// For `y` and `x`, the angle of the point `(x, y)`: above -pi, and at most pi.
    Atan2,
    /// The hyperbolic sine.
    Sinh,
    /// The hyperbolic cosine.
    Cosh,
    /// The hyperbolic tangent.
    Tanh,
    /// The inverse of the hyperbolic sine.
    Asinh,
    /// The number, not negative, that has this hyperbolic cosine.
    Acosh,
    /// The inverse of the hyperbolic tangent.
    Atanh,
    /// The least of one or more.
    Min,
    /// The greatest of one or more.
    Max,
}

/// The names of each function in cvc5, z3 and dReal. The first is the one that is written.
const SPELLINGS: [(RealFunction, &[&str]); 26] = [
    (RealFunction::Pi, &["real.pi", "pi"]),
    (RealFunction::Exp, &["exp"]),
    (RealFunction::Log, &["log", "ln"]),
    (RealFunction::Sqrt, &["sqrt"]),
    (RealFunction::Pow, &["^", "pow"]),
    (RealFunction::Sin, &["sin"]),
    (RealFunction::Cos, &["cos"]),
    (RealFunction::Tan, &["tan"]),
    (RealFunction::Csc, &["csc"]),
    (RealFunction::Sec, &["sec"]),
    (RealFunction::Cot, &["cot"]),
    (RealFunction::Asin, &["arcsin", "asin"]),
    (RealFunction::Acos, &["arccos", "acos"]),
    (RealFunction::Atan, &["arctan", "atan"]),
    (RealFunction::Acsc, &["arccsc", "acsc"]),
    (RealFunction::Asec, &["arcsec", "asec"]),
    (RealFunction::Acot, &["arccot", "acot"]),
    (RealFunction::Atan2, &["arctan2", "atan2"]),
    (RealFunction::Sinh, &["sinh"]),
    (RealFunction::Cosh, &["cosh"]),
    (RealFunction::Tanh, &["tanh"]),
    (RealFunction::Asinh, &["asinh", "arcsinh"]),
    (RealFunction::Acosh, &["acosh", "arccosh"]),
    (RealFunction::Atanh, &["atanh", "arctanh"]),
    (RealFunction::Min, &["min"]),
    (RealFunction::Max, &["max"]),
];

impl RealFunction {
    pub(crate) fn named(name: &str) -> Option<RealFunction> {
        SPELLINGS.iter().find(|entry| entry.1.contains(&name)).map(|entry| entry.0)
    }

    /// Its name in a script.
    pub fn name(self) -> &'static str {
        SPELLINGS[self as usize].1[0]
    }

    /// The fewest arguments, and whether more are allowed.
    pub(super) fn arity(self) -> (usize, bool) {
        match self {
            RealFunction::Pi => (0, false),
            RealFunction::Pow | RealFunction::Atan2 => (2, false),
            _ => (1, matches!(self, RealFunction::Min | RealFunction::Max)),
        }
    }
}

impl Pool {
    /// Fails with the name of a transcendental function, if the term has one.
    pub(crate) fn require_algebraic(&self, term: TermId) -> Result<(), Error> {
        let below =
            |id: &TermId| self.node(*id).args.iter().copied().find(|&arg| self.node(arg).is_transcendental);
        let name =
            std::iter::successors(Some(term), below).find_map(|id| self.node(id).transcendental_name());
        name.map_or(Ok(()), |name| Err(Error::Transcendental(name)))
    }

    pub(super) fn real_function(&mut self, function: RealFunction, args: &[TermId]) -> Built {
        if let (RealFunction::Pow, &[base, exponent]) = (function, args)
            && let Some(exponent) = self.as_number(exponent).cloned()
        {
            return self.rational_power(base, &exponent);
        }
        let meaning = match (function, args) {
            (RealFunction::Min | RealFunction::Max, [first, rest @ ..]) => {
                let op = if function == RealFunction::Min { Op::Le } else { Op::Ge };
                return rest.iter().try_fold(*first, |best, &next| self.choose((best, op, next), best, next));
            }
            (_, []) => return self.intern(Kind::Pi, &[]),
            (RealFunction::Exp, &[x]) => return self.elementary(Elementary::Exp, x),
            (RealFunction::Sin, &[x]) => return self.elementary(Elementary::Sin, x),
            (RealFunction::Cos, &[x]) => return self.elementary(Elementary::Cos, x),
            (RealFunction::Atan, &[x]) => return self.elementary(Elementary::Atan, x),
            (RealFunction::Pow, &[base, exponent]) => self.general_power(base, exponent)?,
            (_, &[y, x]) => self.angle_of(y, x)?,
            (_, &[x, ..]) => self.reduced(function, x)?,
        };
        let meaning = self.convert(meaning, Sort::Real)?;
        self.intern(
            Kind::Reduced(function),
            &Args::from_iter([meaning].into_iter().chain(args.iter().copied())),
        )
    }

    fn reduced(&mut self, function: RealFunction, x: TermId) -> Built {
        let (zero, one, half) =
            (self.integer(0), self.integer(1), self.number(Rational::new(1.into(), 2.into()))?);
        let (domain, value) = match function {
            RealFunction::Log => ((x, Op::Gt, zero), self.elementary(Elementary::Log, x)?),
            RealFunction::Sqrt => ((x, Op::Ge, zero), self.root(x, 2)?),
            RealFunction::Tan | RealFunction::Csc | RealFunction::Sec | RealFunction::Cot => {
                let (sine, cosine) =
                    (self.elementary(Elementary::Sin, x)?, self.elementary(Elementary::Cos, x)?);
                let (above, below) = match function {
                    RealFunction::Tan => (sine, cosine),
                    RealFunction::Cot => (cosine, sine),
                    _ => (one, if function == RealFunction::Csc { sine } else { cosine }),
                };
                ((below, Op::Distinct, zero), self.quotient(above, below)?)
            }
            RealFunction::Asin | RealFunction::Acos | RealFunction::Acsc | RealFunction::Asec => {
                let is_direct = matches!(function, RealFunction::Asin | RealFunction::Acos);
                let (side, square) = (if is_direct { x } else { self.quotient(one, x)? }, self.power(x, 2)?);
                let angle = self.arcsine(side)?;
                let is_sine = matches!(function, RealFunction::Asin | RealFunction::Acsc);
                (
                    (square, if is_direct { Op::Le } else { Op::Ge }, one),
                    if is_sine { angle } else { self.complement(angle)? },
                )
            }
            RealFunction::Acot => {
                return self.elementary(Elementary::Atan, x).and_then(|angle| self.complement(angle));
            }
            RealFunction::Asinh | RealFunction::Acosh => {
                let (square, is_sine) = (self.power(x, 2)?, function == RealFunction::Asinh);
                let radicand = self.apply(if is_sine { Op::Add } else { Op::Sub }, &[square, one])?;
                let sum = self.root(radicand, 2).and_then(|root| self.sum(&[x, root]))?;
                let value = self.elementary(Elementary::Log, sum)?;
                if is_sine {
                    return Ok(value);
                }
                ((x, Op::Ge, one), value)
            }
            RealFunction::Atanh => {
                let (above, below) = (self.sum(&[one, x])?, self.apply(Op::Sub, &[one, x])?);
                let double =
                    self.quotient(above, below).and_then(|ratio| self.elementary(Elementary::Log, ratio))?;
                ((self.power(x, 2)?, Op::Lt, one), self.product(&[half, double])?)
            }
            _ => return self.hyperbolic(function, x, half),
        };
        let outside = self.intern(Kind::Outside(function), &[x])?;
        self.choose(domain, value, outside)
    }

    fn hyperbolic(&mut self, function: RealFunction, x: TermId, half: TermId) -> Built {
        let negation = self.negation(x)?;
        let parts = [self.elementary(Elementary::Exp, x)?, self.elementary(Elementary::Exp, negation)?];
        if function != RealFunction::Tanh {
            let double =
                self.apply(if function == RealFunction::Sinh { Op::Sub } else { Op::Add }, &parts)?;
            return self.product(&[half, double]);
        }
        // This form has the argument once, so its enclosures are tight.
        let (one, two, square) = (self.integer(1), self.integer(2), self.power(parts[0], 2)?);
        let shortfall = self.sum(&[one, square]).and_then(|below| self.quotient(two, below))?;
        self.apply(Op::Sub, &[one, shortfall])
    }

    /// By half the angle, whose tangent is finite.
    fn arcsine(&mut self, sine: TermId) -> Built {
        let (one, two, square) = (self.integer(1), self.integer(2), self.power(sine, 2)?);
        let cosine = self.apply(Op::Sub, &[one, square]).and_then(|radicand| self.root(radicand, 2))?;
        let tangent = self.sum(&[one, cosine]).and_then(|below| self.quotient(sine, below))?;
        self.elementary(Elementary::Atan, tangent).and_then(|half| self.product(&[two, half]))
    }

    /// A right angle less this one.
    fn complement(&mut self, angle: TermId) -> Built {
        let (pi, two) = (self.intern(Kind::Pi, &[])?, self.integer(2));
        self.quotient(pi, two).and_then(|right| self.apply(Op::Sub, &[right, angle]))
    }

    fn angle_of(&mut self, y: TermId, x: TermId) -> Built {
        let (zero, pi, outside) = (
            self.integer(0),
            self.intern(Kind::Pi, &[])?,
            self.intern(Kind::Outside(RealFunction::Atan2), &[y, x])?,
        );
        let right = self.quotient(y, x).and_then(|slope| self.elementary(Elementary::Atan, slope))?;
        let turned = self.quotient(x, y).and_then(|slope| self.elementary(Elementary::Atan, slope))?;
        let above = self.complement(turned)?;
        let below = self.apply(Op::Sub, &[above, pi])?;
        let cases = [
            ((x, Op::Gt, zero), right),
            ((y, Op::Gt, zero), above),
            ((y, Op::Lt, zero), below),
            ((x, Op::Lt, zero), pi),
        ];
        cases.into_iter().rev().try_fold(outside, |rest, (test, value)| self.choose(test, value, rest))
    }

    fn general_power(&mut self, base: TermId, exponent: TermId) -> Built {
        let by_logarithm = |pool: &mut Pool, size: TermId| {
            let logarithm = pool.elementary(Elementary::Log, size)?;
            pool.product(&[exponent, logarithm]).and_then(|product| pool.elementary(Elementary::Exp, product))
        };
        let (zero, one, regular) = (self.integer(0), self.integer(1), by_logarithm(self, base)?);
        if self.as_number(base).is_some_and(|base| *base > Rational::ZERO) {
            return Ok(regular);
        }
        let outside = self.intern(Kind::Outside(RealFunction::Pow), &[base, exponent])?;
        // The cosine of a whole multiple of pi is the sign that it gives to a negative base.
        let angle = self.intern(Kind::Pi, &[]).and_then(|pi| self.product(&[exponent, pi]))?;
        let (sine, sign) =
            (self.elementary(Elementary::Sin, angle)?, self.elementary(Elementary::Cos, angle)?);
        let size = self.negation(base).and_then(|size| by_logarithm(self, size))?;
        let of_negative = self
            .product(&[sign, size])
            .and_then(|value| self.choose((sine, Op::Eq, zero), value, outside))?;
        let cases = [
            ((base, Op::Gt, zero), regular),
            ((base, Op::Lt, zero), of_negative),
            ((exponent, Op::Eq, zero), one),
        ];
        cases.into_iter().rev().try_fold(zero, |rest, (test, value)| self.choose(test, value, rest))
    }

    /// An `ite` on a comparison, which is settled at once between numbers.
    fn choose(&mut self, (a, op, b): (TermId, Op, TermId), then: TermId, otherwise: TermId) -> Built {
        let order = self.as_number(a).zip(self.as_number(b)).map(|(a, b)| a.cmp(b));
        let condition = match order.zip(op.relation()) {
            Some((order, relation)) if relation.holds(order.into()) => TermId::TRUE,
            Some(_) => TermId::FALSE,
            None => self.compare(op, a, b)?,
        };
        let sort = self.common_sort(&[then, otherwise]);
        self.ite(condition, then, otherwise).and_then(|choice| self.convert(choice, sort))
    }

    /// Values that are plainly algebraic are written so.
    pub(super) fn elementary(&mut self, function: Elementary, argument: TermId) -> Built {
        let (number, is_wave) =
            (self.as_number(argument), matches!(function, Elementary::Sin | Elementary::Cos));
        match function {
            Elementary::Log if number == Some(&Rational::ONE) => return Ok(self.integer(0)),
            Elementary::Log => {}
            _ if number.is_some_and(Rational::is_zero) => {
                return Ok(self.integer(i64::from(matches!(function, Elementary::Exp | Elementary::Cos))));
            }
            _ if is_wave && let Some(turns) = self.as_multiple_of_pi(argument) => {
                let lag = Rational::new(i64::from(function == Elementary::Sin).into(), 2.into());
                if let Some(cosine) = self.cosine_of_multiple(&(&turns - &lag)) {
                    return cosine;
                }
            }
            _ => {}
        }
        self.intern(Kind::Elementary(function), &[argument])
    }

    fn as_multiple_of_pi(&self, mut term: TermId) -> Option<Rational> {
        let mut multiple = Rational::ONE;
        for _ in 0..4 {
            match (&self.node(term).kind, &self.node(term).args[..]) {
                (Kind::Pi, _) => return Some(multiple),
                (Kind::Product, &[factor, rest]) => {
                    (multiple, term) = (&multiple * self.as_number(factor)?, rest)
                }
                _ => return None,
            }
        }
        None
    }

    /// The cosines of `k pi / n` are 1, the roots of Chebyshev's polynomial `U(n - 1)` from the top, and -1.
    fn cosine_of_multiple(&mut self, multiple: &Rational) -> Option<Built> {
        let parts =
            Some(multiple.denominator().to_f64() as usize).filter(|&parts| parts <= MAX_DENOMINATOR)?;
        let within_turn = (multiple.numerator().abs() % &Int::from(2 * parts as i64)).to_f64() as usize;
        let place = within_turn.min(2 * parts - within_turn);
        if place.is_multiple_of(parts) {
            return Some(Ok(self.integer(if place == 0 { 1 } else { -1 })));
        }
        let double = Poly::var(Var(0)).scaled(&Int::from(2));
        let (_, chebyshev) = (1..parts).fold((Poly::ZERO, Poly::constant(1)), |(earlier, last), _| {
            let next = &(&double * &last) - &earlier;
            (last, next)
        });
        let budget = Budget::new(&Limits { steps: Some(FOLDING_STEPS), ..Limits::default() });
        let roots = fibre_at(&chebyshev, Var(0), &Point::default(), &budget).ok()?.roots;
        self.constant(roots.get(parts - 1 - place)?, &budget).ok().map(Ok)
    }
}
