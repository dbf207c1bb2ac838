//! The lifting phase: walks the cells, and builds their stacks on demand.

use std::sync::Arc;

use super::formula::Scratch;
use super::projection::{Projection, Repairs};
use super::setup::Setup;
use super::tree::{CellId, Root, Section, Tree};
use crate::Statistics;
use crate::algebra::real::Point;
use crate::algebra::{Sign, Var};
use crate::budget::{Budget, Budgeted};
use crate::cad::{PolyId, Store};
use crate::collections::{Map, try_search};

/// How much use the lifting phase makes of equational constraints (ECs).
///
/// The first two are there for comparison. The cells that they add are false, and are cut at the sample
/// alone: away from it their bounds may cross or end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Lifting {
    /// None: every stack is made from all projection polynomials.
    Full,
    /// A level with an EC is lifted with the EC alone.
    EcOnly,
    /// Also, a cell that misses an EC is extended to one cylinder, with no stack.
    #[default]
    EcSections,
}

/// What a walk does once it has seen a cell.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Step {
    Enter,
    Skip,
    Stop,
}

/// A cell that a walk has reached. It has `depth` coordinates, which `sample` holds.
pub(super) struct Visit<'a> {
    pub(super) id: CellId,
    pub(super) depth: usize,
    pub(super) sample: &'a Point,
}

/// A decomposition, lifted as far as it has been walked.
#[derive(Default)]
pub(crate) struct Cad {
    pub(crate) setup: Setup,
    pub(crate) tree: Tree,
    /// While there are more cells than this, a walk drops those that it has finished with.
    cell_limit: Option<usize>,
    lifting: Lifting,
    /// The projection of the setup, then the larger ones that some cells have needed.
    pub(super) projections: Vec<Arc<Projection>>,
    pub(super) repaired: Map<Repairs, u32>,
    stacks_computed: u64,
    stacks_reused: u64,
    pub(super) repairs: u64,
}

/// The cells from the origin up to the one being lifted, with their sample.
#[derive(Default)]
pub(super) struct Path {
    pub(super) cells: Vec<CellId>,
    pub(super) sample: Point,
}

impl Cad {
    /// A decomposition that is only searched, and so need not keep all its cells.
    pub(super) fn with_cell_limit(limit: usize) -> Self {
        Cad { cell_limit: Some(limit), ..Cad::default() }
    }

    /// Turns to another formula. With the same variable order the tree stays, and later walks edit it.
    pub(crate) fn reset(
        &mut self,
        setup: Setup,
        lifting: Lifting,
        store: &mut Store,
        budget: &Budget,
    ) -> Budgeted<()> {
        self.projections = vec![Arc::new(Projection::new(&setup, store, budget)?)];
        self.repaired.clear();
        if setup.levels.order != self.setup.levels.order {
            self.tree = Tree::default();
        }
        (self.setup, self.lifting) = (setup, lifting);
        let origin = &mut self.tree[Tree::ORIGIN];
        (origin.is_lifted, origin.projection, origin.truth) = (false, 0, None);
        Ok(())
    }

    /// Drops the cells, and with them every polynomial that they name.
    pub(crate) fn forget(&mut self) {
        *self = Cad {
            cell_limit: self.cell_limit,
            stacks_computed: self.stacks_computed,
            stacks_reused: self.stacks_reused,
            repairs: self.repairs,
            ..Cad::default()
        };
    }

    /// The polynomials of a level before any repair.
    pub(crate) fn members(&self, level: usize) -> impl Iterator<Item = PolyId> + '_ {
        self.projections[0].levels[level].members.iter().map(|member| member.0)
    }

    pub(crate) fn report(&self, statistics: &mut Statistics) {
        statistics.add("stacks-computed", self.stacks_computed);
        statistics.add("stacks-reused", self.stacks_reused);
        statistics.add("cells-repaired", self.repairs);
    }

    /// Lifts every cell and gives it its truth value. `progress` is told the number of cells now and then.
    pub(crate) fn complete(
        &mut self,
        store: &mut Store,
        budget: &Budget,
        progress: &mut dyn FnMut(usize),
    ) -> Budgeted<()> {
        let (mut scratch, mut visits) = (Scratch::default(), 0usize);
        self.walk(store, budget, |cad, visit, store| {
            visits += 1;
            if visits.is_multiple_of(256) {
                progress(cad.tree.len());
            }
            cad.judge(visit, &mut scratch, store, budget).map(|_| Step::Enter)
        })?;
        Ok(())
    }

    /// Lifts only until a true cell turns up, and never over a false one.
    pub(super) fn has_true_cell(&mut self, store: &mut Store, budget: &Budget) -> Budgeted<bool> {
        let mut scratch = Scratch::default();
        let found = self.walk(store, budget, |cad, visit, store| {
            Ok(match cad.judge(visit, &mut scratch, store, budget)? {
                Some(true) => Step::Stop,
                Some(false) => Step::Skip,
                None => Step::Enter,
            })
        })?;
        Ok(found.is_some())
    }

    /// Works out and records the truth of a cell, from the atoms whose variables it fixes.
    fn judge(
        &mut self,
        visit: &Visit,
        scratch: &mut Scratch,
        store: &mut Store,
        budget: &Budget,
    ) -> Budgeted<Option<bool>> {
        let cell = &self.tree[visit.id];
        let mut truth = if cell.is_excluded { Some(false) } else { self.tree[cell.parent].truth };
        if truth.is_none() {
            let levels = &self.setup.levels;
            budget.spend(self.setup.formula.nodes.len() / 8)?;
            truth = self.setup.formula.truth(scratch, |poly, relation| {
                if visit.depth < levels.len() && levels.of(poly, store) >= visit.depth {
                    return Ok(None);
                }
                Ok(Some(relation.holds(filtered_sign(poly, visit.sample, store, budget)?)))
            })?;
        }
        self.tree[visit.id].truth = truth;
        Ok(truth)
    }

    /// Visits cells depth first, lifting those that it enters. A cell that a repair splits is visited
    /// again, piece by piece. Gives the sample at which it was told to stop, if it was.
    pub(super) fn walk(
        &mut self,
        store: &mut Store,
        budget: &Budget,
        mut visitor: impl FnMut(&mut Cad, &Visit, &mut Store) -> Budgeted<Step>,
    ) -> Budgeted<Option<Point>> {
        let mut path = Path { cells: vec![Tree::ORIGIN], ..Path::default() };
        while let Some(&id) = path.cells.last() {
            let depth = path.cells.len() - 1;
            budget.spend(8)?;
            if depth > 0 {
                path.sample.set(self.setup.levels.order[depth - 1], self.tree[id].value.clone());
            }
            match visitor(self, &Visit { id, depth, sample: &path.sample }, store)? {
                Step::Stop => return Ok(Some(path.sample)),
                Step::Enter if depth < self.setup.levels.len() => {
                    if self.tree[id].is_lifted || self.prepare(&mut path, store, budget)? {
                        self.lift(&path, store, budget)?;
                        path.cells.push(self.tree[id].stack[0]);
                    }
                }
                _ => {
                    let next = std::iter::from_fn(|| path.cells.pop()).find_map(|done| {
                        if self.cell_limit.is_some_and(|limit| self.tree.len() > limit) {
                            self.tree.prune(done);
                        }
                        self.tree.next(done)
                    });
                    path.cells.extend(next);
                }
            }
        }
        Ok(None)
    }

    /// Builds the stack over the last cell of the path, or keeps it if it is made of the same polynomials.
    fn lift(&mut self, path: &Path, store: &mut Store, budget: &Budget) -> Budgeted<()> {
        let (depth, id) = (path.cells.len() - 1, path.cells[path.cells.len() - 1]);
        let cell = &self.tree[id];
        if cell.is_lifted {
            return Ok(());
        }
        let (projection, is_excluded) = (cell.projection, cell.is_excluded);
        let level = &self.projections[projection as usize].levels[depth];
        let polys: Arc<[PolyId]> = match self.lifting {
            Lifting::EcSections if is_excluded => Arc::default(),
            // Roots that may cross do no harm only where every sector is false.
            Lifting::Full if level.is_restricted => level.members.iter().map(|member| member.0).collect(),
            _ => level.lifting.clone(),
        };
        let mut unneeded = Vec::new();
        if self.lifting != Lifting::Full && cell.lifted_with.as_ref() == Some(&polys) {
            self.stacks_reused += 1;
        } else {
            let sections = sections(
                &polys,
                &level.lifting,
                self.setup.levels.order[depth],
                &path.sample,
                store,
                budget,
            )?;
            unneeded = sections.iter().map(|section| !section.is_needed).collect();
            budget.spend(20 + 40 * sections.len())?;
            self.tree.splice(id, 0..cell.stack.len(), &sections, budget)?;
            self.stacks_computed += 1;
        }
        for place in 0..self.tree[id].stack.len() {
            let misses_ec = level.is_restricted && (place % 2 == 0 || unneeded.get(place / 2) == Some(&true));
            let child = self.tree[id].stack[place];
            let child = &mut self.tree[child];
            (child.projection, child.is_lifted, child.is_excluded) =
                (projection, false, is_excluded || misses_ec);
        }
        let cell = &mut self.tree[id];
        (cell.is_lifted, cell.lifted_with) = (true, (self.lifting != Lifting::Full).then_some(polys));
        Ok(())
    }
}

/// The distinct roots of `polys`, ascending, each named by the simplest polynomial that has it, and by one
/// of `needed` if possible.
pub(super) fn sections(
    polys: &[PolyId],
    needed: &[PolyId],
    var: Var,
    sample: &Point,
    store: &mut Store,
    budget: &Budget,
) -> Budgeted<Vec<Section>> {
    let mut ranked: Vec<_> = polys
        .iter()
        .map(|&poly| (needed.binary_search(&poly).is_err(), store.cost(poly, var), poly))
        .collect();
    ranked.sort_unstable();
    let mut sections = Vec::new();
    for (is_extra, _, poly) in ranked {
        let fibre = store.fibre_in_field(poly, var, sample, budget)?;
        sections.extend(fibre.roots.iter().zip(0..).map(|(value, index)| Section {
            value: value.clone(),
            root: Root { poly, index },
            is_needed: !is_extra,
        }));
    }
    let mut distinct: Vec<Section> = Vec::with_capacity(sections.len());
    for section in sections {
        if let Err(place) = try_search(&distinct, |known| known.value.compare(&section.value, budget))? {
            budget.spend((distinct.len() - place) / 8)?;
            distinct.insert(place, section);
        }
    }
    Ok(distinct)
}

/// Nearly every sign is plain from intervals, and not worth a place in the store.
pub(super) fn filtered_sign(
    poly: PolyId,
    sample: &Point,
    store: &mut Store,
    budget: &Budget,
) -> Budgeted<Sign> {
    budget.spend(3 * store.poly(poly).terms().len())?;
    sample.enclose(store.poly(poly)).sign().map_or_else(|| store.sign(poly, sample, budget), Ok)
}
