//! Gives growing slices of steps to the planned workers in turn, until one of them answers.

use super::consequence::Consequence;
use super::plan::{Entry, Method};
use super::record::Favourite;
use super::threads::Exchange;
use super::worker::{Context, Status, Worker};
use crate::budget::{Budget, Budgeted};
use crate::collections::Set;
use crate::formula::problem::{Outcome, Problem};
use crate::tuning::search::schedule::{FIRST_SLICE, OVERRUN, SHARED_LENGTH, STEPS_PER_TERM};
use crate::{Reason, Statistics};

struct Slot<'a> {
    entry: Entry,
    /// Built at its first slice, since most checks end before that.
    worker: Option<Box<dyn Worker + 'a>>,
    spent: u64,
    /// How many of the shared clauses it has been offered.
    taught: usize,
}

/// Other work, which is offered a turn after each slice.
pub(super) type Interlude<'a> = &'a mut dyn FnMut(&Budget) -> Budgeted<()>;

pub(super) struct Schedule<'a> {
    problem: &'a Problem,
    slots: Vec<Slot<'a>>,
    /// The steps that each worker may have used by the end of this round, for each unit of weight.
    quota: u64,
    shared: Vec<Consequence>,
    seen: Set<Consequence>,
    pub(super) statistics: Statistics,
    /// The worker that answered.
    pub(super) winner: Option<Method>,
}

impl<'a> Schedule<'a> {
    pub(super) fn new(problem: &'a Problem, plan: Vec<Entry>, learned: Vec<Consequence>) -> Self {
        let slots = plan.into_iter().map(|entry| Slot { entry, worker: None, spent: 0, taught: 0 }).collect();
        let quota = FIRST_SLICE + STEPS_PER_TERM * problem.size();
        let mut schedule = Schedule {
            problem,
            slots,
            quota,
            shared: Vec::new(),
            seen: Set::default(),
            statistics: Statistics::default(),
            winner: None,
        };
        learned.into_iter().for_each(|clause| schedule.share(clause));
        schedule
    }

    pub(super) fn problem(&self) -> &'a Problem {
        self.problem
    }

    /// Deals the workers that have not started into `hands` plans of about equal weight, and keeps the first.
    pub(super) fn deal(&mut self, hands: usize) -> Vec<Vec<Entry>> {
        let weight = |slots: &Vec<Slot>| slots.iter().map(|slot| slot.entry.weight).sum::<u64>();
        let mut dealt: Vec<Vec<Slot>> = (0..hands.min(self.slots.len())).map(|_| Vec::new()).collect();
        for slot in self.slots.drain(..) {
            let lightest =
                (0..dealt.len()).min_by_key(|&hand| weight(&dealt[hand])).filter(|_| slot.worker.is_none());
            dealt[lightest.unwrap_or(0)].push(slot);
        }
        let mut hands = dealt.into_iter();
        self.slots = hands.next().unwrap_or_default();
        hands.map(|hand| hand.into_iter().map(|slot| slot.entry).collect()).collect()
    }

    pub(super) fn run(
        &mut self,
        context: &mut Context,
        exchange: Option<&Exchange>,
        budget: &Budget,
    ) -> Budgeted<Outcome> {
        self.run_with(context, exchange, &mut |_| Ok(()), budget)
    }

    pub(super) fn run_with(
        &mut self,
        context: &mut Context,
        exchange: Option<&Exchange>,
        interlude: Interlude,
        budget: &Budget,
    ) -> Budgeted<Outcome> {
        while !self.slots.is_empty() {
            let mut index = 0;
            while index < self.slots.len() {
                match self.give_slice(index, context, budget)? {
                    Status::Done(outcome) => return Ok(outcome),
                    Status::Paused => index += 1,
                    Status::Exhausted => self.retire(index),
                }
                interlude(budget)?;
                if let Some(exchange) = exchange {
                    exchange.trade(&self.shared).into_iter().for_each(|clause| self.share(clause));
                }
            }
            self.quota = self.quota.saturating_add(self.quota / 2);
        }
        Err(Reason::Incomplete)
    }

    pub(super) fn give_slice(
        &mut self,
        index: usize,
        context: &mut Context,
        budget: &Budget,
    ) -> Budgeted<Status> {
        self.run_until(index, self.quota.saturating_mul(self.slots[index].entry.weight), context, budget)
    }

    /// Runs one worker ahead of the others, which catch up with their shares afterwards.
    pub(super) fn lead_with(
        &mut self,
        favourite: Favourite,
        context: &mut Context,
        budget: &Budget,
    ) -> Budgeted<Option<Outcome>> {
        let Some(index) = self.slots.iter().position(|slot| slot.entry.method == favourite.method) else {
            return Ok(None);
        };
        let total = self.slots.iter().map(|slot| slot.entry.weight).sum();
        self.slots[index].entry.weight += favourite.bonus(total);
        match self.run_until(index, favourite.head_start(), context, budget)? {
            Status::Done(outcome) => return Ok(Some(outcome)),
            Status::Paused => {}
            Status::Exhausted => self.retire(index),
        }
        Ok(None)
    }

    /// Runs a worker until it has had `due` steps in all.
    fn run_until(
        &mut self,
        index: usize,
        due: u64,
        context: &mut Context,
        budget: &Budget,
    ) -> Budgeted<Status> {
        let alone = self.slots.len() == 1;
        let slot = &mut self.slots[index];
        let Some(steps) = due.checked_sub(slot.spent) else { return Ok(Status::Paused) };
        let start = budget.spent();
        budget.spend(1)?;
        let worker = match &mut slot.worker {
            Some(worker) => worker,
            None => slot.worker.insert(slot.entry.method.start(self.problem, context, budget)?),
        };
        self.shared[slot.taught..].iter().for_each(|clause| worker.teach(clause));
        let limit = if alone { u64::MAX } else { steps.saturating_mul(OVERRUN) };

        let progress = budget.slice(limit, || {
            match worker.run(context, budget.spent().saturating_add(steps), budget)? {
                // A worker that knows only the reals can still refute, or be lucky.
                Status::Done(Outcome::Sat(model))
                    if !self.problem.integers.are_whole_at(&model.reals, budget)? =>
                {
                    Ok(Status::Exhausted)
                }
                progress => Ok(progress),
            }
        });
        slot.spent += budget.spent() - start;
        log::debug!("{:?}: {} steps", slot.entry.method, budget.spent() - start);
        if let Ok(Some(Status::Done(_))) = progress {
            log::info!("answered by {:?} after {} steps of its own", slot.entry.method, slot.spent);
            self.statistics.add(slot.entry.method.counter(), 1);
            self.winner = Some(slot.entry.method);
        }
        worker.learned().into_iter().for_each(|clause| self.share(clause));
        self.slots[index].taught = self.shared.len();
        match progress {
            // A size limit that one worker runs into need not stop the others.
            Err(Reason::Incomplete) => Ok(Status::Exhausted),
            other => Ok(other?.unwrap_or(Status::Paused)),
        }
    }

    fn share(&mut self, clause: Consequence) {
        if let Some(witness) = &self.problem.witness {
            witness.check(clause.literals(), "a shared clause");
        }
        if clause.literals().len() <= SHARED_LENGTH && self.seen.insert(clause.clone()) {
            self.shared.push(clause);
        }
    }

    fn retire(&mut self, index: usize) {
        if let Some(mut worker) = self.slots.remove(index).worker {
            worker.report(&mut self.statistics);
        }
    }

    /// Adds up the counters, and returns the clauses worth keeping.
    pub(super) fn finish(mut self, statistics: &mut Statistics) -> Vec<Consequence> {
        while !self.slots.is_empty() {
            self.retire(0);
        }
        statistics.merge(&self.statistics);
        self.shared
    }
}
