//! Cuts real space into cells on each of which a formula is constantly true or constantly false: a
//! truth-invariant cylindrical algebraic decomposition, made small by equational constraints (ECs).
//!
//! ```
//! use eqcad::smtlib::Session;
//! use eqcad::solver::decomposition::{Decomposition, Options};
//! use eqcad::{Limits, Value};
//!
//! let script = "(declare-const x Real) (declare-const y Real)
//!               (assert (= (+ (* x x) (* y y)) 25)) (assert (> y x))";
//! let mut session = Session::load(script.as_bytes())?;
//! let variables: Vec<_> = session.constants().collect();
//! let mut cad = Decomposition::new(session.solver(), &variables, Options::default())?;
//! let assertions: Vec<_> = session.assertions().collect();
//! let circle = cad.add(session.solver_mut(), assertions[0])?;
//! cad.add(session.solver_mut(), assertions[1])?;
//!
//! let cells = cad.build(&Limits::default())?;
//! for cell in cells.iter().filter(|cell| cell.truth() == Some(true)) {
//!     println!("{cell}");
//! }
//! assert_eq!(cells.locate(&[3, 4].map(Value::from))?.truth(), Some(true));
//! assert_eq!(cells.locate(&[0, 1].map(Value::from))?.truth(), Some(false));
//!
//! cad.retract(circle)?;
//! let cells = cad.build(&Limits::default())?;
//! assert_eq!(cells.locate(&[0, 1].map(Value::from))?.truth(), Some(true));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cells;
mod describe;
mod error;
mod translate;

use std::collections::BTreeMap;

pub use self::cells::{Cell, Cells, Ec};
pub use self::describe::Bound;
pub use self::error::Error;
use super::{Solver, Sort, Term};
use crate::Statistics;
use crate::algebra::Var;
use crate::budget::{Budget, Limits};
use crate::cad::decomposition::{Cad, Formula, Request, Setup, implies_zero};
pub use crate::cad::decomposition::{Ecs, Lifting};
use crate::cad::order::Levels;
use crate::cad::propagation::Equation;
pub use crate::cad::propagation::Source;
use crate::cad::{PolyId, Store};
use crate::collections::{Map, Set};
use crate::formula::term::Kind;

/// The settings of a [`Decomposition`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Which ECs to use, unless some are [designated](Decomposition::designate).
    pub ecs: Ecs,
    /// How much use lifting makes of them.
    pub lifting: Lifting,
    /// Whether the first build picks the variable order. Otherwise it is the order given, lowest first.
    pub choose_order: bool,
}

/// Names a formula that has been added to a [`Decomposition`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FormulaId(u64);

/// A decomposition for the conjunction of some formulas, which can be added and retracted in any order.
///
/// It keeps every resultant and root that it has computed, and a build edits the cells of the last one.
/// Terms are copied in, so a later `pop` of the solver does not affect what has been added.
pub struct Decomposition {
    options: Options,
    variables: Map<Var, (String, Term)>,
    /// The coordinates that stand for Booleans, numbered after the solver's reals.
    booleans: Vec<Var>,
    order: Vec<Var>,
    formulas: BTreeMap<u64, Formula>,
    added: u64,
    designated: Vec<PolyId>,
    store: Store,
    cad: Cad,
    /// Whether `cad` has the projection of the formulas now in force.
    is_projected: bool,
}

impl Decomposition {
    /// A decomposition of the space of some variables of `solver`, each with the name to print for it.
    ///
    /// A Boolean is a coordinate that is 0 for false and 1 for true. Cells with any other value are false.
    pub fn new(solver: &Solver, variables: &[(&str, Term)], options: Options) -> Result<Self, Error> {
        let (mut known, mut booleans, mut order) = (Map::default(), Vec::new(), Vec::new());
        let mut seen = Set::default();
        for &(name, term) in variables {
            let var = match solver.pool.resolve(term).map(|id| &solver.pool.node(id).kind) {
                Ok(Kind::Variable(Sort::Bool)) => {
                    *booleans.push_mut(Var(solver.pool.unused_var().0 + booleans.len() as u32))
                }
                _ => solver.real_variable(term).ok_or_else(|| Error::NotAVariable(name.to_owned()))?,
            };
            if !seen.insert(term) {
                return Err(Error::RepeatedVariable(name.to_owned()));
            }
            known.insert(var, (name.to_owned(), term));
            order.push(var);
        }
        Ok(Decomposition {
            options,
            variables: known,
            booleans,
            order,
            formulas: BTreeMap::new(),
            added: 0,
            designated: Vec::new(),
            store: Store::default(),
            cad: Cad::default(),
            is_projected: false,
        })
    }

    /// Adds a formula without quantifiers on the variables.
    ///
    /// A comparison that divides by zero is neither true nor false, and a cell is true only if the rest of the
    /// formula makes it so. Multiplying it out has the solver's limits on a value.
    pub fn add(&mut self, solver: &mut Solver, formula: Term) -> Result<FormulaId, Error> {
        let formula = self.translate(solver, formula)?;
        self.added += 1;
        self.formulas.insert(self.added, formula);
        self.is_projected = false;
        Ok(FormulaId(self.added))
    }

    /// Takes a formula back. If it gave an EC, the next build projects what that had made unnecessary.
    pub fn retract(&mut self, formula: FormulaId) -> Result<(), Error> {
        self.formulas.remove(&formula.0).ok_or(Error::UnknownFormula)?;
        self.is_projected = false;
        Ok(())
    }

    /// Makes these polynomials the only ECs; with none, [`Options::ecs`] applies again.
    ///
    /// A build fails unless the formulas imply that each is zero, and their main variables differ.
    pub fn designate(&mut self, solver: &mut Solver, polynomials: &[Term]) -> Result<(), Error> {
        let polys = polynomials.iter().enumerate().map(|(place, &term)| {
            self.translate_polynomial(solver, term)?.ok_or(Error::NotAPolynomial(place))
        });
        self.designated = polys.collect::<Result<_, _>>()?;
        self.is_projected = false;
        Ok(())
    }

    /// Brings the cells up to date. If a limit stops it, the next call goes on from there.
    pub fn build(&mut self, limits: &Limits) -> Result<Cells<'_>, Error> {
        self.build_with_progress(limits, |_| {})
    }

    /// [`build`](Self::build), telling `progress` the number of cells so far, often, once lifting has begun.
    pub fn build_with_progress(
        &mut self,
        limits: &Limits,
        mut progress: impl FnMut(usize),
    ) -> Result<Cells<'_>, Error> {
        let budget = Budget::new(limits);
        if !self.is_projected {
            self.project(&budget)?;
            self.is_projected = true;
        }
        self.cad.complete(&mut self.store, &budget, &mut progress)?;
        Ok(Cells::of(self))
    }

    /// What has been computed and what has been reused, over all builds.
    pub fn statistics(&self) -> Statistics {
        let mut statistics = Statistics::default();
        self.store.report(&mut statistics);
        self.cad.report(&mut statistics);
        statistics
    }

    fn project(&mut self, budget: &Budget) -> Result<(), Error> {
        let mut formula = self.boolean_ranges();
        self.formulas.values().for_each(|part| formula.conjoin(part));
        if self.store.is_overfull() {
            self.cad.forget();
            self.store.evict_dormant(&[formula.polys(), self.designated.clone()].concat());
        }
        let mut designated = Vec::new();
        for &poly in &self.designated {
            designated.push(Equation::new(&self.store.factors(poly, budget)?, &[], Source::Designated));
        }
        let is_ordered = !self.options.choose_order;
        let request = Request {
            formula: &formula,
            variables: &self.order,
            is_ordered,
            ecs: self.options.ecs,
            designated: &designated,
        };
        let mut setup = Setup::choose(&request, &mut self.store, budget)?;
        if !is_ordered && !self.booleans.is_empty() {
            // At the top, a Boolean does not make copies of the stacks of the reals.
            let mut order = setup.levels.order.clone();
            order.sort_by_key(|var| self.booleans.contains(var));
            let request = Request { variables: &order, is_ordered: true, ..request };
            setup = Setup::choose(&request, &mut self.store, budget)?;
        }
        self.check_designation(&formula, &setup.levels, budget)?;
        self.order.clone_from(&setup.levels.order);
        self.options.choose_order = false;
        Ok(self.cad.reset(setup, self.options.lifting, &mut self.store, budget)?)
    }

    fn check_designation(
        &mut self,
        formula: &Formula,
        levels: &Levels,
        budget: &Budget,
    ) -> Result<(), Error> {
        let mut taken = Map::default();
        for (place, &poly) in self.designated.iter().enumerate() {
            if let Some(first) = taken.insert(levels.of(poly, &self.store), place) {
                return Err(Error::SameMainVariable(first, place));
            }
        }
        for (place, &poly) in self.designated.iter().enumerate() {
            if !implies_zero(formula, poly, levels, &mut self.store, budget)? {
                return Err(Error::NotImplied(place));
            }
        }
        Ok(())
    }
}
