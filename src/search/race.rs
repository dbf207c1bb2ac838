//! Runs parts of the plan on several threads, and cubes on those that are left. The first answer cancels the others.

use std::panic::resume_unwind;
use std::sync::Mutex;

use super::Settings;
use super::consequence::Consequence;
use super::cubes;
use super::lemmas::LemmaLog;
use super::plan::Entry;
use super::schedule::{Interlude, Schedule};
use super::threads::{Exchange, new_thread};
use super::worker::{Context, Status};
use crate::budget::{Budget, Budgeted};
use crate::formula::problem::{Outcome, Problem};
use crate::{Interrupt, Reason, Statistics};

/// A scope waits for its threads even while a panic unwinds through it.
struct CancelOnDrop<'a>(&'a Interrupt);

impl Drop for CancelOnDrop<'_> {
    fn drop(&mut self) {
        self.0.raise();
    }
}

pub(super) fn race(
    schedule: &mut Schedule,
    settings: &Settings,
    context: &mut Context,
    interlude: Interlude,
    budget: &Budget,
) -> Budgeted<Outcome> {
    // Most checks end in their first slice, which is sooner than a thread starts.
    if let Status::Done(outcome) = schedule.give_slice(0, context, budget)? {
        return Ok(outcome);
    }
    let (problem, pool, cancel) = (schedule.problem(), Mutex::default(), Interrupt::default());
    std::thread::scope(|scope| {
        let _cancel_on_panic = CancelOnDrop(&cancel);
        let mut rivals = Vec::new();
        for plan in schedule.deal(settings.threads) {
            let (context, pool, cancel, budget) = (context.sibling(), &pool, &cancel, budget.fork(&cancel));
            let rival = move || run_rival(problem, plan, context, pool, cancel, &budget);
            // The first thread keeps a complete engine, so a thread that cannot start costs only time.
            rivals.extend(new_thread().spawn_scoped(scope, rival));
        }
        let spare = settings.threads - 1 - rivals.len();
        // Cubes record no lemmas.
        let splitter = (spare > 0 && !context.lemmas.enabled).then(|| {
            let (cancel, budget) = (&cancel, budget.fork(&cancel));
            let split = move || cubes::solve(problem, settings, spare, &budget).inspect(|_| cancel.raise());
            new_thread().spawn_scoped(scope, split)
        });
        let own_budget = budget.fork(&cancel);
        let mut outcome = schedule.run_with(context, Some(&Exchange::new(&pool)), interlude, &own_budget);
        budget.charge((own_budget.spent() - budget.spent()) as usize);
        cancel.raise();
        for rival in rivals {
            let (result, mut lemmas, statistics) = rival.join().unwrap_or_else(|panic| resume_unwind(panic));
            context.lemmas.append(&mut lemmas);
            schedule.statistics.merge(&statistics);
            outcome = outcome.or_else(|reason| result.map_err(|_: Reason| reason));
        }
        if let Some(Ok(splitter)) = splitter
            && let Ok((answer, statistics)) = splitter.join().unwrap_or_else(|panic| resume_unwind(panic))
            && outcome.is_err()
        {
            schedule.statistics.merge(&statistics);
            outcome = Ok(answer);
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
