//! Seeded formulas that are rich in what breaks a CAD.
//!
//! Degeneracies gather at one point, near the origin where solvers take their first samples. A planted
//! solution lies elsewhere, so a cell that is generalised too far from a degenerate sample swallows it.

use eqcad::BigRational;
use eqcad::solver::Op;
use fastrand::Rng;

use crate::term::{Point, Term, VARIABLES, apply, number};

const RELATIONS: [Op; 8] = [Op::Eq, Op::Eq, Op::Eq, Op::Lt, Op::Le, Op::Gt, Op::Ge, Op::Distinct];

/// The meaning of `n / 0` under which a planted solution holds.
pub fn planted_quotient(numerator: BigRational) -> BigRational {
    &numerator + &numerator + BigRational::from_integer(1.into())
}

pub struct Generator {
    pub rng: Rng,
    /// Every formula holds here.
    pub planted: Option<Point>,
    variables: usize,
    degenerate: [i64; VARIABLES],
    divides: bool,
    /// The polynomials so far, for later ones to share.
    earlier: Vec<Term>,
}

impl Generator {
    pub fn new(seed: u64, may_divide: bool) -> Self {
        let mut rng = Rng::with_seed(seed);
        let point = random_point(&mut rng);
        Generator {
            planted: rng.bool().then_some(point),
            variables: [2, 2, 3, 3, 3, 4][rng.usize(..6)],
            degenerate: [(); VARIABLES].map(|()| [0, 0, 0, 0, 1, -1][rng.usize(..6)]),
            divides: may_divide && rng.u8(..6) == 0,
            earlier: Vec::new(),
            rng,
        }
    }

    pub fn formula(&mut self) -> Term {
        let mut atom = || {
            let free = self.free_atom();
            (self.atom(), free)
        };
        let ((first, second), (third, _)) = (atom(), atom());
        match self.rng.u8(..10) {
            0 => apply(Op::Or, [second, first]),
            1 => apply(Op::Or, [apply(Op::And, [first, third]), second]),
            _ => first,
        }
    }

    /// `polynomial relation number`, true at the planted solution, and mostly only just.
    pub fn atom(&mut self) -> Term {
        if self.planted.is_none() {
            return self.free_atom();
        }
        let poly = self.polynomial();
        self.planted_atom(poly)
    }

    /// Plants a solution, if there is none yet.
    pub fn plant(&mut self) -> Point {
        self.planted.get_or_insert_with(|| random_point(&mut self.rng)).clone()
    }

    fn planted_atom(&mut self, poly: Term) -> Term {
        let point = self.plant();
        let value = Term::Number(poly.value(&point, &planted_quotient));
        let margin = Term::Number(BigRational::new(1.into(), self.rng.i64(1..9).into()));
        match self.rng.u8(..8) {
            0..=2 => apply(Op::Eq, [poly, value]),
            3 => apply(self.rng.choice([Op::Le, Op::Ge]).unwrap(), [poly, value]),
            4 => apply(Op::Lt, [poly, value + margin]),
            5 => apply(Op::Gt, [poly, value - margin]),
            _ => {
                let atoms = [Op::Lt, Op::Eq, Op::Gt].map(|op| apply(op, [poly.clone(), number(0)]));
                atoms.into_iter().find(|atom| atom.holds(&point, &planted_quotient)).unwrap()
            }
        }
    }

    /// In the last two variables, and false everywhere, though no bound or sign shows it.
    pub fn impossible_atom(&mut self) -> Term {
        let (z, w) = (Term::Var(2), Term::Var(3));
        let squares = square(z.clone() + self.coefficient() * w.clone()) + square(z * w + self.coefficient());
        apply(Op::Lt, [squares, number(0)])
    }

    /// In the first two variables, and true at the planted solution. It is often a square that is at most
    /// zero, which has no solution once boundaries are skipped.
    pub fn plane_equation(&mut self) -> Term {
        let line = Term::Var(0) + self.coefficient() * Term::Var(1);
        let value = Term::Number(line.value(&self.plant(), &planted_quotient));
        if self.rng.u8(..4) == 0 {
            apply(Op::Eq, [line, value])
        } else {
            apply(Op::Le, [square(line - value), number(0)])
        }
    }

    /// A disc around the planted solution, in the first two variables. Its squared radius is in hundredths.
    pub fn strict_plane_atom(&mut self, size: std::ops::Range<i64>) -> Term {
        let [x, y, ..] = self.plant();
        let radius = BigRational::new(self.rng.i64(size).into(), 100.into());
        let distance = square(Term::Var(0) - Term::Number(x)) + square(Term::Var(1) - Term::Number(y));
        apply(Op::Lt, [distance, Term::Number(radius)])
    }

    /// A disjunction over sums, and now and then a product, that holds at the planted solution.
    pub fn linear_clause(&mut self) -> Term {
        let [sum, other] = [(); 2].map(|()| self.short_sum());
        let (holding, free) = (self.planted_atom(sum), self.linear_query());
        match self.rng.u8(..12) {
            0 => holding,
            1..=3 => apply(Op::Or, [free, apply(Op::And, [holding, self.planted_atom(other)])]),
            4..=7 => apply(Op::Or, [free, holding]),
            _ => apply(Op::Or, [self.linear_query(), holding, free]),
        }
    }

    /// An atom whose boundary passes near the planted solution, or through it.
    pub fn linear_query(&mut self) -> Term {
        let sum = self.short_sum();
        let value = Term::Number(sum.value(&self.plant(), &planted_quotient)) + number(self.rng.i64(-2..=2));
        apply(self.rng.choice(RELATIONS).unwrap(), [sum, value])
    }

    fn short_sum(&mut self) -> Term {
        let [x, y] = [(); 2].map(|()| Term::Var(self.rng.usize(..VARIABLES)));
        match self.rng.u8(..16) {
            0 => x * y,
            1..=4 => x,
            _ => x + self.coefficient() * y,
        }
    }

    fn free_atom(&mut self) -> Term {
        let bound = if self.rng.u8(..3) == 0 { self.coefficient() } else { number(0) };
        apply(self.rng.choice(RELATIONS).unwrap(), [self.polynomial(), bound])
    }

    fn polynomial(&mut self) -> Term {
        let top = self.rng.usize(..self.variables);
        let (z, [a, b, c]) = (Term::Var(top), [(); 3].map(|()| self.vanishing(top)));
        let poly = match self.rng.u8(..14) {
            // A shared factor, and an equation that depends on others.
            0 => return self.shared() * self.linear(),
            1 => return self.shared() * self.variable() + self.coefficient() * self.shared(),
            2 if self.divides => return self.shared() / self.linear(),
            3 if self.divides => return self.linear() / a,
            // Repeated roots, everywhere or over the degenerate point.
            2 => square(self.linear()) * self.linear(),
            3 => square(z - self.variable()) + a * b,
            // A leading coefficient that vanishes.
            4 => a * z + self.linear(),
            5 => a * square(z.clone()) + z * self.coefficient() + self.linear(),
            // Nullified over the degenerate point.
            6 => a * z + b,
            7 => a * square(z.clone()) + b * z + c,
            // Not primitive.
            8 => a * (z * self.variable() + self.coefficient()),
            // A storey of an algebraic tower.
            9 => {
                square(z.clone()) * self.rng.choice([number(1), z]).unwrap() - a - number(self.rng.i64(2..=3))
            }
            // A small ball, found only through discriminants.
            10 => square(self.linear()) + square(self.linear()) - number(self.rng.i64(0..=1)),
            // A sign-invariant polynomial whose order changes.
            11 => square(z.clone()) + a * z + square(b),
            12 => self.linear() * self.variable() + self.linear() * self.variable(),
            _ => self.linear(),
        };
        self.earlier.push(poly.clone());
        poly
    }

    fn shared(&mut self) -> Term {
        self.rng.choice(&self.earlier).cloned().unwrap_or_else(|| self.linear())
    }

    /// Zero at the degenerate point, and free of the variable `top`.
    fn vanishing(&mut self, top: usize) -> Term {
        let index = (top + self.rng.usize(1..self.variables)) % self.variables;
        let offset = Term::Var(index) - number(self.degenerate[index]);
        match self.rng.u8(..6) {
            0 => offset * self.vanishing(top),
            1 => offset + self.vanishing(top),
            2 => offset * self.coefficient(),
            _ => offset,
        }
    }

    fn linear(&mut self) -> Term {
        let sum = self.variable() + number(self.rng.i64(-3..=3));
        if self.rng.bool() { sum } else { sum + self.coefficient() * self.variable() }
    }

    fn variable(&mut self) -> Term {
        Term::Var(self.rng.usize(..self.variables))
    }

    fn coefficient(&mut self) -> Term {
        number(self.rng.choice([-3, -2, -1, -1, 1, 1, 2, 3]).unwrap())
    }
}

fn random_point(rng: &mut Rng) -> Point {
    [(); VARIABLES].map(|()| BigRational::new(rng.i64(-7..=7).into(), rng.i64(1..=3).into()))
}

fn square(term: Term) -> Term {
    term.clone() * term
}

/// The same question with its variables renamed, scaled and shifted, its atoms scaled, and all in another order.
pub fn disguised(assertions: &[Term], rng: &mut Rng) -> Vec<Term> {
    let mut image = |index| {
        Term::Var(index) * number(rng.choice([1, 1, -1, 2, -3]).unwrap())
            + number(rng.choice([0, 0, 0, 1, -2]).unwrap())
    };
    let mut images: Vec<Term> = (0..VARIABLES).map(&mut image).collect();
    rng.shuffle(&mut images);
    let scale = number(rng.i64(-3..0));
    let mut assertions: Vec<Term> =
        assertions.iter().map(|formula| mirrored(formula.substituted(&images), &scale)).collect();
    rng.shuffle(&mut assertions);
    assertions
}

/// Reverses all arguments, and multiplies both sides of each atom by the negative `scale`.
fn mirrored(formula: Term, scale: &Term) -> Term {
    let Term::Apply(op, args) = formula else { return formula };
    let change = |arg| {
        if matches!(op, Op::And | Op::Or | Op::Not) { mirrored(arg, scale) } else { scale.clone() * arg }
    };
    Term::Apply(op, args.into_iter().rev().map(change).collect())
}
