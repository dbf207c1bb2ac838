//! The solver's calls for quantifiers, and the checks that have some.

mod axioms;
mod elimination;
mod ground;
mod judge;

pub(super) use self::judge::Judge;
use super::decide::Grounds;
use super::kept::Reading;
use super::{Error, Solver, Sort, Term};
use crate::algebra::real::{Point, Real};
use crate::algebra::{Poly, Sign, Signs};
use crate::budget::{Budget, Budgeted, Reason};
use crate::collections::sorted_set;
use crate::formula::evaluate::Model;
use crate::formula::integers::split_at;
use crate::formula::term::Kind;
use crate::quantifiers::Formula;
use crate::search::Finding;

/// Splitting the ranges of integers need not end.
const MAX_SPLITTING_ROUNDS: usize = 100;

impl Solver {
    /// The formula which says that `body` holds for some values of these declared variables. They stay free
    /// everywhere else. Only quantifiers over reals and Booleans can be decided.
    pub fn exists(&mut self, variables: &[Term], body: Term) -> Result<Term, Error> {
        self.quantify(variables, body, false)
    }

    /// As [`exists`](Self::exists), for all values.
    pub fn forall(&mut self, variables: &[Term], body: Term) -> Result<Term, Error> {
        self.quantify(variables, body, true)
    }

    fn quantify(&mut self, variables: &[Term], body: Term, is_universal: bool) -> Result<Term, Error> {
        let mut pairs = Vec::new();
        for (position, &variable) in variables.iter().enumerate() {
            let Kind::Variable(sort) = self.pool.node(self.pool.resolve(variable)?).kind else {
                return Err(Error::NotAVariable(position));
            };
            pairs.push((variable, self.declare(sort)));
        }
        let body = self.substitute(body, &pairs)?;
        self.bind(&Vec::from_iter(pairs.into_iter().map(|pair| pair.1)), body, is_universal)
    }

    /// Quantifies variables that were declared for this body, and occur nowhere else.
    pub(crate) fn bind(&mut self, variables: &[Term], body: Term, is_universal: bool) -> Result<Term, Error> {
        let mut args = vec![self.resolve(body, Sort::Bool, 0)?];
        variables.iter().try_for_each(|&variable| self.pool.resolve(variable).map(|id| args.push(id)))?;
        self.pool.quantify(args, is_universal).map(|id| self.pool.handle(id))
    }
}

impl Reading<'_> {
    pub(super) fn has_quantifier(&self) -> bool {
        self.pool.has_quantifiers()
            && self.premises.iter().any(|premise| self.pool.node(premise.id).has_quantifier)
    }
}

/// Plays over the reals, and splits the range of each free integer that comes out fractional.
fn decide_whole(
    judge: &mut Judge,
    mut plain: Vec<Formula>,
    tracked: &[Formula],
    budget: &Budget,
) -> Budgeted<Finding<Point>> {
    let Judge { translator, game, .. } = judge;
    for _ in 0..MAX_SPLITTING_ROUNDS {
        let finding = game.decide(&plain, tracked, budget)?;
        let Finding::Sat(point) = &finding else { return Ok(finding) };
        let fractional = translator.lowering.circuit().integers.fractional(point, budget)?;
        if fractional.is_empty() {
            return Ok(finding);
        }
        for (var, floor) in fractional {
            let [below, above] = split_at(&Poly::var(var), &floor);
            let sides =
                [game.formulas.atom(below, !Signs::POSITIVE), game.formulas.atom(above, !Signs::NEGATIVE)];
            plain.push(game.formulas.any(sides));
        }
    }
    Err(Reason::Incomplete)
}

/// A model has been checked against the premises' terms.
fn play(judge: &mut Judge, reading: &Reading) -> Budgeted<Finding<Model, Grounds>> {
    let Reading { premises, pool, budget, .. } = *reading;
    let (mut plain, mut tracked) = (Vec::new(), Vec::new());
    for premise in premises {
        let formula = judge.translate(premise.id)?;
        if premise.is_tracked { &mut tracked } else { &mut plain }.push(formula);
    }
    let (defined, meaning) =
        judge.translator.definitions(&[&plain[..], &tracked].concat(), &mut judge.game.formulas)?;
    plain.push(meaning);
    let point = match decide_whole(judge, plain, &tracked, budget)? {
        Finding::Sat(point) => point,
        Finding::Unsat(core) => {
            let places = |is_tracked| {
                (0..premises.len()).filter(move |&place| premises[place].is_tracked == is_tracked)
            };
            let blamed =
                places(true).enumerate().filter(|entry| core.contains(&entry.0)).map(|entry| entry.1);
            return Ok(Finding::Unsat(Grounds::Listed(sorted_set(places(false).chain(blamed)))));
        }
    };
    let mut model = Model {
        tables: judge.translator.lowering.tabulate(&defined, &point, budget)?.tables,
        ..Model::default()
    };
    model.valuation.reals = Point::from_iter(
        point.iter().filter(|entry| pool.has_var(entry.0)).map(|(var, value)| (var, value.clone())),
    );
    for (&boolean, &var) in &judge.translator.booleans {
        if point.get(var).unwrap_or(&Real::ZERO).sign(budget)? == Sign::Positive {
            model.truths.insert(boolean);
        }
    }
    judge.witnesses = point;
    // Only a quotient of bound variables by zero can fail this: the game let it vary as no one function does.
    if judge.satisfies(&model, premises)? { Ok(Finding::Sat(model)) } else { Err(Reason::Incomplete) }
}
