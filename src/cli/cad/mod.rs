//! `eqcad cad FILE`: decomposes the assertions of a script into cells.

mod frame;
mod json;
pub mod picture;
mod report;
mod showing;

use std::collections::HashSet;
use std::io::{self, BufWriter, Write};
use std::mem::ManuallyDrop;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::ValueEnum;
use eqcad::smtlib::{Session, Whole, quote_symbol};
use eqcad::solver::decomposition::{Cells, Decomposition, Ecs, Error, Lifting, Options};
use eqcad::solver::{Sort, Term};
use eqcad::{Limits, Watch};
use indicatif::{HumanCount, ProgressBar, ProgressStyle};

use self::showing::Showing;
use super::Fallible;
use super::input::Input;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// The variables, lowest first [default: chosen by heuristics]
    #[arg(long, value_name = "x,y,z", value_delimiter = ',')]
    order: Vec<String>,
    /// Which equational constraints (ECs) to use
    #[arg(long, value_enum, default_value = "auto")]
    ec: EcName,
    /// Use these define-fun terms as the only ECs
    #[arg(long, value_name = "f1,r1", value_delimiter = ',', conflicts_with = "ec")]
    designate: Vec<String>,
    /// How much use lifting makes of the ECs
    #[arg(long, value_enum, default_value = "ec-sections")]
    lifting: LiftingName,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Leave the cells out
    #[arg(long)]
    summary: bool,
    /// Draw the plane of the two lowest variables into this file
    #[arg(long, value_name = "OUT")]
    svg: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum EcName {
    /// Whichever of resultants and a Gröbner basis promises fewer cells
    Auto,
    /// No ECs: a sign-invariant decomposition
    None,
    /// One EC, of the highest level that has any
    Single,
    /// The equations and their iterated resultants
    Resultants,
    /// Replace the equations by their Gröbner basis
    Groebner,
}

#[derive(Clone, Copy, ValueEnum)]
enum LiftingName {
    /// With all projection polynomials
    Full,
    /// With the EC alone, at a level that has one
    EcOnly,
    /// With the EC alone, and only over the sections of the ECs below
    EcSections,
}

impl Args {
    fn options(&self) -> Options {
        let mut options = Options::default();
        options.choose_order = self.order.is_empty();
        options.ecs = match self.ec {
            EcName::Auto => Ecs::Auto,
            EcName::None => Ecs::None,
            EcName::Single => Ecs::Single,
            EcName::Resultants => Ecs::Resultants,
            EcName::Groebner => Ecs::Groebner,
        };
        options.lifting = match self.lifting {
            LiftingName::Full => Lifting::Full,
            LiftingName::EcOnly => Lifting::EcOnly,
            LiftingName::EcSections => Lifting::EcSections,
        };
        options
    }

    /// Says what went wrong in terms of the arguments.
    fn explain(&self, error: Error) -> String {
        let name = |place: usize| &self.designate[place];
        match error {
            Error::NotAPolynomial(place) => {
                format!("--designate: {} is constant or is not a polynomial", name(place))
            }
            Error::NotImplied(place) => {
                format!("--designate: the assertions do not imply {} = 0", name(place))
            }
            Error::SameMainVariable(first, second) => {
                format!("--designate: {} and {} have the same main variable", name(first), name(second))
            }
            Error::NotAVariable(_) | Error::RepeatedVariable(_) => format!("--order: {error}"),
            _ => error.to_string(),
        }
    }
}

pub fn run(args: &Args) -> Fallible<ExitCode> {
    let mut session = args.input.session(1);
    let mut script = args.input.read(&mut session)?;
    // The operating system takes millions of cells back faster than dropping them would.
    let mut decomposition = ManuallyDrop::new(prepare(args, &mut script)?);
    let limits = &script.solver().options().limits;
    let cells = build(&mut decomposition, limits).map_err(|error| args.explain(error))?;
    if let Some(path) = &args.svg {
        picture::save(&cells, path, limits)?;
    }
    let mut output = BufWriter::new(io::stdout().lock());
    let write = if args.json { json::write } else { report::write };
    let outcome = write(&mut output, &cells, !args.summary, &Showing::new(limits));
    output.flush()?;
    outcome.map(|()| ExitCode::SUCCESS)
}

fn prepare(args: &Args, session: &mut Whole) -> Fallible<Decomposition> {
    let (assertions, declared) = (session.assertions().to_vec(), coordinates(session)?);
    let listed =
        if args.order.is_empty() { declared.clone() } else { look_up(session, &args.order, "--order")? };
    let designated: Vec<Term> =
        look_up(session, &args.designate, "--designate")?.iter().map(|entry| entry.1).collect();
    let explain = |error: Error| {
        let listed = HashSet::<Term>::from_iter(listed.iter().map(|entry| entry.1));
        let omitted = declared.iter().filter(|entry| !listed.contains(&entry.1));
        let omitted: Vec<&str> = omitted.map(|entry| entry.0.as_str()).collect();
        match error {
            Error::UnlistedVariable => {
                format!("--order must list every variable in use; it omits {}", omitted.join(", "))
            }
            _ => args.explain(error),
        }
    };
    let variables: Vec<(&str, Term)> = listed.iter().map(|(name, term)| (name.as_str(), *term)).collect();
    let mut decomposition =
        Decomposition::new(session.solver(), &variables, args.options()).map_err(explain)?;
    let watch = Watch::new(&session.solver().options().limits);
    for assertion in assertions {
        watch.check().map_err(Error::Stopped)?;
        decomposition.add(session.solver_mut(), assertion).map_err(explain)?;
    }
    decomposition.designate(session.solver_mut(), &designated).map_err(explain)?;
    Ok(decomposition)
}

/// Every declared real, and the Booleans in use.
fn coordinates(script: &Whole) -> Fallible<Vec<(String, Term)>> {
    let declared = script.constants().map(|(name, term)| (quote_symbol(name).into_owned(), term));
    let (solver, mut coordinates) = (script.solver(), Vec::new());
    let used = solver.variables_in(script.assertions())?;
    for (name, term) in declared {
        match solver.sort(term)? {
            Sort::Real => coordinates.push((name, term)),
            _ if used.binary_search(&term).is_err() => {}
            Sort::Bool => coordinates.push((name, term)),
            _ => return Err(Error::NotAVariable(name).into()),
        }
    }
    Ok(coordinates)
}

/// Each name as SMT-LIB writes it, with its term. Bars around a name are optional.
fn look_up(session: &Session, names: &[String], flag: &str) -> Result<Vec<(String, Term)>, String> {
    let entry = |name: &String| {
        let name = name.trim().trim_matches('|');
        let term =
            session.lookup(name).ok_or_else(|| format!("{flag}: the script does not define {name}"))?;
        Ok((quote_symbol(name).into(), term))
    };
    names.iter().map(entry).collect()
}

/// Shows progress on standard error, if that is a terminal.
fn build<'a>(decomposition: &'a mut Decomposition, limits: &Limits) -> Result<Cells<'a>, Error> {
    let style = ProgressStyle::with_template("{spinner} {elapsed} {msg}");
    let bar =
        ProgressBar::new_spinner().with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()));
    if !bar.is_hidden() {
        bar.set_message("projecting");
        bar.enable_steady_tick(Duration::from_millis(150));
    }
    let lifted = |count: usize| bar.set_message(format!("lifting: {} cells", HumanCount(count as u64)));
    let cells = decomposition.build_with_progress(limits, lifted);
    bar.finish_and_clear();
    cells
}
