//! What the checks so far have made of the premises. It grows by a segment for each scope's new premises,
//! and a pop drops that scope's segments.

use super::Error;
use super::premises::Premise;
use crate::algebra::{Poly, Relation, Var};
use crate::budget::{Budget, Budgeted, Limits, Reason};
use crate::formula::circuit::Gate;
use crate::formula::clauses::ClauseForm;
use crate::formula::lower::Lowering;
use crate::formula::origin::Origin;
use crate::formula::problem::{Atom, Lit};
use crate::formula::propagation::Propagation;
use crate::formula::term::Pool;
use crate::search::Residents;
use crate::tuning::solver::kept::{LESSON_STEPS, LESSONS_PER_PREMISE};

/// The negation of a refuted query, which follows from the premises before `place`. In an unrolling, the
/// next query often fails by this in one step.
struct Lesson {
    poly: Poly,
    relation: Relation,
    place: usize,
}

#[derive(Default)]
pub(super) struct Kept {
    /// The wire of each premise that has been read.
    pub(super) wires: Vec<Lit>,
    pub(super) form: ClauseForm,
    pub(super) propagation: Propagation,
    pub(super) residents: Residents,
    /// For each segment, how many premises came before it.
    starts: Vec<usize>,
    /// The place of the first tracked premise that has been read.
    first_tracked: Option<usize>,
    /// Waits for its query to be retracted.
    lesson: Option<Lesson>,
    /// The numbers of the segments that hold a lesson.
    lessons: Vec<usize>,
    /// For each `distinct` that has been spelled out, oldest first, the number of the segment that does so.
    spelled_out: Vec<usize>,
}

/// How the premises are to be read.
#[derive(Clone, Copy)]
pub(super) struct Reading<'a> {
    pub(super) premises: &'a [Premise],
    /// The depth of the innermost scope, in which new gates are made.
    pub(super) depth: usize,
    /// Whether a refutation is to blame the untracked premises too.
    pub(super) blames_untracked: bool,
    pub(super) pool: &'a Pool,
    pub(super) budget: &'a Budget,
}

impl Kept {
    /// Adds the premises that are new to the clause form.
    pub(super) fn catch_up(&mut self, lowering: &mut Lowering, reading: &Reading) -> Budgeted<()> {
        let new = &reading.premises[self.wires.len()..];
        for run in new.chunk_by(|a, b| a.depth == b.depth) {
            let mut roots = Vec::with_capacity(run.len());
            for (place, premise) in (self.wires.len()..).zip(run) {
                let is_blamed = premise.is_tracked || reading.blames_untracked;
                let origin = if is_blamed { Origin::premise(place) } else { Origin::NONE };
                roots.push((wire(lowering, premise, reading)?, origin));
            }
            self.extend(lowering, &roots, run[0].depth.unwrap_or(reading.depth), reading.budget)?;
            let tracked = run.iter().position(|premise| premise.is_tracked);
            self.first_tracked = self.first_tracked.or(tracked.map(|offset| self.wires.len() + offset));
            self.wires.extend(roots.iter().map(|root| root.0));
        }
        Ok(())
    }

    /// Adds valid formulas, whose gates were made in the innermost scope.
    pub(super) fn add_lemmas(
        &mut self,
        lowering: &Lowering,
        lemmas: &[Lit],
        reading: &Reading,
    ) -> Budgeted<()> {
        let roots: Vec<_> = lemmas.iter().map(|&lemma| (lemma, Origin::NONE)).collect();
        self.extend(lowering, &roots, reading.depth, reading.budget)
    }

    /// The long `distinct`s whose pairs the clauses do not name.
    pub(super) fn compact_distincts(&self) -> &[Var] {
        &self.form.distincts()[self.spelled_out.len()..]
    }

    pub(super) fn spell_out_distincts(&mut self, lowering: &mut Lowering, reading: &Reading) -> Budgeted<()> {
        while let Some(&repeated) = self.compact_distincts().first() {
            let lemma = lowering.spell_out(repeated, reading.budget)?;
            self.add_lemmas(lowering, &[lemma], reading)?;
            self.spelled_out.push(self.starts.len() - 1);
        }
        Ok(())
    }

    fn extend(
        &mut self,
        lowering: &Lowering,
        roots: &[(Lit, Origin)],
        depth: usize,
        budget: &Budget,
    ) -> Budgeted<()> {
        self.form.extend(lowering, roots, depth, budget)?;
        self.starts.push(self.wires.len());
        Ok(())
    }

    /// Drops the segments that lie deeper than `depth`.
    pub(super) fn retract(&mut self, depth: usize) {
        let count = self.form.segments_within(depth);
        let Some(premises) = self.starts.drain(count..).next() else { return };
        self.wires.truncate(premises);
        self.first_tracked.take_if(|place| *place >= premises);
        self.lessons.truncate(self.lessons.partition_point(|&segment| segment < count));
        self.spelled_out.truncate(self.spelled_out.partition_point(|&segment| segment < count));
        self.form.truncate(count);
        self.propagation.truncate(count);
        self.residents.truncate(count);
    }

    /// Notes that the premises have no model. If the last is a linear atom, the others imply its negation.
    pub(super) fn note_refutation(&mut self, lowering: &Lowering) {
        let Some((&query, earlier)) = self.wires.split_last() else { return };
        if let Gate::Atom(Atom { poly, relation }) = lowering.circuit().gate(query.var())
            && poly.total_degree() == 1
            && poly.vars().into_iter().all(|var| lowering.definition(var).is_none())
        {
            let relation = relation.with_polarity(!query.is_positive());
            self.lesson = Some(Lesson { poly: poly.clone(), relation, place: earlier.len() });
        }
    }

    /// Adds the lesson to the innermost scope, once its query is gone, if its premises and variables are not.
    pub(super) fn draw_lesson(&mut self, lowering: &mut Lowering, pool: &Pool, depth: usize) {
        let Some(Lesson { poly, relation, place }) =
            self.lesson.take_if(|lesson| self.wires.len() <= lesson.place)
        else {
            return;
        };
        let has_room = self.lessons.len() < LESSONS_PER_PREMISE * place;
        if has_room && place == self.wires.len() && poly.vars().into_iter().all(|var| pool.has_var(var)) {
            let root = (lowering.atom(poly, relation), Origin::before(place));
            let segment = self.starts.len();
            let budget = Budget::new(&Limits { steps: Some(LESSON_STEPS), ..Limits::default() });
            if self.extend(lowering, &[root], depth, &budget).is_ok() {
                self.lessons.push(segment);
            }
        }
    }

    pub(super) fn has_tracked(&self) -> bool {
        self.first_tracked.is_some()
    }
}

pub(super) fn wire(lowering: &mut Lowering, premise: &Premise, reading: &Reading) -> Budgeted<Lit> {
    lowering.lower(reading.pool, premise.id, reading.budget).map_err(|error| match error {
        Error::Stopped(reason) => reason,
        error => {
            log::warn!("an assertion cannot be multiplied out: {error}");
            Reason::Incomplete
        }
    })
}
