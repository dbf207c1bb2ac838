//! Reads a conjunction off an assignment to the [skeleton](super::skeleton), with every `ite` resolved.

use super::builder::Builder;
use super::skeleton::{Comparison, Skeleton};
use super::system::{Condition, System};
use crate::algebra::real::Real;
use crate::algebra::{Rational, Relation, Var};
use crate::budget::{Budget, Budgeted, Reason};
use crate::collections::{Map, Set, StackMap};
use crate::formula::problem::Lit;
use crate::formula::term::{Kind, Node, Pool, Sort, TermId};
use crate::formula::threshold::at_value;
use crate::numeric::graph::{Graph, NodeId};

/// An assignment to the skeleton.
#[derive(Clone, Copy)]
pub(super) struct Choice<'a> {
    pub(super) pool: &'a Pool,
    pub(super) skeleton: &'a Skeleton,
    pub(super) truths: &'a [bool],
}

/// What it takes for some formulas and comparisons to have their assigned truth values.
#[derive(Default)]
pub(super) struct Case {
    /// Of the comparisons and the Boolean variables, as they are assigned.
    pub(super) literals: Vec<Lit>,
    pub(super) comparisons: StackMap<Comparison, bool>,
    /// The formulas and the real terms that count.
    pub(super) terms: Set<TermId>,
}

impl Choice<'_> {
    fn holds(self, lit: Lit) -> bool {
        self.truths[lit.var().index()] == lit.is_positive()
    }

    pub(super) fn is_true(self, formula: TermId) -> bool {
        self.holds(self.skeleton.formulas[&formula])
    }

    fn is_exception(self, node: &Node) -> bool {
        Comparison::exception_to(node)
            .is_some_and(|exception| self.holds(self.skeleton.comparisons[&exception]))
    }

    fn branch(self, ite: &Node) -> TermId {
        ite.args[if self.is_true(ite.args[0]) { 1 } else { 2 }]
    }

    pub(super) fn case(
        self,
        formulas: &[TermId],
        comparisons: &[Comparison],
        budget: &Budget,
    ) -> Budgeted<Case> {
        let (mut case, mut waiting) = (Case::default(), formulas.to_vec());
        comparisons.iter().for_each(|&comparison| self.include(comparison, &mut case, &mut waiting));
        while let Some(id) = waiting.pop() {
            budget.spend(10)?;
            let node = self.pool.node(id);
            if !case.terms.insert(id) {
                continue;
            }
            if let Some(comparison) = Comparison::of(node, self.pool).or(Comparison::exception_to(node)) {
                self.include(comparison, &mut case, &mut waiting);
            }
            match node.kind {
                Kind::Variable(Sort::Bool) | Kind::Distinct | Kind::Exists => {
                    case.literals.push(self.skeleton.formulas[&id].var().lit(self.is_true(id)))
                }
                Kind::And if !self.is_true(id) => {
                    waiting.extend(node.args.iter().find(|&&arg| !self.is_true(arg)))
                }
                Kind::Ite => waiting.extend([node.args[0], self.branch(node)]),
                Kind::Reduced(_) => waiting.push(node.args[0]),
                _ if is_opaque(node) || self.is_exception(node) => {}
                _ => waiting.extend(&node.args),
            }
        }
        Ok(case)
    }

    fn include(self, comparison: Comparison, case: &mut Case, waiting: &mut Vec<TermId>) {
        let lit = self.skeleton.comparisons[&comparison];
        if case.comparisons.insert(comparison, self.holds(lit)).is_none() {
            case.literals.push(lit.var().lit(self.holds(lit)));
            waiting.extend([comparison.left].into_iter().chain(comparison.right));
        }
    }

    /// The first conditions are the case's comparisons. With it, whether the system says all that the case does: every
    /// coordinate is a variable, and no formula has a truth that was merely assumed.
    pub(super) fn system(self, case: &Case, budget: &Budget) -> Budgeted<(System, bool)> {
        let mut reals =
            Vec::from_iter(case.terms.iter().copied().filter(|&id| self.pool.node(id).sort != Sort::Bool));
        reals.sort_unstable();
        let mut translation = Translation {
            choice: self,
            builder: Builder::new(budget),
            nodes: Map::default(),
            free: Vec::new(),
            extra: Vec::new(),
        };
        for id in reals {
            let node = translation.node(id, budget)?;
            translation.nodes.insert(id, node);
        }
        let Translation { mut builder, nodes, free, extra, .. } = translation;
        let mut conditions = Vec::new();
        for (&Comparison { left, right, is_equation }, &truth) in &case.comparisons {
            let (sign, relation) = match (is_equation, truth) {
                (true, _) => (1, Relation::Eq.with_polarity(truth)),
                (false, true) => (-1, Relation::Gt),
                (false, false) => (1, Relation::Ge),
            };
            let sides = [(left, sign)].into_iter().chain(right.map(|right| (right, -sign)));
            conditions.push(Condition {
                node: builder.sum(sides.map(|(side, sign)| (nodes[&side], sign.into())).collect())?,
                relation,
            });
        }
        conditions.extend(extra);
        let is_variable = |id: &TermId| matches!(self.pool.node(*id).kind, Kind::Variable(_));
        let is_faithful = case.terms.iter().all(|&id| is_enforced(self.pool.node(id)))
            && free
                .iter()
                .all(|id| is_variable(id) || matches!(self.pool.node(*id).kind, Kind::Algebraic(_)));
        let variables = free.iter().copied().filter(is_variable).map(|id| (id, nodes[&id])).collect();
        let is_whole = free.iter().map(|&id| self.pool.node(id).sort == Sort::Int).collect();
        Ok((System { graph: builder.graph, conditions, is_whole, variables }.compacted(budget)?, is_faithful))
    }
}

/// Whether a solution of the system gives the formula its assigned truth. Any real term passes.
fn is_enforced(node: &Node) -> bool {
    use Kind::{And, Equal, Ite, Less, Not, True, Variable, Xor};
    node.sort != Sort::Bool || matches!(node.kind, True | Variable(_) | Not | And | Xor | Ite | Less | Equal)
}

/// Whether the term counts as one more variable.
fn is_opaque(node: &Node) -> bool {
    matches!(node.kind, Kind::Floor | Kind::WholeQuotient | Kind::Modulo | Kind::Call(_) | Kind::Outside(_))
}

struct Translation<'a> {
    choice: Choice<'a>,
    builder: Builder<'a>,
    nodes: Map<TermId, NodeId>,
    /// The term behind each coordinate.
    free: Vec<TermId>,
    /// The conditions that pin down algebraic numbers.
    extra: Vec<Condition>,
}

impl Translation<'_> {
    fn node(&mut self, id: TermId, budget: &Budget) -> Budgeted<NodeId> {
        let node = self.choice.pool.node(id);
        let arg = |place: usize| self.nodes[&node.args[place]];
        let each = || (0..node.args.len()).map(|place| (arg(place), Rational::ONE)).collect();
        match node.kind {
            Kind::Number(ref value, _) => self.builder.constant(value.clone()),
            Kind::Algebraic(ref value) => self.algebraic(id, value, budget),
            Kind::Pi => Ok(self.builder.graph.pi()),
            Kind::Ite => Ok(self.nodes[&self.choice.branch(node)]),
            Kind::Reduced(_) | Kind::ToReal => Ok(arg(0)),
            Kind::Sum => self.builder.sum(each()),
            Kind::Product => self.builder.product(each()),
            Kind::Power(exponent) => self.builder.product(vec![(arg(0), i64::from(exponent).into())]),
            Kind::Root(_) if self.choice.is_exception(node) => self.builder.constant(Rational::ZERO),
            Kind::Root(degree) => {
                self.builder.product(vec![(arg(0), Rational::from(i64::from(degree)).reciprocal())])
            }
            Kind::Quotient if !self.choice.is_exception(node) => {
                self.builder.product(vec![(arg(0), Rational::ONE), (arg(1), Rational::from(-1))])
            }
            Kind::Elementary(function) => self.builder.call(function, arg(0)),
            _ => Ok(self.coordinate(id)),
        }
    }

    fn coordinate(&mut self, id: TermId) -> NodeId {
        self.free.push(id);
        self.builder.graph.coordinate(self.free.len() - 1)
    }

    /// A coordinate that its polynomial and an interval pin down.
    fn algebraic(&mut self, id: TermId, value: &Real, budget: &Budget) -> Budgeted<NodeId> {
        let coordinate = self.coordinate(id);
        for clause in at_value(Var(0), value, budget)? {
            let [(poly, relation)] = &clause[..] else { return Err(Reason::Incomplete) };
            let is_turned = matches!(relation, Relation::Lt | Relation::Le);
            let mut terms = Vec::new();
            for (monomial, weight) in poly.terms() {
                let degree = i64::from(monomial.total_degree());
                let power = if degree == 0 {
                    Graph::ONE
                } else {
                    self.builder.product(vec![(coordinate, degree.into())])?
                };
                terms.push((power, Rational::from(if is_turned { -weight } else { weight.clone() })));
            }
            let relation = if is_turned { relation.mirrored() } else { *relation };
            self.extra.push(Condition { node: self.builder.sum(terms)?, relation });
        }
        Ok(coordinate)
    }
}
