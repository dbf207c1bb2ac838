//! Each generated problem under every engine, with ECs on and off, plain and disguised.

use eqcad::solver::{Engine, Options};
use fastrand::Rng;

use crate::campaign::{Failures, Fault, guarded, seeds, shrink};
use crate::generate::{Generator, disguised, planted_quotient};
use crate::peers;
use crate::subjects::{ENGINES, decide};
use crate::term::{Point, Term, script};

const BATCH: usize = 100;

struct Problem {
    seed: u64,
    assertions: Vec<Term>,
    planted: Option<Point>,
}

impl Problem {
    fn new(seed: u64) -> Self {
        let mut generator = Generator::new(seed, true);
        let assertions = (0..generator.rng.usize(2..=5)).map(|_| generator.formula()).collect();
        Problem { seed, assertions, planted: generator.planted }
    }

    /// Whether the assertions, which are the problem's or a shrunk form of them, are satisfiable.
    fn verdict(&self, assertions: &[Term]) -> Result<Option<bool>, Fault> {
        let holds = |point: &Point| assertions.iter().all(|formula| formula.holds(point, &planted_quotient));
        let (mut satisfiable, mut refuted) = (self.planted.as_ref().is_some_and(holds), None);
        let mut rng = Rng::with_seed(self.seed);
        for (engine, use_ecs) in ENGINES.into_iter().flat_map(|engine| [(engine, true), (engine, false)]) {
            let (variant, planted) = match rng.bool() {
                true => (assertions.to_vec(), self.planted.as_ref()),
                false => (disguised(assertions, &mut rng.fork()), None),
            };
            let mut options = Options::default();
            // Simplification solves most small problems before an engine sees them.
            (options.engine, options.use_ecs, options.preprocess) =
                (engine, use_ecs, engine == Engine::Auto || rng.u8(..4) == 0);
            match guarded(|| decide(&variant, options.clone(), planted))
                .map_err(|what| fault(what, &variant, &options))?
            {
                Some(true) => satisfiable = true,
                Some(false) => refuted = Some((variant, options)),
                None => {}
            }
        }
        match refuted {
            Some((variant, options)) if satisfiable => {
                Err(fault("unsat, yet a model is known".into(), &variant, &options))
            }
            Some(_) => Ok(Some(false)),
            None => Ok(satisfiable.then_some(true)),
        }
    }

    /// A fault if the peers that answer all contradict us. Where they differ, one of them is at fault.
    fn disagreement(&self, assertions: &[Term], commands: &[String]) -> Option<Fault> {
        let ours = self.verdict(assertions).ok()??;
        let theirs: Vec<bool> =
            commands.iter().filter_map(|command| peers::ask(command, &[assertions])[0]).collect();
        let what = format!("satisfiable: {ours}, but the peers say {theirs:?}");
        (!theirs.is_empty() && !theirs.contains(&ours)).then(|| fault(what, assertions, &Options::default()))
    }

    fn report(&self, fault: Fault, failures: &mut Failures, fails: impl Fn(&[Term]) -> Option<Fault>) {
        let fault = shrink(self.assertions.clone(), fault, Term::simpler, fails);
        failures.add(&format!("problem-{}.smt2", self.seed), &fault);
    }
}

fn fault(what: String, assertions: &[Term], options: &Options) -> Fault {
    let engine = format!("{:?}", options.engine).to_lowercase();
    let flag = |on, flag| if on { "" } else { flag };
    let flags = [flag(options.use_ecs, " --no-ec"), flag(options.preprocess, " --no-preprocess")].concat();
    Fault { what, reproduction: format!("; eqcad --engine {engine}{flags}\n{}", script(assertions)) }
}

#[test]
fn generated_problems_get_one_answer() {
    let (seeds, commands) = (Vec::from_iter(seeds(500)), peers::commands());
    let (mut failures, mut counts, mut confirmed) = (Failures::default(), [0, 0], vec![0; commands.len()]);
    for batch in seeds.chunks(BATCH) {
        let mut decided = Vec::new();
        for problem in batch.iter().map(|&seed| Problem::new(seed)) {
            match problem.verdict(&problem.assertions) {
                Ok(verdict) => decided.extend(verdict.map(|satisfiable| (problem, satisfiable))),
                Err(fault) => {
                    problem.report(fault, &mut failures, |assertions| problem.verdict(assertions).err())
                }
            }
        }
        decided.iter().for_each(|(_, satisfiable)| counts[usize::from(*satisfiable)] += 1);
        // A model has been checked exactly, so the peers' time goes to the refutations.
        decided.retain(|(problem, satisfiable)| !satisfiable || problem.seed.is_multiple_of(10));
        let questions: Vec<&[Term]> = decided.iter().map(|(problem, _)| &problem.assertions[..]).collect();
        let answers: Vec<_> = commands.iter().map(|command| peers::ask(command, &questions)).collect();
        for (index, (problem, ours)) in decided.iter().enumerate() {
            confirmed
                .iter_mut()
                .zip(&answers)
                .for_each(|(count, answers)| *count += usize::from(answers[index] == Some(*ours)));
            if answers.iter().any(|answers| answers[index] == Some(!ours)) {
                let fails = |assertions: &[Term]| problem.disagreement(assertions, &commands);
                match fails(&problem.assertions) {
                    Some(fault) => problem.report(fault, &mut failures, fails),
                    None => println!(
                        "seed {}: a peer differs from us, but not every peer when asked afresh",
                        problem.seed
                    ),
                }
            }
        }
    }
    println!(
        "{} problems: {} unsat, {} sat; confirmed by each peer: {confirmed:?}",
        seeds.len(),
        counts[0],
        counts[1]
    );
    failures.assert_none();
    assert!(counts.iter().all(|&count| count >= seeds.len() / 20), "both answers must be common");
    assert!(confirmed.iter().all(|&count| count >= counts[0] / 2), "a peer hardly answers");
}
