//! Refutes a conjunction in a few free variables, by proving on every chart that its main inequality fails.

use super::chart::Chart;
use super::construction::{Construction, Definition};
use super::scaling::{Norm, Scaler};
use super::signs::KnownSigns;
use super::symmetry::symmetries;
use super::tidying::normalised;
use crate::algebra::{Poly, Relation, Sign, Signs, Var};
use crate::arith::Condition;
use crate::budget::{Budget, Budgeted};
use crate::collections::sorted_set;
use crate::numeric::graph::{MAX_DIMENSION, NodeId, Progress, Proof, Sides};
use crate::tuning::forms::{LONGEST_INLINED, MAX_CHARTS, MAX_REFINEMENTS, NEAR_WALL, TIDYING_STEPS};

#[derive(Debug, PartialEq)]
pub(crate) enum Verdict {
    Open,
    Refuted,
    GaveUp,
}

pub(crate) struct Sectors {
    construction: Construction,
    norm: Option<Norm>,
    /// The strict inequality that is to be shown false.
    goal: (Poly, Relation),
    /// The other conditions, but for the definitions and the norm.
    others: Vec<(Poly, Relation)>,
    waiting: Vec<Chart>,
    current: Option<(Chart, Proof)>,
}

impl Norm {
    /// Reads `form = number`, or `form >= number` for a positive one, where the form has all of `vars`.
    fn read((poly, relation): Condition, vars: &[Var]) -> Option<Norm> {
        let ((last, constant), terms) = poly.terms().split_last()?;
        let is_homogeneous = terms.iter().all(|term| term.0.total_degree() == poly.total_degree());
        let is_far_side = Signs::from(relation).side() == Some(-constant.sign());
        (last.is_one()
            && is_homogeneous
            && vars.len() > 1
            && poly.vars() == vars
            && (relation == Relation::Eq || is_far_side))
            .then(|| Norm {
                poly: Poly::from_terms(terms.to_vec()),
                divisor: -constant,
                is_equation: relation == Relation::Eq,
            })
    }
}

/// The definitions, short of one that is better taken for the norm, since that keeps the variables alike.
fn construction(conditions: &[Condition], known: &mut KnownSigns, budget: &Budget) -> Budgeted<Construction> {
    let whole = Construction::of(conditions, known, |_, _| true, budget)?;
    for definition in &whole.definitions {
        let vars = sorted_set(whole.free.iter().copied().chain([definition.var]));
        let is_quotient =
            definition.degree == 1 && known.of_variable(definition.var, budget)?.side().is_none();
        if !is_quotient && Norm::read(conditions[definition.place], &vars).is_some() {
            return Construction::of(conditions, known, |var, _| !vars.contains(&var), budget);
        }
    }
    Ok(whole)
}

/// The conditions without the definitions that nothing uses, and with those of polynomials put in place. Names for
/// parts of a term would hide its symmetry.
fn essential(conditions: &[Condition], budget: &Budget) -> Budgeted<Vec<(Poly, Relation)>> {
    let mut known = KnownSigns::new(conditions.iter().copied(), budget)?;
    let mut kept = Vec::from_iter(conditions.iter().map(|&(poly, relation)| Some((poly.clone(), relation))));
    for Definition { var, degree, above, below, place, .. } in
        construction(conditions, &mut known, budget)?.definitions.iter().rev()
    {
        budget.spend(kept.iter().flatten().map(|condition| condition.0.terms().len()).sum())?;
        let (mut images, is_polynomial) = (Vec::new(), *degree == 1 && below.total_degree() == 0);
        for (user, condition) in kept.iter().enumerate().filter(|entry| entry.0 != *place) {
            let Some((poly, relation)) = condition.as_ref().filter(|condition| condition.0.degree(*var) > 0)
            else {
                continue;
            };
            let inline = || {
                let image = poly.substitute(*var, above, below, budget)?;
                // That has multiplied by a power of the divisor.
                let is_turned = below.terms()[0].1.is_negative() && poly.degree(*var) % 2 == 1;
                normalised(image, if is_turned { relation.mirrored() } else { *relation }, budget)
            };
            let image = if is_polynomial { budget.attempt(TIDYING_STEPS, inline)? } else { None };
            let is_fit = |image: &Poly| image.total_degree() > 0 && image.terms().len() <= LONGEST_INLINED;
            images.push(image.filter(|image| is_fit(&image.0)).map(|image| (user, image)));
        }
        if let Some(images) = images.into_iter().collect::<Option<Vec<_>>>() {
            kept[*place] = None;
            images.into_iter().for_each(|(user, image)| kept[user] = Some(image));
        }
    }
    Ok(kept.into_iter().flatten().collect())
}

impl Sectors {
    /// `None` if the conjunction does not suit.
    pub(crate) fn new(conditions: &[Condition], budget: &Budget) -> Budgeted<Option<Sectors>> {
        let essential = essential(conditions, budget)?;
        let conditions = &Vec::from_iter(essential.iter().map(|(poly, relation)| (poly, *relation)));
        let mut known = KnownSigns::new(conditions.iter().copied(), budget)?;
        let construction = construction(conditions, &mut known, budget)?;
        let Construction { free, rest, .. } = &construction;
        if free.len() > MAX_DIMENSION {
            return Ok(None);
        }
        let weight = |&(poly, _): &Condition| {
            (
                poly.vars().iter().filter(|var| !free.contains(var)).count(),
                poly.total_degree(),
                poly.terms().len(),
            )
        };
        let mut others = Vec::from_iter(rest.iter().map(|&place| conditions[place]));
        others.sort_by_key(weight);
        let Some(goal) =
            others.iter().rposition(|condition| matches!(condition.1, Relation::Lt | Relation::Gt))
        else {
            return Ok(None);
        };
        let goal = others.remove(goal);
        let norms = others
            .iter()
            .enumerate()
            .filter_map(|(place, &condition)| Some((place, Norm::read(condition, free)?)));
        let norm =
            norms.max_by_key(|entry| entry.1.is_equation).map(|(place, norm)| (others.remove(place), norm).1);
        let allowed = free.iter().map(|&var| known.of_variable(var, budget)).collect::<Budgeted<Vec<_>>>()?;
        let waiting = Chart::all(&allowed, &symmetries(&construction, conditions, budget)?);
        budget.spend(100 * waiting.len())?;
        let owned = |(poly, relation): Condition| (poly.clone(), relation);
        let (goal, others) = (owned(goal), others.into_iter().map(owned).collect());
        Ok((waiting.len() <= MAX_CHARTS).then_some(Sectors {
            construction,
            norm,
            goal,
            others,
            waiting,
            current: None,
        }))
    }

    /// Deals with one more box or chart. After an error, that is still to be dealt with.
    pub(crate) fn advance(&mut self, budget: &Budget) -> Budgeted<Verdict> {
        let Some((_, proof)) = &mut self.current else { return self.open_chart(budget) };
        match proof.advance(budget)? {
            Progress::Open => {}
            Progress::Proved => self.current = None,
            Progress::False => return Ok(Verdict::GaveUp),
            Progress::Stuck(sides) => return Ok(self.refine(&sides)),
        }
        Ok(Verdict::Open)
    }

    fn open_chart(&mut self, budget: &Budget) -> Budgeted<Verdict> {
        let Some(chart) = self.waiting.last().cloned() else { return Ok(Verdict::Refuted) };
        let (proof, depends_on_size) = self.proof_on(&chart, budget)?;
        self.waiting.pop();
        // Without a norm, a first chart has only the points whose largest variable is at most 1.
        if self.norm.is_none() && chart.refinements == 0 && depends_on_size {
            self.waiting.push(chart.inverted());
        }
        self.current = proof.map(|proof| (chart, proof));
        Ok(Verdict::Open)
    }

    /// What is left to prove, unless some polynomial is zero on the chart that must not be; and whether the overall
    /// size plays a part.
    fn proof_on(&self, chart: &Chart, budget: &Budget) -> Budgeted<(Option<Proof>, bool)> {
        let Some(mut scaler) = Scaler::new(chart, &self.construction.free, self.norm.as_ref(), budget)?
        else {
            return Ok((None, false));
        };
        let nodes = self.nodes(&mut scaler)?;
        let depends_on_size = scaler.graph.uses(MAX_DIMENSION - 1);
        Ok((nodes.map(|(goal, hypotheses)| Proof::new(scaler.graph, goal, hypotheses)), depends_on_size))
    }

    /// A node that is negative at a solution, and some that are not.
    fn nodes(&self, scaler: &mut Scaler) -> Budgeted<Option<(NodeId, Vec<NodeId>)>> {
        for definition in &self.construction.definitions {
            if !scaler.define(definition)? {
                return Ok(None);
            }
        }
        let Some(goal) = scaler.polynomial(&self.goal.0)? else { return Ok(None) };
        let goal = scaler
            .signed(goal.node, if self.goal.1 == Relation::Lt { Sign::Positive } else { Sign::Negative });
        let mut hypotheses = Vec::new();
        for (poly, relation) in &self.others {
            match scaler.polynomial(poly)? {
                None if relation.is_strict() => return Ok(None),
                None => {}
                Some(value) => {
                    let sides =
                        [Sign::Positive, Sign::Negative].into_iter().filter(|&sign| !relation.holds(-sign));
                    hypotheses.extend(sides.map(|sign| scaler.signed(value.node, sign)));
                }
            }
        }
        Ok(Some((goal, hypotheses)))
    }

    /// Starts the chart again in other coordinates, if the box is stuck at a wall that those would smooth.
    fn refine(&mut self, sides: &Sides) -> Verdict {
        let Some((chart, proof)) =
            self.current.as_ref().filter(|current| current.0.refinements < MAX_REFINEMENTS)
        else {
            return Verdict::GaveUp;
        };
        let walls = Vec::from_iter((0..MAX_DIMENSION).filter(|&axis| sides[axis].upper < NEAR_WALL));
        let root = walls.iter().map(|&axis| (axis, proof.graph.denominator_of(axis))).find(|root| root.1 > 1);
        log::debug!("stuck at {sides:?}");
        match (root, &walls[..]) {
            (Some((axis, degree)), _) => self.waiting.push(chart.stretched(axis, degree)),
            (None, &[first, second, ..]) => self.waiting.extend(chart.blown_up([first, second])),
            _ => return Verdict::GaveUp,
        }
        self.current = None;
        Verdict::Open
    }
}
