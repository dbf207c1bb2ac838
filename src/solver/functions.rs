//! The solver's calls for uninterpreted functions.

use super::{Error, Solver, Sort, Term};
use crate::Value;
use crate::algebra::real::Exact;
use crate::algebra::{Int, Sign};
use crate::budget::Budget;
use crate::formula::functions::Callee;

/// A handle to an uninterpreted function of one solver. It lasts as a [`Term`] does.
///
/// ```
/// use eqcad::solver::{Answer, Op, Solver, Sort};
///
/// let mut solver = Solver::default();
/// let (f, n) = (solver.declare_function(&[Sort::Int], Sort::Real), solver.declare(Sort::Int));
/// let (image, two) = (solver.call(f, &[n])?, solver.integer(2));
/// let root = solver.apply(Op::Root(2), &[two])?;
/// let equation = solver.apply(Op::Eq, &[image, root])?;
/// solver.assert(equation)?;
/// assert_eq!(solver.check(), Answer::Sat);
/// assert_eq!(solver.table(f)?[0].value, solver.value(root)?);
/// # Ok::<(), eqcad::solver::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Function(pub(crate) Term);

/// The value of a function in one place. True and false are shown as 1 and 0.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Row {
    /// The place.
    pub arguments: Vec<Value>,
    /// The value there.
    pub value: Value,
}

impl Solver {
    /// A new function, of which nothing is known but that equal arguments give equal values.
    pub fn declare_function(&mut self, domain: &[Sort], range: Sort) -> Function {
        let id = self.pool.declare_function(domain, range);
        Function(self.pool.handle(id))
    }

    /// The sorts of a function's arguments, and of its value.
    pub fn signature(&self, function: Function) -> Result<(&[Sort], Sort), Error> {
        Ok(self.pool.signature(self.pool.resolve(function.0)?))
    }

    /// A function applied to its arguments.
    pub fn call(&mut self, function: Function, args: &[Term]) -> Result<Term, Error> {
        let args = args.iter().map(|&arg| self.pool.resolve(arg)).collect::<Result<Vec<_>, _>>()?;
        let id = self.pool.call(self.pool.resolve(function.0)?, &args)?;
        Ok(self.pool.handle(id))
    }

    /// A function in the model of the last check, by ascending arguments. Everywhere else its value is 0.
    pub fn table(&self, function: Function) -> Result<Vec<Row>, Error> {
        let budget = self.showing_budget();
        let rows = self.rows(Callee::Declared(self.pool.resolve(function.0)?), &budget)?;
        let row = |(args, value): &(&[Exact], Exact)| Row {
            arguments: args.iter().map(Value::from).collect(),
            value: value.into(),
        };
        Ok(rows.iter().map(row).collect())
    }

    /// By ascending arguments, with a truth value as 1 or 0.
    pub(crate) fn rows(&self, callee: Callee, budget: &Budget) -> Result<Vec<(&[Exact], Exact)>, Error> {
        let is_predicate = matches!(callee, Callee::Declared(id) if self.pool.signature(id).1 == Sort::Bool);
        let mut rows = Vec::new();
        for (args, value) in self.model()?.tables.rows(callee, budget)? {
            let truth = || value.sign(budget).map(|sign| Int::from(i64::from(sign == Sign::Positive)).into());
            rows.push((args, if is_predicate { truth()? } else { value.clone() }));
        }
        Ok(rows)
    }
}
