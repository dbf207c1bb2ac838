//! Runs seeded cases, and shrinks and saves those that fail.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

/// After this many failures a run has made its point.
const MAX_FAILURES: usize = 3;

/// What is wrong, and the text that reproduces it.
pub struct Fault {
    pub what: String,
    pub reproduction: String,
}

/// `default` seeds from zero, unless the environment asks for others.
pub fn seeds(default: u64) -> Range<u64> {
    let setting = |name, default| std::env::var(name).map_or(default, |text| text.parse().expect(name));
    let first = setting("EQCAD_FIRST_SEED", 0);
    first..first + setting("EQCAD_CASES", default)
}

/// Turns a panic into an error.
pub fn guarded<T>(work: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let message =
            payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref().copied());
        Err(format!("panic: {}", message.unwrap_or_default()))
    })
}

/// Drops items, and replaces them by simpler ones, for as long as the list still fails.
pub fn shrink<T: Clone>(
    mut items: Vec<T>,
    mut fault: Fault,
    simpler: impl Fn(&T) -> Vec<T>,
    fails: impl Fn(&[T]) -> Option<Fault>,
) -> Fault {
    loop {
        let spliced = |index: usize, middle: &[T]| [&items[..index], middle, &items[index + 1..]].concat();
        let shorter = (0..items.len()).rev().map(|index| spliced(index, &[]));
        let edits = (0..items.len())
            .flat_map(|index| simpler(&items[index]).into_iter().map(move |item| (index, item)));
        let edited = edits.map(|(index, item)| spliced(index, &[item]));
        let Some(smaller) = shorter.chain(edited).find_map(|candidate| Some((fails(&candidate)?, candidate)))
        else {
            return fault;
        };
        (fault, items) = smaller;
    }
}

/// The failures of one test.
#[derive(Default)]
pub struct Failures(Vec<String>);

impl Failures {
    /// Saves the reproduction under the build directory.
    pub fn add(&mut self, file_name: &str, fault: &Fault) {
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(file_name);
        std::fs::write(&path, &fault.reproduction).unwrap();
        self.0.push(format!("FAULT {}: {}\n{}", path.display(), fault.what, fault.reproduction));
        if self.0.len() == MAX_FAILURES {
            self.assert_none();
        }
    }

    pub fn assert_none(&self) {
        assert!(self.0.is_empty(), "\n{}", self.0.join("\n"));
    }
}

#[test]
fn shrinking_reaches_a_smallest_failure() {
    let fails = |items: &[u32]| {
        (items.contains(&7) && items.iter().any(|&item| item > 20))
            .then(|| Fault { what: String::new(), reproduction: format!("{items:?}") })
    };
    let items = vec![3, 50, 7, 9];
    let fault = fails(&items).unwrap();
    assert_eq!(
        shrink(items, fault, |item| item.checked_sub(1).into_iter().collect(), fails).reproduction,
        "[21, 7]"
    );
}
