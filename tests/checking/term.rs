//! Terms as plain trees, with an exact evaluator that shares no code with the solver.

use std::fmt;

use eqcad::solver::{self, Op, Solver};
use eqcad::theory::{Polynomial, Variable};
use eqcad::{BigRational, Value};
use num_traits::Zero;

pub const VARIABLES: usize = 4;
pub type Point = [BigRational; VARIABLES];

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Var(usize),
    Number(BigRational),
    Apply(Op, Vec<Term>),
}

pub fn number(value: i64) -> Term {
    Term::Number(BigRational::from_integer(value.into()))
}

pub fn apply<const N: usize>(op: Op, args: [Term; N]) -> Term {
    Term::Apply(op, args.into())
}

macro_rules! operators {
    ($($name:ident $method:ident),*) => {$(
        impl std::ops::$name for Term {
            type Output = Term;

            fn $method(self, other: Term) -> Term {
                apply(Op::$name, [self, other])
            }
        }
    )*};
}

operators!(Add add, Sub sub, Mul mul, Div div);

/// The point, if all its coordinates are rational.
pub fn rational_point(values: [Value; VARIABLES]) -> Option<Point> {
    values.iter().map(|value| value.as_rational().cloned()).collect::<Option<Vec<_>>>()?.try_into().ok()
}

impl Term {
    /// The value of a real term, where `n / 0` is `by_zero(n)`.
    pub fn value(&self, point: &Point, by_zero: &impl Fn(BigRational) -> BigRational) -> BigRational {
        match self {
            Term::Var(index) => point[*index].clone(),
            Term::Number(value) => value.clone(),
            Term::Apply(op, args) => match (op, args[0].value(point, by_zero), args[1].value(point, by_zero))
            {
                (Op::Add, a, b) => a + b,
                (Op::Sub, a, b) => a - b,
                (Op::Mul, a, b) => a * b,
                (_, a, b) if b.is_zero() => by_zero(a),
                (_, a, b) => a / b,
            },
        }
    }

    pub fn holds(&self, point: &Point, by_zero: &impl Fn(BigRational) -> BigRational) -> bool {
        let Term::Apply(op, args) = self else { unreachable!("a formula is an application") };
        let order = || args[0].value(point, by_zero).cmp(&args[1].value(point, by_zero));
        match op {
            Op::Not => !args[0].holds(point, by_zero),
            Op::And => args.iter().all(|arg| arg.holds(point, by_zero)),
            Op::Or => args.iter().any(|arg| arg.holds(point, by_zero)),
            Op::Lt => order().is_lt(),
            Op::Le => order().is_le(),
            Op::Eq => order().is_eq(),
            Op::Ge => order().is_ge(),
            Op::Gt => order().is_gt(),
            _ => order().is_ne(),
        }
    }

    fn is_formula(&self) -> bool {
        matches!(self, Term::Apply(op, _) if !matches!(op, Op::Add | Op::Sub | Op::Mul | Op::Div))
    }

    pub fn substituted(&self, values: &[Term]) -> Term {
        match self {
            Term::Var(index) => values[*index].clone(),
            Term::Number(_) => self.clone(),
            Term::Apply(op, args) => {
                Term::Apply(*op, args.iter().map(|arg| arg.substituted(values)).collect())
            }
        }
    }

    /// The terms of the same sort that are one step simpler.
    pub fn simpler(&self) -> Vec<Term> {
        let Term::Apply(op, args) = self else { return Vec::new() };
        let mut simpler: Vec<Term> =
            args.iter().filter(|arg| arg.is_formula() == self.is_formula()).cloned().collect();
        if !self.is_formula() {
            simpler.extend([number(0), number(1)]);
        }
        for (index, arg) in args.iter().enumerate() {
            simpler.extend(arg.simpler().into_iter().map(|arg| {
                let mut args = args.clone();
                args[index] = arg;
                Term::Apply(*op, args)
            }));
        }
        simpler
    }

    pub fn build(&self, solver: &mut Solver, variables: &[solver::Term]) -> solver::Term {
        match self {
            Term::Var(index) => variables[*index],
            Term::Number(value) => solver.number(value).unwrap(),
            Term::Apply(op, args) => {
                let args: Vec<_> = args.iter().map(|arg| arg.build(solver, variables)).collect();
                solver.apply(*op, &args).unwrap()
            }
        }
    }

    /// For a real term without division.
    pub fn polynomial(&self, variables: &[Variable]) -> Polynomial {
        match self {
            Term::Var(index) => variables[*index].into(),
            Term::Number(value) => value.clone().into(),
            Term::Apply(op, args) => match (op, args[0].polynomial(variables), args[1].polynomial(variables))
            {
                (Op::Add, a, b) => a + b,
                (Op::Sub, a, b) => a - b,
                (_, a, b) => a * b,
            },
        }
    }
}

/// SMT-LIB.
impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Term::Var(index) => write!(f, "x{index}"),
            Term::Number(value) if *value < BigRational::zero() => write!(f, "(- {})", Term::Number(-value)),
            Term::Number(value) if value.is_integer() => write!(f, "{value}"),
            Term::Number(value) => write!(f, "(/ {} {})", value.numer(), value.denom()),
            Term::Apply(op, args) => {
                let name = match op {
                    Op::Add => "+",
                    Op::Sub => "-",
                    Op::Mul => "*",
                    Op::Div => "/",
                    Op::Lt => "<",
                    Op::Le => "<=",
                    Op::Eq => "=",
                    Op::Ge => ">=",
                    Op::Gt => ">",
                    word => &format!("{word:?}").to_lowercase(),
                };
                write!(f, "({name}")?;
                args.iter().try_for_each(|arg| write!(f, " {arg}"))?;
                write!(f, ")")
            }
        }
    }
}

/// A script that asks whether the assertions have a model.
pub fn script(assertions: &[Term]) -> String {
    let declarations: String =
        (0..VARIABLES).map(|index| format!("(declare-const x{index} Real)\n")).collect();
    let assertions: String = assertions.iter().map(|formula| format!("(assert {formula})\n")).collect();
    format!("(set-logic QF_NRA)\n{declarations}{assertions}(check-sat)\n")
}
