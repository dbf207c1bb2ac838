//! Sums the records up as Markdown tables, and finds what must fail a run.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::files::Benchmark;
use super::process::Limits;
use super::record::{Outcome, Record, contradicts};
use super::solvers::Solver;

/// The runs on one file, in the order of the solvers.
type Row<'a> = Vec<&'a Record>;

pub struct Report<'a> {
    solvers: &'a [Solver],
    families: BTreeMap<&'a str, Vec<Row<'a>>>,
    limits: &'a Limits,
}

impl<'a> Report<'a> {
    /// Records of other files or solvers, which a resumed run may hold, are left out.
    pub fn new(
        benchmarks: &'a [Benchmark],
        solvers: &'a [Solver],
        records: &'a [Record],
        limits: &'a Limits,
    ) -> Self {
        let records: HashMap<_, _> =
            records.iter().map(|record| ((&record.file, &record.solver), record)).collect();
        let mut families = BTreeMap::<_, Vec<_>>::new();
        for benchmark in benchmarks {
            let runs = solvers.iter().map(|solver| records.get(&(&benchmark.name, &solver.name)).copied());
            families.entry(benchmark.family.as_str()).or_default().extend(runs.collect::<Option<Row>>());
        }
        Report { solvers, families, limits }
    }

    fn rows(&self) -> impl Iterator<Item = &Row<'a>> {
        self.families.values().flatten()
    }

    /// Each solver's name, and its times on the files it solved.
    pub fn solved_times(&self) -> Vec<(&str, Vec<f64>)> {
        let times = |column: usize| self.rows().filter_map(|row| solved_in(row[column])).collect();
        self.solvers
            .iter()
            .enumerate()
            .map(|(column, solver)| (solver.name.as_str(), times(column)))
            .collect()
    }

    /// Wrong answers, disagreements, and crashes of eqcad.
    pub fn failures(&self) -> BTreeSet<String> {
        let mut failures = BTreeSet::new();
        for row in self.rows() {
            for (column, run) in row.iter().enumerate() {
                let Record { file, solver, answer, expected, detail, .. } = run;
                if run.outcome == Outcome::Wrong {
                    failures
                        .insert(format!("{file}: {solver} is wrong: {answer}, but the status is {expected}"));
                    continue;
                }
                if run.outcome == Outcome::Crash && self.solvers[column].is_eqcad() {
                    failures.insert(format!("{file}: {solver} crashed: {detail}"));
                }
                let dissents =
                    |other: &&&Record| other.outcome != Outcome::Wrong && contradicts(answer, &other.answer);
                for other in row[column + 1..].iter().filter(dissents) {
                    failures.insert(format!(
                        "{file}: {solver} ({answer}) and {} ({}) disagree",
                        other.solver, other.answer
                    ));
                }
            }
        }
        failures
    }

    pub fn markdown(&self) -> String {
        let (seconds, megabytes) = (self.limits.time.as_secs_f64(), self.limits.memory >> 20);
        let mut text = format!(
            "Each run had {seconds} s and {megabytes} MB. PAR-2 is the total time in seconds, with {} for each \
             unsolved file.\n\n{}\n{}",
            2.0 * seconds,
            table(&self.by_family()),
            table(&self.by_solver()),
        );
        let failures = self.failures();
        if !failures.is_empty() {
            text.push_str("\nFailures:\n\n");
            text.extend(failures.iter().map(|failure| format!("- {}\n", escape(failure))));
        }
        text
    }

    fn by_family(&self) -> Vec<Vec<String>> {
        let mut header = vec!["family".to_owned(), "files".to_owned()];
        for solver in self.solvers {
            header.extend([format!("{} solved", solver.name), "wrong".to_owned(), "PAR-2".to_owned()]);
        }
        header.extend((self.solvers.len() > 1).then(|| "any solved".to_owned()));
        let mut lines = vec![header];
        lines.extend(self.families.iter().map(|(family, rows)| self.scores(family, &Vec::from_iter(rows))));
        lines.push(self.scores("total", &Vec::from_iter(self.rows())));
        lines
    }

    fn scores(&self, title: &str, rows: &[&Row]) -> Vec<String> {
        let penalty = 2.0 * self.limits.time.as_secs_f64();
        let mut cells = vec![title.to_owned(), rows.len().to_string()];
        for column in 0..self.solvers.len() {
            let runs: Vec<_> = rows.iter().map(|row| row[column]).collect();
            let par2: f64 = runs.iter().map(|run| solved_in(run).unwrap_or(penalty)).sum();
            cells.extend([count(&runs, Outcome::Solved), count(&runs, Outcome::Wrong), format!("{par2:.2}")]);
        }
        let by_any = rows.iter().filter(|row| row.iter().any(|run| run.outcome == Outcome::Solved));
        cells.extend((self.solvers.len() > 1).then(|| by_any.count().to_string()));
        cells
    }

    fn by_solver(&self) -> Vec<Vec<String>> {
        use Outcome::{Crash, Error, Memout, Solved, Timeout, Unknown, Wrong};
        let header = [
            "solver", "solved", "wrong", "unknown", "timeout", "memout", "error", "crash", "total s",
            "peak MB",
        ];
        let mut lines = vec![header.map(str::to_owned).to_vec()];
        for (column, solver) in self.solvers.iter().enumerate() {
            let runs: Vec<_> = self.rows().map(|row| row[column]).collect();
            let mut cells = vec![solver.name.clone()];
            cells.extend(
                [Solved, Wrong, Unknown, Timeout, Memout, Error, Crash].map(|outcome| count(&runs, outcome)),
            );
            cells.push(format!("{:.2}", runs.iter().map(|run| run.seconds).sum::<f64>()));
            cells.push(format!("{:.0}", runs.iter().map(|run| run.peak_mb).fold(0.0, f64::max)));
            lines.push(cells);
        }
        lines
    }
}

fn solved_in(run: &Record) -> Option<f64> {
    (run.outcome == Outcome::Solved).then_some(run.seconds)
}

fn count(runs: &[&Record], outcome: Outcome) -> String {
    runs.iter().filter(|run| run.outcome == outcome).count().to_string()
}

fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('|', "\\|").replace('<', "\\<").replace(['\n', '\r'], " ")
}

/// A table whose first line is the header, padded so that it reads well in a terminal too.
fn table(lines: &[Vec<String>]) -> String {
    let mut lines: Vec<Vec<_>> =
        lines.iter().map(|line| line.iter().map(|cell| escape(cell)).collect()).collect();
    let width = |column: usize| lines.iter().map(|line| line[column].chars().count()).fold(3, usize::max);
    let widths: Vec<_> = (0..lines[0].len()).map(width).collect();
    let rule = |(column, width): (usize, &usize)| "-".repeat(width - 1) + if column == 0 { "-" } else { ":" };
    lines.insert(1, widths.iter().enumerate().map(rule).collect());
    let pad = |(column, cell): (usize, &String)| match (column, widths[column]) {
        (0, width) => format!("{cell:<width$}"),
        (_, width) => format!("{cell:>width$}"),
    };
    lines
        .iter()
        .map(|line| format!("| {} |\n", Vec::from_iter(line.iter().enumerate().map(pad)).join(" | ")))
        .collect()
}
