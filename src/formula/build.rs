//! Checked constructors: they reduce the operators of SMT-LIB to the pool's few, and fold constants.

use smallvec::SmallVec;

use super::error::Error;
use super::real_function::RealFunction;
use super::term::{Kind, Pool, Sort, TermId, check_length};
use crate::algebra::{Rational, Relation, Sign};

/// Up to this length, `distinct` is written out pair by pair.
const SHORT_DISTINCT: usize = 24;

/// An operator of SMT-LIB's theories Core, Reals and Ints, with the meaning that it has there.
///
/// Sums, differences, products, powers and choices have the sort Int if all their operands have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Op {
    /// Negation of one formula.
    Not,
    /// Conjunction of any number of formulas.
    And,
    /// Disjunction of any number of formulas.
    Or,
    /// Whether an odd number of two or more formulas hold.
    Xor,
    /// Implication between two or more formulas, grouped to the right.
    Implies,
    /// If-then-else: a formula, then two terms of one sort.
    Ite,
    /// Two or more terms of one sort are equal.
    Eq,
    /// Two or more terms of one sort differ pairwise.
    Distinct,
    /// A chain of two or more reals joined by `<`.
    Lt,
    /// A chain of two or more reals joined by `<=`.
    Le,
    /// A chain of two or more reals joined by `>`.
    Gt,
    /// A chain of two or more reals joined by `>=`.
    Ge,
    /// The sum of one or more reals.
    Add,
    /// The negation of one real, or the first of several minus the others.
    Sub,
    /// The product of one or more reals.
    Mul,
    /// The first of two or more reals divided by the others. `n / 0` is some function of `n`, which a
    /// model chooses.
    Div,
    /// The absolute value of one real.
    Abs,
    /// One real to a natural power. The zeroth power of anything is 1.
    Pow(u32),
    /// The real root of this degree of one real. An even root is not negative, and is 0 for a negative real.
    Root(u32),
    /// One number, with the sort Real.
    ToReal,
    /// The greatest integer that is not above one real: `to_int`.
    Floor,
    /// Whether one real is whole.
    IsInt,
    /// The first of two or more integers divided by the others, so that no remainder is negative: `div`. By
    /// zero, it is some function of the dividend, which a model chooses.
    IntDiv,
    /// The remainder that [`Op::IntDiv`] leaves of two integers. By zero, it is another function that a model
    /// chooses.
    Mod,
    /// [`Op::Mod`], negated if the divisor is negative: z3's `rem`.
    Rem,
    /// A function such as the sine or the exponential.
    Real(RealFunction),
}

impl From<Relation> for Op {
    fn from(relation: Relation) -> Op {
        match relation {
            Relation::Lt => Op::Lt,
            Relation::Le => Op::Le,
            Relation::Eq => Op::Eq,
            Relation::Ne => Op::Distinct,
            Relation::Ge => Op::Ge,
            Relation::Gt => Op::Gt,
        }
    }
}

impl Op {
    pub(super) fn relation(self) -> Option<Relation> {
        let relations = [Relation::Lt, Relation::Le, Relation::Eq, Relation::Ne, Relation::Ge, Relation::Gt];
        relations.into_iter().find(|&relation| Op::from(relation) == self)
    }

    /// The fewest arguments, and whether more are allowed.
    fn arity(self) -> (usize, bool) {
        match self {
            Op::And | Op::Or => (0, true),
            Op::Not | Op::Abs | Op::Pow(_) | Op::Root(_) | Op::ToReal | Op::Floor | Op::IsInt => (1, false),
            Op::Mod | Op::Rem => (2, false),
            Op::Add | Op::Sub | Op::Mul => (1, true),
            Op::Ite => (3, false),
            Op::Real(function) => function.arity(),
            _ => (2, true),
        }
    }
}

pub(super) type Built = Result<TermId, Error>;
pub(super) type Args = SmallVec<[TermId; 8]>;

impl Pool {
    pub(crate) fn apply(&mut self, op: Op, args: &[TermId]) -> Built {
        self.check_arguments(op, args)?;
        match op {
            Op::Not => self.not(args[0]),
            Op::And => self.and(args),
            Op::Or => self.refute(&[], args),
            Op::Implies => self.refute(&args[..args.len() - 1], &args[args.len() - 1..]),
            Op::Xor => args[1..].iter().try_fold(args[0], |a, &b| self.intern(Kind::Xor, &[a, b])),
            Op::Ite => self.ite(args[0], args[1], args[2]),
            Op::Eq | Op::Lt | Op::Le | Op::Gt | Op::Ge => self.chain(op, args),
            Op::Distinct => self.distinct(args),
            Op::Add => self.sum(args),
            Op::Sub => self.difference(args),
            Op::Mul => self.product(args),
            Op::Div => args[1..].iter().try_fold(args[0], |a, &b| self.quotient(a, b)),
            Op::Abs => self.abs(args[0]),
            Op::Pow(exponent) => self.power(args[0], exponent),
            Op::Root(degree) => self.root(args[0], degree),
            Op::ToReal => self.convert(args[0], Sort::Real),
            Op::Floor => self.convert(args[0], Sort::Int),
            Op::IsInt => self.integrality(args[0]),
            Op::IntDiv => args[1..].iter().try_fold(args[0], |a, &b| self.whole_quotient(a, b)),
            Op::Mod => self.modulo(args[0], args[1]),
            Op::Rem => self.remainder(args[0], args[1]),
            Op::Real(function) => self.real_function(function, args),
        }
    }

    fn check_arguments(&self, op: Op, args: &[TermId]) -> Result<(), Error> {
        let (expected, or_more) = op.arity();
        if args.len() < expected || (args.len() > expected && !or_more) {
            return Err(Error::Arity { expected, or_more, found: args.len() });
        }
        args.iter().enumerate().try_for_each(|(position, &arg)| {
            let sort = match op {
                Op::Not | Op::And | Op::Or | Op::Xor | Op::Implies => Sort::Bool,
                Op::Ite if position == 0 => Sort::Bool,
                Op::Ite => self.node(args[1]).sort,
                Op::Eq | Op::Distinct => self.node(args[0]).sort,
                _ => Sort::Real,
            };
            self.expect_sort(arg, sort, position)
        })
    }

    pub(super) fn not(&mut self, arg: TermId) -> Built {
        let node = self.node(arg);
        if node.kind == Kind::Not { Ok(node.args[0]) } else { self.intern(Kind::Not, &[arg]) }
    }

    /// The first of `args` is the body, and the others are its variables.
    pub(crate) fn quantify(&mut self, mut args: Vec<TermId>, is_universal: bool) -> Built {
        if let [body] = args[..] {
            return Ok(body);
        }
        if !is_universal {
            return self.intern(Kind::Exists, &args);
        }
        args[0] = self.not(args[0])?;
        let counterexample = self.intern(Kind::Exists, &args)?;
        self.not(counterexample)
    }

    fn and(&mut self, args: &[TermId]) -> Built {
        match args {
            [] => Ok(TermId::TRUE),
            [only] => Ok(*only),
            _ => self.intern(Kind::And, args),
        }
    }

    /// Denies that all of `holding` are true and all of `failing` false.
    fn refute(&mut self, holding: &[TermId], failing: &[TermId]) -> Built {
        let mut conjuncts = Args::from_slice(holding);
        for &arg in failing {
            conjuncts.push(self.not(arg)?);
        }
        let conjunction = self.and(&conjuncts)?;
        self.not(conjunction)
    }

    pub(super) fn ite(&mut self, condition: TermId, then: TermId, otherwise: TermId) -> Built {
        match condition {
            TermId::TRUE => Ok(then),
            TermId::FALSE => Ok(otherwise),
            _ if then == otherwise => Ok(then),
            _ => self.intern(Kind::Ite, &[condition, then, otherwise]),
        }
    }

    fn chain(&mut self, op: Op, args: &[TermId]) -> Built {
        let links = args.windows(2).map(|pair| self.compare(op, pair[0], pair[1]));
        let links = links.collect::<Result<Args, _>>()?;
        self.and(&links)
    }

    pub(super) fn compare(&mut self, op: Op, a: TermId, b: TermId) -> Built {
        let (kind, args, positive) = match op {
            Op::Lt => (Kind::Less, [a, b], true),
            Op::Gt => (Kind::Less, [b, a], true),
            Op::Le => (Kind::Less, [b, a], false),
            Op::Ge => (Kind::Less, [a, b], false),
            _ if self.node(a).sort == Sort::Bool => (Kind::Xor, [a, b], op == Op::Distinct),
            _ => (Kind::Equal, [a, b], op == Op::Eq),
        };
        let comparison = self.intern(kind, &args)?;
        if positive { Ok(comparison) } else { self.not(comparison) }
    }

    fn distinct(&mut self, args: &[TermId]) -> Built {
        if args.len() > SHORT_DISTINCT {
            let is_boolean = self.node(args[0]).sort == Sort::Bool;
            return if is_boolean { Ok(TermId::FALSE) } else { self.intern(Kind::Distinct, args) };
        }
        let mut pairs = Vec::new();
        for (index, &b) in args.iter().enumerate() {
            for &a in &args[..index] {
                pairs.push(self.compare(Op::Distinct, a, b)?);
            }
        }
        self.and(&pairs)
    }

    pub(super) fn sum(&mut self, args: &[TermId]) -> Built {
        self.gather(Kind::Sum, args, Rational::ZERO, |a, b| a + b)
    }

    pub(super) fn product(&mut self, args: &[TermId]) -> Built {
        self.gather(Kind::Product, args, Rational::ONE, |a, b| a * b)
    }

    /// A sum or product whose numbers are joined into one, which comes first.
    fn gather(
        &mut self,
        kind: Kind,
        args: &[TermId],
        neutral: Rational,
        join: fn(&Rational, &Rational) -> Rational,
    ) -> Built {
        let mut constant = neutral.clone();
        let mut rest = Args::new();
        for &arg in args {
            match self.as_number(arg) {
                Some(value) => constant = join(&constant, value),
                None => rest.push(arg),
            }
            check_length(constant.bits())?;
        }
        let sort = self.common_sort(args);
        if constant != neutral || rest.is_empty() {
            rest.insert(0, self.number_of(constant, sort)?);
        }
        let gathered = if let [only] = rest[..] { only } else { self.intern(kind, &rest)? };
        self.convert(gathered, sort)
    }

    pub(super) fn negation(&mut self, arg: TermId) -> Built {
        let minus_one = self.small_number(-1, self.node(arg).sort);
        self.product(&[minus_one, arg])
    }

    fn difference(&mut self, args: &[TermId]) -> Built {
        let (kept, negated) = args.split_at(usize::from(args.len() > 1));
        let mut summands = Args::from_slice(kept);
        for &arg in negated {
            summands.push(self.negation(arg)?);
        }
        self.sum(&summands)
    }

    pub(super) fn quotient(&mut self, numerator: TermId, denominator: TermId) -> Built {
        match self.as_number(denominator).filter(|value| !value.is_zero()) {
            Some(value) => {
                let reciprocal = self.number(value.reciprocal())?;
                self.product(&[reciprocal, numerator])
            }
            None => self.intern(Kind::Quotient, &[numerator, denominator]),
        }
    }

    fn abs(&mut self, arg: TermId) -> Built {
        let negation = self.negation(arg)?;
        if let Some(value) = self.as_number(arg) {
            return Ok(if value.sign() == Sign::Negative { negation } else { arg });
        }
        let zero = self.integer(0);
        let is_negative = self.compare(Op::Lt, arg, zero)?;
        self.ite(is_negative, negation, arg)
    }

    pub(super) fn power(&mut self, base: TermId, exponent: u32) -> Built {
        let sort = self.node(base).sort;
        match (self.as_number(base), exponent) {
            (_, 0) => Ok(self.small_number(1, sort)),
            (_, 1) => Ok(base),
            (Some(value), _) => self.number_of(checked_power(value, exponent)?, sort),
            (None, _) => self.intern(Kind::Power(exponent), &[base]),
        }
    }
}

/// Refuses a power that is too long before computing it.
fn checked_power(base: &Rational, exponent: u32) -> Result<Rational, Error> {
    check_length(base.bits().saturating_sub(2).saturating_mul(exponent as usize))?;
    Ok(base.pow(exponent))
}
