//! Runs parts of the plan on several threads. The first answer cancels the others.

use std::sync::{Mutex, PoisonError};

use super::consequence::Consequence;
use super::lemmas::LemmaLog;
use super::plan::Entry;
use super::schedule::Schedule;
use super::worker::{Context, Progress};
use crate::budget::{Budget, Budgeted};
use crate::formula::problem::{Outcome, Problem};
use crate::{Interrupt, Reason, Statistics};

/// Matches the usual main thread, since the algebra recurses on the number of variables.
const STACK_BYTES: usize = 8 << 20;

/// One thread's view of the clauses that all threads share.
pub(super) struct Exchange<'a> {
    pool: &'a Mutex<Vec<Consequence>>,
    /// How many clauses it has given and taken.
    traded: std::cell::Cell<(usize, usize)>,
}

impl<'a> Exchange<'a> {
    fn new(pool: &'a Mutex<Vec<Consequence>>) -> Self {
        Exchange { pool, traded: Default::default() }
    }

    /// Publishes what is new in `own`, and returns what the others published since the last trade.
    pub(super) fn trade(&self, own: &[Consequence]) -> Vec<Consequence> {
        let mut pool = self.pool.lock().unwrap_or_else(PoisonError::into_inner);
        let (given, taken) = self.traded.get();
        let news = pool[taken..].to_vec();
        pool.extend_from_slice(&own[given..]);
        self.traded.set((own.len(), pool.len()));
        news
    }
}

pub(super) fn race(
    schedule: &mut Schedule,
    threads: usize,
    context: &mut Context,
    budget: &Budget,
) -> Budgeted<Outcome> {
    // Most checks end in their first slice, which is sooner than a thread starts.
    if let Progress::Done(outcome) = schedule.give_slice(0, context, budget)? {
        return Ok(outcome);
    }
    let (problem, pool, cancel) = (schedule.problem(), Mutex::default(), Interrupt::default());
    std::thread::scope(|scope| {
        let mut rivals = Vec::new();
        for plan in schedule.deal(threads) {
            let (context, pool, cancel, budget) = (context.sibling(), &pool, &cancel, budget.fork(&cancel));
            let rival = move || run_rival(problem, plan, context, pool, cancel, &budget);
            // The first thread keeps a complete engine, so a thread that cannot start costs only time.
            rivals.extend(std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, rival));
        }
        let own_budget = budget.fork(&cancel);
        let mut outcome = schedule.run(context, Some(&Exchange::new(&pool)), &own_budget);
        budget.charge((own_budget.spent() - budget.spent()) as usize);
        cancel.raise();
        for rival in rivals {
            let (result, mut lemmas, statistics) =
                rival.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            context.lemmas.append(&mut lemmas);
            schedule.statistics.merge(&statistics);
            outcome = outcome.or_else(|reason| result.map_err(|_: Reason| reason));
        }
        outcome
    })
}

fn run_rival(
    problem: &Problem,
    plan: Vec<Entry>,
    mut context: Context,
    pool: &Mutex<Vec<Consequence>>,
    cancel: &Interrupt,
    budget: &Budget,
) -> (Budgeted<Outcome>, LemmaLog, Statistics) {
    let mut schedule = Schedule::new(problem, plan, Vec::new());
    let outcome = schedule.run(&mut context, Some(&Exchange::new(pool)), budget);
    if outcome.is_ok() {
        cancel.raise();
    }
    let mut statistics = context.arith.statistics();
    schedule.finish(&mut statistics);
    (outcome, context.lemmas, statistics)
}
