//! Reads a certificate step by step, and hands each clause to its rule.

use std::collections::HashMap;

use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use num_traits::Signed;

use crate::algebra::{Poly, Signs, Var, product_of};
use crate::problem::{Fraction, Gate, Lit, Problem, Real};
use crate::rules::{self, Projections};
use crate::text::Expr;
use crate::worker::poll;
use crate::{Checked, require};

/// What a Boolean variable of the certificate means.
pub(crate) enum Boolean {
    Constant,
    /// The polynomial is primitive or zero.
    Atom(Poly, Signs),
    Root(RootAtom),
    And(Vec<Lit>),
    Xor([Lit; 2]),
    Ite([Lit; 3]),
}

/// Says that `var` less a root of `poly` has one of `signs`.
pub(crate) struct RootAtom {
    pub(crate) poly: Poly,
    pub(crate) var: Var,
    /// Counts the distinct real roots from 0 upwards.
    pub(crate) index: usize,
    pub(crate) signs: Signs,
    /// Its truth where there is no such root, or the polynomial is zero for every value.
    pub(crate) otherwise: bool,
}

/// Everything that the steps so far have named. A definition can use only earlier ones, and never changes.
#[derive(Default)]
pub(crate) struct Names {
    polys: HashMap<usize, Poly>,
    pub(crate) reals: HashMap<Var, Real>,
    pub(crate) booleans: HashMap<usize, Boolean>,
    pub(crate) clauses: HashMap<usize, Vec<Lit>>,
}

impl Names {
    pub(crate) fn poly(&self, name: &Expr) -> Checked<&Poly> {
        self.polys.get(&name.number()?).ok_or_else(|| "a polynomial is not defined".to_owned())
    }

    pub(crate) fn var(&self, name: &Expr) -> Checked<Var> {
        Some(name.number()?)
            .filter(|var| self.reals.contains_key(var))
            .ok_or_else(|| "a variable is not defined".to_owned())
    }

    pub(crate) fn lit(&self, name: &Expr) -> Checked<Lit> {
        let number: i32 = name.number()?;
        let lit = Lit { gate: number.unsigned_abs() as usize, is_positive: number > 0 };
        require(number != 0 && self.booleans.contains_key(&lit.gate), "a literal is not defined")
            .map(|()| lit)
    }

    fn lits(&self, names: &[Expr]) -> Checked<Vec<Lit>> {
        names.iter().map(|name| self.lit(name)).collect()
    }

    fn fraction(&self, expr: &Expr) -> Checked<Fraction> {
        let [poly, below] = expr.tuple()?;
        let below = below.integer()?;
        require(below.is_positive(), "a denominator is not positive")?;
        Ok(Fraction::new(&BigRational::from(below).recip(), self.poly(poly)?))
    }

    /// `(COEFFICIENT VARIABLE EXPONENT ...)`
    fn term(&self, expr: &Expr) -> Checked<(Vec<(Var, u64)>, BigInt)> {
        let (weight, powers) = expr.list()?.split_first().ok_or("a term has no coefficient")?;
        let power = |pair: &[Expr]| {
            Ok((self.var(&pair[0])?, pair.get(1).ok_or("an exponent is missing")?.number::<u32>()?.into()))
        };
        Ok((powers.chunks(2).map(power).collect::<Checked<_>>()?, weight.integer()?))
    }
}

pub(crate) fn relation(name: &Expr) -> Checked<Signs> {
    Signs::named(name.symbol()?).ok_or_else(|| "expected a relation".to_owned())
}

fn define<T>(table: &mut HashMap<usize, T>, name: &Expr, value: T) -> Checked<()> {
    require(table.insert(name.number()?, value).is_none(), "the number is used twice")
}

pub(crate) struct Certificate<'e, 'a> {
    /// The number of the check that it claims to refute.
    pub(crate) check: usize,
    steps: &'e [Expr<'a>],
}

impl<'e, 'a> Certificate<'e, 'a> {
    pub(crate) fn read(certificate: &'e Expr<'a>) -> Checked<Self> {
        let Ok(("eqcad-certificate", [version, check, steps @ ..])) = certificate.form() else {
            return Err("this is neither a certificate nor a model".to_owned());
        };
        require(version.number() == Ok(1), "the certificate's version is not 1")?;
        let ("check", [check]) = check.form()? else {
            return Err("the certificate names no check".to_owned());
        };
        Ok(Certificate { check: check.number()?, steps })
    }

    pub(crate) fn verify(&self, problem: &mut Problem) -> Checked<()> {
        problem.advance_to(self.check)?;
        let (names, projections, real_terms, formulas) = Default::default();
        let mut replay = Replay { names, projections, problem, real_terms, formulas };
        for (place, step) in self.steps.iter().enumerate() {
            poll();
            let (rule, args) = step.form().map_err(|fault| format!("step {}: {fault}", place + 1))?;
            let name = args.first().and_then(|name| name.symbol().ok()).unwrap_or_default();
            replay
                .step(rule, args)
                .map_err(|fault| format!("step {}, ({rule} {name} ...): {fault}", place + 1))?;
        }
        require(
            replay.names.clauses.values().any(Vec::is_empty),
            "the certificate does not reach the empty clause",
        )
    }
}

/// What the steps so far have established.
struct Replay<'p> {
    names: Names,
    projections: Projections,
    /// Its graph also gets the terms that the certificate's variables stand for.
    problem: &'p mut Problem,
    real_terms: HashMap<Var, Fraction>,
    /// An atom's is found when it is first needed.
    formulas: HashMap<usize, Lit>,
}

impl Replay<'_> {
    fn step(&mut self, rule: &str, args: &[Expr]) -> Checked<()> {
        let names = &mut self.names;
        match (rule, args) {
            ("poly", [name, terms @ ..]) => {
                let poly =
                    Poly::from_terms(terms.iter().map(|term| names.term(term)).collect::<Checked<Vec<_>>>()?);
                define(&mut names.polys, name, poly.within_limits()?)
            }
            ("factors", [_, factors @ ..]) => self.projections.add_factors(factors, names),
            ("real" | "choice" | "quotient", [name, args @ ..]) => self.real(rule, name, args),
            ("bool" | "atom" | "root" | "and" | "xor" | "ite", [name, args @ ..]) => {
                self.boolean(rule, name, args)
            }
            (_, [name, clause, args @ ..]) => {
                let clause = names.lits(clause.list()?)?;
                self.justify(rule, &clause, args)?;
                define(&mut self.names.clauses, name, clause)
            }
            _ => Err("the step is malformed".to_owned()),
        }
    }

    fn justify(&mut self, rule: &str, clause: &[Lit], args: &[Expr]) -> Checked<()> {
        let names = &self.names;
        match (rule, clause, args) {
            ("assume", &[lit], []) => {
                let formula = self.formula(lit)?;
                self.problem.require_premise(formula)
            }
            ("gate", _, [gate]) => rules::gate(clause, names.lit(gate)?, names),
            ("meaning", _, [var]) => rules::meaning(clause, names.var(var)?, names),
            ("congruence", _, [a, b]) => rules::congruence(clause, [names.var(a)?, names.var(b)?], names),
            ("resolve", _, hints) => rules::resolve(clause, hints, names),
            ("signs", _, steps) => rules::signs(clause, steps, names),
            ("cover", _, [line]) => rules::cover(clause, line, names, &mut self.projections),
            _ => Err("there is no such rule".to_owned()),
        }
    }

    fn real(&mut self, rule: &str, name: &Expr, args: &[Expr]) -> Checked<()> {
        let names = &self.names;
        let real = match (rule, args) {
            ("real", [constant]) => Real::Constant(constant.symbol()?.to_owned()),
            ("choice", [condition, a, b]) => {
                Real::Choice(names.lit(condition)?, [names.fraction(a)?, names.fraction(b)?])
            }
            ("quotient", [a, b]) => Real::Quotient([names.fraction(a)?, names.fraction(b)?]),
            _ => return Err("the step is malformed".to_owned()),
        };
        let term = match &real {
            Real::Choice(condition, [a, b]) => {
                let condition = self.formula(*condition)?;
                let branches = [self.real_term(a)?, self.real_term(b)?];
                self.problem.graph().choice(condition, branches)
            }
            Real::Quotient([a, b]) => {
                let (above, below) = (self.real_term(a)?, self.real_term(b)?);
                self.problem.graph().quotient(above, below)?
            }
            constant => self.problem.graph().real(constant.clone()),
        };
        define(&mut self.names.reals, name, real).and_then(|()| define(&mut self.real_terms, name, term))
    }

    fn boolean(&mut self, rule: &str, name: &Expr, args: &[Expr]) -> Checked<()> {
        let names = &self.names;
        let boolean = match (rule, args) {
            ("bool", [constant]) => {
                let formula = self.problem.graph().gate(Gate::Constant(constant.symbol()?.to_owned()));
                define(&mut self.formulas, name, formula).map(|()| Boolean::Constant)?
            }
            ("atom", [poly, signs]) => {
                let (sign, poly) = names.poly(poly)?.primitive();
                Boolean::Atom(
                    poly,
                    if sign == Sign::Minus {
                        relation(signs)?.times(Signs::NEGATIVE)
                    } else {
                        relation(signs)?
                    },
                )
            }
            ("root", [var, signs, poly, index, otherwise]) => {
                let (poly, var, otherwise) = (
                    names.poly(poly)?.clone(),
                    names.var(var)?,
                    otherwise.symbol()?.parse().map_err(|_| "expected true or false")?,
                );
                Boolean::Root(RootAtom {
                    poly,
                    var,
                    index: index.number()?,
                    signs: relation(signs)?,
                    otherwise,
                })
            }
            _ => self.gate(rule, name, names.lits(args)?)?,
        };
        define(&mut self.names.booleans, name, boolean)
    }

    fn gate(&mut self, rule: &str, name: &Expr, inputs: Vec<Lit>) -> Checked<Boolean> {
        let terms = inputs.iter().map(|&input| self.formula(input)).collect::<Checked<Vec<_>>>()?;
        let (boolean, formula) = match (rule, &inputs[..]) {
            ("and", _) => (Boolean::And(inputs), self.problem.graph().and(terms)),
            ("xor", &[a, b]) => (Boolean::Xor([a, b]), self.problem.graph().xor(terms[0], terms[1])),
            ("ite", &[condition, a, b]) => {
                (Boolean::Ite([condition, a, b]), self.problem.graph().ite(terms[0], [terms[1], terms[2]]))
            }
            _ => return Err("the step is malformed".to_owned()),
        };
        define(&mut self.formulas, name, formula).map(|()| boolean)
    }

    fn formula(&mut self, lit: Lit) -> Checked<Lit> {
        let formula = match (self.formulas.get(&lit.gate), &self.names.booleans[&lit.gate]) {
            (Some(&formula), _) => formula,
            (None, Boolean::Atom(poly, signs)) => {
                let term = self.real_term(&Fraction::new(&BigInt::from(1).into(), poly))?;
                self.problem.graph().compare(&term, &Fraction::sum(&[]), *signs)
            }
            _ => return Err("an atom on a root is no formula of the problem".to_owned()),
        };
        self.formulas.insert(lit.gate, formula);
        Ok(if lit.is_positive { formula } else { !formula })
    }

    fn real_term(&self, fraction: &Fraction) -> Checked<Fraction> {
        let mut terms = Vec::new();
        for (powers, weight) in fraction.poly.terms() {
            let start = Fraction::number(product_of(&fraction.scale, &weight.clone().into()));
            terms.push(powers.iter().try_fold(start, |product, (var, exponent)| {
                product.times(&self.real_terms[var].pow(*exponent)?)
            })?);
        }
        Ok(Fraction::sum(&terms))
    }
}
