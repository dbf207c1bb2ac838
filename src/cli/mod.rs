//! The command line: picks the subcommand, and turns its outcome into an exit code.
//!
//! The `eqcad` program and the Python package both compile this folder.

#[cfg(unix)]
mod bench;
pub mod cad;
mod ctrl_c;
mod dialects;
mod input;
mod json;
mod lemma_files;
mod markup;
mod proofs;
mod qe;
mod script;
mod solutions;
mod solve;
mod spinner;
mod units;
mod unpack;

use std::error::Error;
use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

type Fallible<T> = Result<T, Box<dyn Error>>;

/// Decides SMT-LIB problems in nonlinear real arithmetic (QF_NRA).
#[derive(Parser)]
#[command(name = "eqcad", version, args_conflicts_with_subcommands = true, args_override_self = true)]
#[command(after_help = dialects::HELP)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    solve: solve::SolveArgs,
}

#[derive(Subcommand)]
enum Command {
    /// Decompose real space into cells on which the assertions are true or false
    Cad(cad::Args),
    /// Eliminate the quantifiers of the assertions, or of a get-qe command
    Qe(qe::Args),
    /// List every real solution of the assertions, if there are finitely many
    Solutions(solutions::Args),
    /// Run eqcad and other solvers on a set of files, and compare them
    #[cfg(unix)]
    Bench(bench::BenchArgs),
}

/// The first argument is the program's name.
fn parse(arguments: impl Iterator<Item = OsString>) -> Result<Cli, clap::Error> {
    let mut arguments = dialects::translate(arguments);
    if let Some(place) = late_subcommand(&arguments) {
        arguments[1..=place].rotate_right(1);
    }
    Cli::try_parse_from(arguments)
}

/// The place of a subcommand that follows some of its options.
fn late_subcommand(arguments: &[OsString]) -> Option<usize> {
    let is_named = |argument: &OsString| argument.to_str().is_some_and(Command::has_subcommand);
    let place = 1 + arguments.get(1..)?.iter().position(is_named)?;
    let cli = Cli::command();
    let options = cli.get_subcommands().chain([&cli]).flat_map(clap::Command::get_arguments);
    let with_value = options.filter(|option| option.get_action().takes_values());
    let with_value = Vec::from_iter(
        with_value.filter_map(|option| Some(OsString::from(format!("--{}", option.get_long()?)))),
    );
    let mut before = arguments[1..place].iter();
    while let Some(argument) = before.next() {
        let is_option = argument != "--" && argument.as_encoded_bytes().starts_with(b"--");
        if !is_option || (with_value.contains(argument) && before.next().is_none()) {
            return None;
        }
    }
    Some(place)
}

/// `program` is a command that starts eqcad again, if the running executable is something else.
#[cfg_attr(not(unix), expect(unused_variables))]
pub fn main(arguments: impl Iterator<Item = OsString>, program: Vec<OsString>) -> ExitCode {
    if std::env::var_os("RUST_LOG").is_some() {
        env_logger::init();
    }
    let cli = parse(arguments).unwrap_or_else(|error| error.exit());
    let outcome = match cli.command {
        Some(Command::Cad(args)) => cad::run(&args),
        Some(Command::Qe(args)) => qe::run(&args),
        Some(Command::Solutions(args)) => solutions::run(&args),
        #[cfg(unix)]
        Some(Command::Bench(args)) => bench::run(&args, program),
        None => solve::run(&cli.solve),
    };
    outcome.unwrap_or_else(|error| {
        if let Some(usage) = error.downcast_ref::<clap::Error>() {
            usage.exit();
        }
        // Whoever closed the pipe has read all they wanted.
        if error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe) {
            return ExitCode::SUCCESS;
        }
        // With standard error closed too, the exit code is all that can be said.
        let _ = writeln!(io::stderr(), "eqcad: {error}");
        ExitCode::FAILURE
    })
}
