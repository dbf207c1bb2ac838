//! The state of a running script, and the dispatch of its commands.

use std::io::{self, Read, Write};

use super::entries::{Amendment, Assertion, Building, Title};
use super::error::{Checked, Error, Position};
use super::names::{Names, Symbol};
use super::reader::Reader;
use super::settings::Settings;
use super::syntax::{Command, Expr, quote_string};
use crate::budget::end_of_stretch;
use crate::solver::{Answer, Options, Solver, Term};
use crate::{Reason, fault};

pub(super) const ASSERTING: [&str; 4] = ["assert", "assert-soft", "minimize", "maximize"];
pub(super) const SCOPING: [&str; 4] = ["push", "pop", "reset", "reset-assertions"];
const SHOWING: [&str; 6] = ["eval", "get-assignment", "get-model", "get-objectives", "get-value", "simplify"];

pub(super) enum Response {
    Success,
    Unsupported,
    Text(String),
}

/// What `reset-assertions` forgets, besides names.
#[derive(Default)]
pub(super) struct Stack {
    pub(super) assertions: Vec<Assertion>,
    pub(super) objectives: Vec<Title>,
    pub(super) amendments: Vec<Amendment>,
    /// The last check's answer, until the assertions change.
    pub(super) answer: Option<Answer>,
    /// Whether that answer is the solver's own, so that its model or core may be read.
    pub(super) was_checked: bool,
    /// The last check's assumptions, with their text.
    pub(super) assumptions: Vec<(Term, String)>,
}

/// Runs SMT-LIB commands on a [`Solver`].
///
/// A rejected command gets the response `(error "line:column: cause")` and changes nothing, except that
/// after a rejected `assert` or objective `sat` becomes `unknown` until its scope is popped. After an `assert`
/// whose term a limit kept from being built, which is no error, every check answers `unknown`.
pub struct Session {
    pub(super) solver: Solver,
    pub(super) settings: Settings,
    pub(super) names: Names,
    pub(super) stack: Stack,
    pub(super) building: Building,
    pub(super) has_logic: bool,
    /// The formula of the `get-qe` at which loading stopped.
    pub(super) loaded_query: Option<Term>,
    /// What `reset` goes back to.
    initial: (Options, Settings),
    /// How many checks the script has asked for, those before a `reset` included.
    pub(super) checks: usize,
    errors: usize,
    exited: bool,
}

impl Default for Session {
    fn default() -> Self {
        Session::new(Options::default(), Settings::default())
    }
}

impl Session {
    /// A session that starts with these options and settings, and returns to them on `(reset)`.
    pub fn new(options: Options, settings: Settings) -> Self {
        let mut solver = Solver::new(options.clone());
        solver.record_lemmas(settings.record_lemmas);
        Session {
            initial: (options, settings.clone()),
            solver,
            settings,
            names: Names::default(),
            stack: Stack::default(),
            building: Building::default(),
            has_logic: false,
            loaded_query: None,
            checks: 0,
            errors: 0,
            exited: false,
        }
    }

    /// Sets an option as `(set-option :name value)` would, and for after `(reset)` too. Call it before any command.
    ///
    /// # Errors
    /// If the option is unknown, or the value does not suit it.
    pub fn preset(&mut self, name: &str, value: &str) -> Result<(), Error> {
        let (text, start) = (format!("(set-option :{name} {value})"), Position { line: 1, column: 1 });
        let mut reader = Reader::new(text.as_bytes());
        let command = reader.read().ok().flatten().ok_or_else(|| start.error("expected an option"))?;
        if let Response::Unsupported = self.dispatch(command.root()?)? {
            return Err(start.error("the parameter or its value is unsupported"));
        }
        self.initial = (self.solver.options().clone(), self.settings.clone());
        Ok(())
    }

    /// Runs commands until `(exit)` or the end of the input. A later call goes on from the same state.
    ///
    /// # Errors
    /// Only when reading or writing fails. [`error_count`](Self::error_count) tells of rejected commands.
    pub fn run(&mut self, input: impl Read, mut output: impl Write) -> io::Result<()> {
        let mut reader = Reader::new(input);
        while !self.exited
            && let Some(command) = reader.read()?
        {
            self.execute(command, &mut output)?;
        }
        Ok(())
    }

    /// Runs one command, and writes and flushes its response, if it has one.
    ///
    /// # Errors
    /// Only when writing fails.
    pub fn execute(&mut self, command: &Command, mut output: impl Write) -> io::Result<()> {
        let Some(mut response) = self.respond(command) else { return Ok(()) };
        response.push('\n');
        output.write_all(response.as_bytes())?;
        output.flush()
    }

    /// How many commands have been rejected.
    pub fn error_count(&self) -> usize {
        self.errors
    }

    /// Whether `(exit)` has been run.
    pub fn has_exited(&self) -> bool {
        self.exited
    }

    /// The solver that holds the script's terms and assertions.
    pub fn solver(&self) -> &Solver {
        &self.solver
    }

    /// The solver, to change its options or build terms. Scopes and assertions are the script's to change.
    pub fn solver_mut(&mut self) -> &mut Solver {
        &mut self.solver
    }

    /// The assertions in force, oldest first. One that was rejected or stopped by a limit is not among them;
    /// [`whole`](Self::whole) makes sure that there is none such.
    pub fn assertions(&self) -> impl Iterator<Item = Term> {
        self.stack.assertions.iter().map(|assertion| assertion.formula)
    }

    /// The declared constants in scope with their names, oldest first.
    pub fn constants(&self) -> impl Iterator<Item = (&str, Term)> {
        self.names.symbols.iter().filter_map(|(name, symbol)| match symbol {
            Symbol::Constant(term) => Some((name, *term)),
            _ => None,
        })
    }

    /// The term for a constant, a `:named` term, or a definition without parameters. The name has no bars.
    pub fn lookup(&self, name: &str) -> Option<Term> {
        self.names.symbols.get(name)?.term()
    }

    fn respond(&mut self, command: &Command) -> Option<String> {
        // A client that waits for `success` still waits for it after `reset` has turned the option off.
        let awaits_success = self.settings.print_success && command.name() == Some("reset");
        let symbol_count = self.names.symbols.len();
        self.checks += usize::from(matches!(
            command.name(),
            Some("check-sat" | "check-sat-assuming" | "check-sat-using")
        ));
        match self.perform(command) {
            Ok(Response::Success) => {
                (awaits_success || self.settings.print_success).then(|| "success".to_owned())
            }
            Ok(Response::Unsupported) => Some("unsupported".to_owned()),
            Ok(Response::Text(text)) => Some(text),
            Err(error) => {
                self.names.symbols.truncate(symbol_count);
                Some(self.reject(command, &error))
            }
        }
    }

    /// Runs a command. A panic becomes an error, and costs no more than that command.
    pub(super) fn perform(&mut self, command: &Command) -> Checked<Response> {
        let (root, name, depth) = (command.root()?, command.name(), self.solver.open_scopes());
        // The values that one command shows share one time limit.
        let usual = name.is_some_and(|name| SHOWING.contains(&name)).then(|| {
            let limits = &mut self.solver.options_mut().limits;
            std::mem::replace(limits, limits.starting_now())
        });
        let outcome = fault::catch(|| self.dispatch(root));
        if let Some(usual) = usual {
            self.solver.options_mut().limits = usual;
        }
        end_of_stretch();
        outcome.unwrap_or_else(|message| {
            self.solver.recover(depth, message.clone());
            self.stack.answer = None;
            if name.is_some_and(|name| SCOPING.contains(&name)) {
                self.solver.note_lost_scope();
            }
            Err(root.error(message))
        })
    }

    fn reject(&mut self, command: &Command, error: &Error) -> String {
        self.errors += 1;
        // A misplaced parenthesis can leave an assertion inside another command, or outside any.
        if ASSERTING.into_iter().any(|word| command.mentions(word)) {
            self.solver.note_missing(Reason::Incomplete);
        }
        if SCOPING.into_iter().any(|word| command.encloses(word)) {
            self.solver.note_lost_scope();
        }
        format!("(error {})", quote_string(&error.to_string()))
    }

    fn dispatch(&mut self, command: Expr) -> Checked<Response> {
        let mut arguments = command.list("a command")?;
        let Some(name) = arguments.next().filter(|name| name.items().is_none()) else {
            return self.define_model(command);
        };
        match name.word().ok_or_else(|| name.expected("the name of a command"))? {
            "apply" => self.apply(arguments),
            "assert" => self.assert(arguments),
            "assert-soft" => self.assert_soft(arguments),
            "check-sat" => self.check(arguments),
            "check-sat-assuming" => {
                let [assumptions] = arguments.shaped("(check-sat-assuming (TERM...))")?;
                self.check(assumptions.list("a list of assumptions")?)
            }
            "check-sat-using" => self.check_using(arguments),
            "declare-const" => self.declare_or_excuse(arguments, Session::declare_const),
            "declare-datatype" => self.declare_datatype(arguments),
            "declare-datatypes" => self.declare_datatypes(arguments),
            "declare-fun" => self.declare_or_excuse(arguments, Session::declare_fun),
            "declare-sort" => self.declare_sort(arguments),
            "define-const" => self.declare_or_excuse(arguments, Session::define_const),
            "define-fun" => self.declare_or_excuse(arguments, Session::define_fun),
            "define-fun-rec" => self.define_fun_rec(arguments),
            "define-funs-rec" => self.define_funs_rec(arguments),
            "define-sort" => self.declare_or_excuse(arguments, Session::define_sort),
            "echo" => {
                let [text] = arguments.shaped("(echo STRING)")?;
                let (text, is_bare) = (text.string()?, self.settings.is_z3() && !self.settings.is_compliant);
                Ok(Response::Text(if is_bare { text.to_owned() } else { quote_string(text) }))
            }
            "eval" => self.eval(arguments),
            "exit" => arguments.shaped("(exit)").map(|[]| self.exit()),
            "get-assertions" => self.get_assertions(arguments),
            "get-assignment" => self.get_assignment(arguments),
            "get-info" => self.get_info(arguments),
            "get-model" => self.get_model(arguments),
            "get-objectives" => self.get_objectives(arguments),
            "get-option" => self.get_option(arguments),
            "get-proof" => self.get_proof(arguments),
            "get-qe" => self.get_qe(arguments),
            "get-split" => self.get_split(arguments),
            "get-unsat-assumptions" => self.get_unsat_assumptions(arguments),
            "get-unsat-core" => self.get_unsat_core(arguments),
            "get-value" => self.get_value(arguments),
            "maximize" => self.optimise(arguments, Solver::maximize),
            "minimize" => self.optimise(arguments, Solver::minimize),
            "model-add" => self.model_add(arguments),
            "model-del" => self.model_del(arguments),
            "pop" => self.pop(arguments),
            "push" => self.push(arguments),
            "reset" => arguments.shaped("(reset)").map(|[]| self.reset()),
            "reset-assertions" => arguments.shaped("(reset-assertions)").map(|[]| self.reset_assertions()),
            "set-info" => arguments.next().unwrap_or(command).keyword().map(|_| Response::Success),
            "set-logic" => self.set_logic(arguments),
            "set-option" => self.set_option(arguments),
            "simplify" => self.simplify(arguments),
            _ => Err(name.error(format!("unknown command {}", name.excerpt()))),
        }
    }

    /// Reads a model as `get-model` prints it: a list of definitions.
    fn define_model(&mut self, model: Expr) -> Checked<Response> {
        for definition in model.list("a command")? {
            let mut arguments = definition.list("a definition")?;
            arguments
                .next()
                .filter(|name| name.word() == Some("define-fun"))
                .ok_or_else(|| definition.expected("the name of a command"))?;
            self.define_fun(arguments)?;
        }
        Ok(Response::Success)
    }

    fn exit(&mut self) -> Response {
        self.exited = true;
        Response::Success
    }

    fn reset(&mut self) -> Response {
        let (options, settings) = self.initial.clone();
        *self = Session { checks: self.checks, errors: self.errors, ..Session::new(options, settings) };
        Response::Success
    }
}
