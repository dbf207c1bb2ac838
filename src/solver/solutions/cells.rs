//! The solutions of a conjunction whose equations alone do not confine them to finitely many.

use crate::algebra::real::{Point, Real, sign_at};
use crate::algebra::{Poly, Sign, Var};
use crate::arith::Condition;
use crate::budget::{Budget, Budgeted, Reason};
use crate::collections::sorted_set;
use crate::solver::decomposition::{self, Decomposition};
use crate::solver::{Answer, Error, Op, Options, Solver, Sort, Term};
use crate::tuning::solver::solutions::MAX_RANK;

/// The conjunction in a solver of its own.
struct Replica {
    solver: Solver,
    /// The variables that were asked for come first.
    variables: Vec<(Var, Term)>,
    formula: Term,
}

/// Points that take all the values which solutions take on `asked`, or `None` if those are infinitely many.
/// Each asked variable occurs in some condition.
pub(super) fn solutions(
    conditions: &[Condition],
    asked: &[Var],
    options: &Options,
    budget: &Budget,
) -> Budgeted<Option<Vec<Point>>> {
    let mut replica = Replica::new(conditions, asked, options.clone()).map_err(Error::into_reason)?;
    replica.solver.options_mut().limits = budget.rest();
    let answer = replica.solver.check();
    budget.charge(replica.solver.statistics().get("steps") as usize);
    let model = match answer {
        Answer::Unknown(reason) => return Err(reason),
        Answer::Unsat => return Ok(Some(Vec::new())),
        Answer::Sat => replica.model()?,
    };
    let has_hidden = replica.variables.iter().any(|entry| !asked.contains(&entry.0));
    if !has_hidden && lies_on_curve(conditions, &model, budget)? {
        return Ok(None);
    }
    let levels = replica.variables.iter().filter(|entry| asked.contains(&entry.0)).count();
    if levels == 0 { Ok(Some(vec![model])) } else { replica.decompose(levels, budget) }
}

impl Replica {
    fn new(conditions: &[Condition], asked: &[Var], options: Options) -> Result<Replica, Error> {
        let mut solver = Solver::new(options);
        let mut vars = sorted_set(conditions.iter().flat_map(|condition| condition.0.vars()));
        vars.sort_by_key(|var| !asked.contains(var));
        let variables: Vec<(Var, Term)> =
            vars.into_iter().map(|var| (var, solver.declare(Sort::Real))).collect();
        let (terms, mut atoms) = (variables.iter().copied().collect(), Vec::new());
        for &condition in conditions {
            atoms.push(solver.condition(condition, &terms)?);
        }
        let formula = solver.apply(Op::And, &atoms)?;
        solver.assert(formula)?;
        Ok(Replica { solver, variables, formula })
    }

    fn model(&self) -> Budgeted<Point> {
        let (found, mut model) =
            (&self.solver.model().map_err(Error::into_reason)?.valuation.reals, Point::default());
        for &(var, term) in &self.variables {
            let value = self.solver.real_variable(term).and_then(|own| found.get(own));
            model.set(var, value.cloned().unwrap_or(Real::ZERO));
        }
        Ok(model)
    }

    /// The values on the first `levels` variables are finitely many just if each true cell is a point there.
    fn decompose(&mut self, levels: usize, budget: &Budget) -> Budgeted<Option<Vec<Point>>> {
        let stopped = |error| {
            if let decomposition::Error::Stopped(reason) = error { reason } else { Reason::Incomplete }
        };
        let named: Vec<(&str, Term)> = self.variables.iter().map(|entry| ("", entry.1)).collect();
        let mut cad =
            Decomposition::new(&self.solver, &named, decomposition::Options::default()).map_err(stopped)?;
        self.solver.options_mut().limits = budget.rest();
        cad.add(&mut self.solver, self.formula).map_err(stopped)?;
        let mut points = Vec::new();
        for cell in
            cad.build(&budget.rest()).map_err(stopped)?.iter().filter(|cell| cell.truth() == Some(true))
        {
            if cell.level() < levels || cell.index()[..levels].iter().any(|index| index % 2 == 1) {
                return Ok(None);
            }
            points
                .push(self.variables.iter().map(|entry| entry.0).zip(cell.coordinates().cloned()).collect());
        }
        Ok(Some(points))
    }
}

/// Whether the implicit function theorem gives more solutions near the model: the polynomials that vanish
/// there are fewer than the variables, and their gradients are independent.
fn lies_on_curve(conditions: &[Condition], model: &Point, budget: &Budget) -> Budgeted<bool> {
    let (vars, mut rows): (Vec<Var>, Vec<Vec<Poly>>) =
        (model.iter().map(|entry| entry.0).collect(), Vec::new());
    for (poly, _) in conditions {
        if sign_at(poly, model, budget)? == Sign::Zero {
            rows.push(vars.iter().map(|&var| poly.derivative(var)).collect());
        }
    }
    if rows.len() >= vars.len() || rows.len() > MAX_RANK {
        return Ok(false);
    }
    // Elimination without division, on pivots that are nonzero at the model.
    while let Some(row) = rows.pop() {
        let mut columns = (0..vars.len()).map(|column| Ok((column, sign_at(&row[column], model, budget)?)));
        let pivot = columns.find(|found: &Budgeted<_>| !matches!(found, Ok((_, Sign::Zero)))).transpose()?;
        let Some((pivot, _)) = pivot else { return Ok(false) };
        for other in &mut rows {
            let factor = -&other[pivot];
            for (entry, own) in other.iter_mut().zip(&row) {
                *entry = Poly::sum_of_products(&[(entry, &row[pivot]), (own, &factor)], budget)?;
            }
        }
    }
    Ok(true)
}
