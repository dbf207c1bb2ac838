//! Files as people save them, and input as pipes deliver it.

use std::io::{self, Read};

use eqcad::smtlib::{Reader, Session};

use crate::run;

const SCRIPT: &str =
    "; Größe\n(declare-const |é\nß| Real)\n\n(assert (= |é\nß| 2)) ; fin\n(check-sat)\n(get-model)\n  (oops)";
const RESPONSES: &str = "sat ( (define-fun |é ß| () Real 2.0) ) (error \"9:4: unknown command oops\")";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn variants() -> Vec<Vec<u8>> {
    let mut variants = Vec::new();
    for text in ["\n", "\r\n", "\r"].map(|line_end| SCRIPT.replace('\n', line_end)) {
        variants.push(text.chars().map(|latin1| latin1 as u8).collect());
        for text in [format!("\u{FEFF}{text}"), text] {
            variants.extend([
                utf16(&text, u16::to_le_bytes),
                utf16(&text, u16::to_be_bytes),
                text.into_bytes(),
            ]);
        }
    }
    variants
}

#[test]
fn every_encoding_and_line_end_gives_the_same_responses() {
    for variant in variants() {
        assert_eq!(run(&variant), RESPONSES, "{variant:?}");
    }
}

struct ByteByByte<'a>(&'a [u8]);

impl Read for ByteByByte<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(&mut buffer[..1])
    }
}

#[test]
fn input_may_break_between_any_two_bytes() {
    let respond = |input: &mut dyn Read| {
        let mut output = Vec::new();
        Session::default().run(input, &mut output).unwrap();
        output
    };
    let surrogates = utf16("(echo \"𝑥\")", u16::to_le_bytes);
    assert_eq!(run(&surrogates), "\"𝑥\"");
    for variant in variants().into_iter().chain([surrogates]) {
        assert_eq!(respond(&mut ByteByByte(&variant)), respond(&mut &variant[..]));
    }
}

struct Broken;

impl Read for Broken {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::other("broken"))
    }
}

#[test]
fn a_command_is_delivered_before_any_later_input_is_asked_for() {
    let mut reader = Reader::new("(push 1)\r\n(check-sat)".as_bytes().chain(Broken));
    assert_eq!(reader.read().unwrap().unwrap().name(), Some("push"));
    assert_eq!(reader.read().unwrap().unwrap().name(), Some("check-sat"));
    assert_eq!(reader.read().unwrap_err().to_string(), "broken");
}

#[test]
fn a_byte_that_is_not_text_is_placed() {
    assert_eq!(run(b"(assert \xE9)"), "(error \"1:9: unexpected byte 0xE9, which is not UTF-8\")");
}
