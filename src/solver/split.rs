//! A formula on which a caller can split the assertions, to share them out between solvers.

use super::{Error, Op, Solver, Sort, Term};
use crate::algebra::Var;
use crate::budget::Budget;
use crate::collections::Map;
use crate::formula::circuit::Gate;
use crate::formula::clauses::ClauseForm;
use crate::formula::lower::Lowering;
use crate::formula::origin::Origin;
use crate::search::{Split, propose_split};

impl Solver {
    /// A formula over `constants` that the assertions and the cube seem to leave open. The last check is left as it is.
    pub(crate) fn split(&mut self, cube: &[Term], constants: &[Term]) -> Result<Option<Term>, Error> {
        let (budget, mut lowering) = (Budget::new(&self.options.limits), Lowering::default());
        let mut roots = Vec::new();
        for term in self.whole_premises()?[..self.asserted]
            .iter()
            .map(|premise| premise.term)
            .chain(cube.iter().copied())
        {
            roots.push((lowering.lower(&self.pool, self.pool.resolve(term)?, &budget)?, Origin::NONE));
        }
        let mut form = ClauseForm::default();
        form.extend(&lowering, &roots, 0, &budget)?;
        let number = |&term: &Term| {
            let node = self.pool.node(self.pool.resolve(term).ok()?);
            Some((node.var.filter(|_| matches!(node.sort, Sort::Real | Sort::Int))?, term))
        };
        let numbers: Map<Var, Term> = constants.iter().filter_map(number).collect();
        let boolean = |gate| match lowering.circuit().gate(gate) {
            &Gate::Input(id) => Some(self.pool.handle(id)).filter(|term| constants.contains(term)),
            _ => None,
        };
        let is_named = |split: &Split| match split {
            &Split::Boolean(gate) => boolean(gate).is_some(),
            Split::Atom(atom) => atom.poly.vars().iter().all(|var| numbers.contains_key(var)),
        };
        match propose_split(lowering.circuit(), form.clauses(), cube.len(), is_named, &budget)? {
            None => Ok(None),
            Some(Split::Boolean(gate)) => Ok(boolean(gate)),
            Some(Split::Atom(atom)) => {
                let sides = [self.polynomial(&atom.poly, &numbers)?, self.integer(0)];
                self.apply(Op::from(atom.relation), &sides).map(Some)
            }
        }
    }
}
