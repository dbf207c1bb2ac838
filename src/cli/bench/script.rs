//! Takes the expected answers out of a benchmark, so that no solver can see them.

pub struct Script {
    /// The file with each `(set-info :status ...)` blanked. Every other byte stays, for the solvers to read.
    pub text: Vec<u8>,
    /// For each check, `sat`, `unsat` or `unknown`.
    pub expected: Vec<&'static str>,
}

impl Script {
    pub fn new(mut text: Vec<u8>) -> Script {
        let mut expected = Vec::new();
        let mut status = None;
        let mut next = 0;
        while let Some(&byte) = text.get(next) {
            let rest = &text[next + 1..];
            let past = |ends: &[u8]| {
                rest.iter().position(|byte| ends.contains(byte)).map_or(rest.len(), |end| end + 1)
            };
            let skipped = match byte {
                b';' => past(b"\n\r"),
                b'"' | b'|' => past(&[byte]),
                b'(' if rest.trim_ascii_start().starts_with(b"check-sat") => {
                    expected.push(status.take().unwrap_or("unknown"));
                    0
                }
                b'(' => read_status(rest).map_or(0, |(found, length)| {
                    status = Some(found);
                    text[next..=next + length]
                        .iter_mut()
                        .filter(|byte| **byte != b'\n')
                        .for_each(|byte| *byte = b' ');
                    length
                }),
                _ => 0,
            };
            next += 1 + skipped;
        }
        Script { text, expected }
    }
}

/// The status in `set-info :status STATUS)` at the start of `text`, and the length of all that.
fn read_status(text: &[u8]) -> Option<(&'static str, usize)> {
    fn after<'a>(text: &'a [u8], word: &str) -> Option<&'a [u8]> {
        text.trim_ascii_start().strip_prefix(word.as_bytes())
    }
    let value = after(after(text, "set-info")?, ":status")?;
    let read = |status| Some((status, text.len() - after(after(value, status)?, ")")?.len()));
    ["sat", "unsat", "unknown"].into_iter().find_map(read)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_status_goes_with_the_next_check() {
        let text =
            "( set-info\n:status unsat )(check-sat)(check-sat)(set-info :status sat)(check-sat-assuming ())";
        let script = Script::new(text.into());
        assert_eq!(script.expected, ["unsat", "unknown", "sat"]);
        let left = String::from_utf8(script.text).unwrap();
        assert_eq!(
            left.split_whitespace().collect::<String>(),
            "(check-sat)(check-sat)(check-sat-assuming())"
        );
    }

    #[test]
    fn comments_and_quotations_are_not_commands() {
        let text = "; (set-info :status sat)\n(set-info :source |(check-sat)|)\
                    (echo \"(set-info :status sat)\")(check-sat)";
        let script = Script::new(text.into());
        assert_eq!(script.expected, ["unknown"]);
        assert_eq!(script.text, text.as_bytes());
    }
}
