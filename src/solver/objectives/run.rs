//! Optimises the objectives one by one, in a scope of their own, with the solver as the oracle.

use super::{Optimum, Priority};
use crate::algebra::Var;
use crate::algebra::real::{Point, Real};
use crate::budget::{Budget, Budgeted, Reason};
use crate::cad::cut::Cut;
use crate::collections::Map;
use crate::formula::circuit::Gate;
use crate::formula::evaluate::Model;
use crate::formula::problem::{Assignment, BoolVar, Problem};
use crate::formula::threshold::{Clauses, at_value};
use crate::optimise::{Bounds, Minimiser, Oracle};
use crate::solver::check::Conclusion;
use crate::solver::quantified::Judge;
use crate::solver::{Answer, Error, Op, Solver, Sort, Term};

/// The search for one optimum.
pub(super) struct Run<'a> {
    pub(super) solver: &'a mut Solver,
    place: usize,
    /// The variable that equals the objective's cost, as a term too.
    pub(super) level: (Var, Term),
    /// Whether the cost has the sort Int.
    pub(super) is_whole: bool,
    pub(super) best: &'a mut Model,
}

impl Solver {
    /// Goes on from a check that has answered `answer`.
    pub(in crate::solver) fn optimise(&mut self, answer: Answer, budget: &Budget) -> Answer {
        let mut optima = vec![Optimum::UNKNOWN; self.objectives.list.len()];
        let mut outcome = Ok(());
        if let Ok(mut best) = self.model().cloned() {
            let assumptions: Vec<Term> =
                self.premises[self.asserted..].iter().map(|premise| premise.term).collect();
            let depth = self.depth;
            outcome = self.optimise_each(&assumptions, &mut best, &mut optima, budget);
            // Only scopes that were opened above are closed.
            let _ = self.pop(self.depth - depth);
            self.answers.add_model(best, self.asserted, self.asserted + assumptions.len());
            // The model has values for the variables of the scopes that were just closed.
            self.answers.retract(self.asserted, &self.pool);
            self.conclusion = Some(Conclusion::Sat);
            self.options.progress.set(String::new());
        }
        self.objectives.optima = Some(optima);
        match outcome {
            Ok(()) => answer,
            Err(error) => Answer::Unknown(error.into_reason()),
        }
    }

    fn optimise_each(
        &mut self,
        assumptions: &[Term],
        best: &mut Model,
        optima: &mut [Optimum],
        budget: &Budget,
    ) -> Result<(), Error> {
        self.push(1);
        assumptions.iter().try_for_each(|&assumption| self.assert(assumption))?;
        let is_independent = self.options.priority == Priority::Independent;
        for (place, optimum) in optima.iter_mut().enumerate() {
            self.push(usize::from(is_independent));
            let mut alone = (is_independent && place > 0).then(|| best.clone());
            let mut run = Run::new(self, place, alone.as_mut().unwrap_or(best), budget)?;
            run.minimise(optimum, budget)?;
            if is_independent {
                self.pop(1)?;
            } else {
                run.fix_level(budget)?;
            }
        }
        Ok(())
    }
}

impl<'a> Run<'a> {
    fn new(
        solver: &'a mut Solver,
        place: usize,
        best: &'a mut Model,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let costs = solver.objectives.costs.iter().filter(|cost| cost.objective == place);
        let cost = solver.apply(Op::Add, &costs.map(|cost| cost.term).collect::<Vec<_>>())?;
        let term = solver.declare(Sort::Real);
        let var = solver.real_variable(term).ok_or(Error::NotAVariable(0))?;
        let definition = solver.apply(Op::Eq, &[term, cost])?;
        solver.assert(definition)?;
        let cost = solver.resolve(cost, Sort::Real, 0)?;
        let value = Judge::new(&solver.pool, &solver.options, budget)
            .evaluate(best, |evaluator| evaluator.element(cost))?;
        best.valuation.reals.set(var, value);
        let is_whole = solver.pool.node(cost).sort == Sort::Int;
        Ok(Run { solver, place, level: (var, term), is_whole, best })
    }

    fn minimise(&mut self, optimum: &mut Optimum, budget: &Budget) -> Budgeted<()> {
        let problem = self.solver.spelled_out(budget)?;
        let mut bounds = Bounds { lower: Cut::Bottom, upper: Cut::Top };
        let outcome = match problem.integers.is_empty() {
            true => self.minimise_over_reals(&problem, &mut bounds, budget),
            false => self.minimise_over_integers(&problem.integers, &mut bounds, budget),
        };
        *optimum = Optimum::new(&bounds, self.solver.objectives.list[self.place].is_maximised, budget)?;
        outcome
    }

    pub(super) fn minimise_over_reals(
        &mut self,
        problem: &Problem,
        bounds: &mut Bounds,
        budget: &Budget,
    ) -> Budgeted<()> {
        let (start, settings) = (self.best.point(&self.solver.pool, budget)?, self.solver.options.settings());
        let mut minimiser = Minimiser::new(problem, self.level.0, self, settings);
        let outcome = minimiser.run(start, budget);
        *bounds = minimiser.bounds;
        outcome
    }

    /// Keeps the cost as it is in the best model.
    fn fix_level(&mut self, budget: &Budget) -> Result<(), Error> {
        let value = self.best.valuation.reals.get(self.level.0).unwrap_or(&Real::ZERO);
        let formula = self.formula(&at_value(self.level.0, value, budget)?)?;
        self.solver.assert(formula)
    }

    fn formula(&mut self, clauses: &Clauses) -> Result<Term, Error> {
        let (variables, mut conjuncts) = (Map::from_iter([self.level]), Vec::new());
        for clause in clauses {
            let atoms =
                clause.iter().map(|(poly, relation)| self.solver.condition((poly, *relation), &variables));
            let atoms = atoms.collect::<Result<Vec<_>, _>>()?;
            conjuncts.push(self.solver.apply(Op::Or, &atoms)?);
        }
        self.solver.apply(Op::And, &conjuncts)
    }
}

impl Oracle for Run<'_> {
    fn find(&mut self, bound: &Clauses, budget: &Budget) -> Budgeted<Option<Point>> {
        let bound = self.formula(bound).map_err(Error::into_reason)?;
        self.solver.assume(&[bound]).map_err(Error::into_reason)?;
        match self.solver.answer_within(budget) {
            Answer::Unsat => Ok(None),
            Answer::Unknown(reason) => Err(reason),
            Answer::Sat => {
                let model = self.solver.model().map_err(|_| Reason::Incomplete)?;
                let point = model.point(&self.solver.pool, budget)?;
                self.best.clone_from(model);
                Ok(Some(point))
            }
        }
    }

    fn adopt(&mut self, assignment: &Assignment, budget: &Budget) -> Budgeted<bool> {
        let Solver { decider, pool, premises, asserted, options, .. } = &mut *self.solver;
        let mut model = Model::default();
        for gate in
            (0..).map(BoolVar).zip(&assignment.bools).filter_map(|(gate, &truth)| truth.then_some(gate))
        {
            model.valuation.gates.insert(gate);
            if let Gate::Input(variable) = decider.lowering.circuit().gate(gate) {
                model.truths.insert(*variable);
            }
        }
        let vars: Vec<Var> = (0..pool.unused_var().0).map(Var).collect();
        model.tables = decider.lowering.tabulate(&vars, &assignment.reals, budget)?.tables;
        model.valuation.reals = assignment.reals.clone();
        let holds = Judge::new(pool, options, budget).satisfies(&model, &premises[..*asserted])?;
        if holds {
            self.best.clone_from(&model);
            self.solver.answers.add_model(model, self.solver.asserted, self.solver.asserted);
        }
        Ok(holds)
    }

    fn report(&mut self, bounds: &Bounds, budget: &Budget) {
        if let Ok(Optimum { lower, upper }) =
            Optimum::new(bounds, self.solver.objectives.list[self.place].is_maximised, budget)
        {
            self.solver
                .options
                .progress
                .set(format!("objective {}: between {lower} and {upper}", self.place + 1));
        }
    }
}
