//! `include/eqcad.h` declares just the functions, structures and constants that `src/ffi/` defines.

use std::collections::BTreeSet;
use std::fs;

const HEADER: &str = include_str!("../../include/eqcad.h");

fn source() -> String {
    let files = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src/ffi")).unwrap();
    files.map(|file| fs::read_to_string(file.unwrap().path()).unwrap()).collect()
}

/// The header without comments or white space.
fn header() -> String {
    let code: String = HEADER.split("/*").filter_map(|part| Some(part.split_once("*/")?.1)).collect();
    code.lines().filter(|line| !line.starts_with('#')).flat_map(str::split_whitespace).collect()
}

/// The text between each `open` and the next `close`.
fn between<'a>(text: &'a str, open: &'a str, close: &'a str) -> impl Iterator<Item = &'a str> {
    text.split(open).skip(1).filter_map(move |rest| Some(rest.split_once(close)?.0))
}

/// A Rust type as C spells it, without spaces.
fn c_type(rust: &str) -> String {
    let inside = |wrapper| rust.strip_prefix(wrapper)?.strip_suffix('>');
    if let Some(inner) = inside("Option<").or(inside("MaybeUninit<")) {
        c_type(inner)
    } else if let Some(inner) = rust.strip_prefix("&mut ").or(rust.strip_prefix("*mut ")) {
        format!("{}*", c_type(inner))
    } else if let Some(inner) = rust.strip_prefix('&').or(rust.strip_prefix("*const ")) {
        format!("const{}*", c_type(inner))
    } else {
        match rust {
            "" => "void".to_owned(),
            "bool" => "bool".to_owned(),
            "c_char" => "char".to_owned(),
            "f64" => "double".to_owned(),
            "usize" => "size_t".to_owned(),
            "i32" => "int32_t".to_owned(),
            "u16" | "u32" | "u64" => format!("uint{}_t", &rust[1..]),
            _ => format!("eqcad_{}", rust.trim_start_matches('C').to_lowercase()),
        }
    }
}

/// A list of `name: Type` as C declarations.
fn c_declarations(list: &str) -> Vec<String> {
    let pairs = list.split(',').filter_map(|item| item.trim().split_once(": "));
    pairs.map(|(name, rust)| c_type(rust) + name).collect()
}

#[test]
fn functions_match() {
    let (source, header) = (source(), header());
    let prototype = |signature: &str| {
        let (name, rest) = signature.split_once('(').unwrap();
        let (parameters, result) = rest.rsplit_once(')').unwrap();
        let parameters = Some(c_declarations(parameters).join(",")).filter(|list| !list.is_empty());
        let result = c_type(result.trim_start_matches(" ->").trim());
        format!("{result}{name}({})", parameters.as_deref().unwrap_or("void"))
    };
    let defined: BTreeSet<_> = between(&source, "extern \"C\" fn ", "{").map(prototype).collect();
    let declared = header.split([';', '{']).filter(|item| item.ends_with(')')).map(str::to_owned).collect();
    assert_eq!(defined, declared);
    assert_eq!(source.matches("#[unsafe(no_mangle)]").count(), defined.len());
}

#[test]
fn structures_match() {
    let (source, header) = (source(), header());
    let structure = |text: &str| {
        let (name, fields) = text.split_once("struct ").unwrap().1.split_once(" {").unwrap();
        format!("typedefstruct{{{};}}{};", c_declarations(fields).join(";"), c_type(name))
    };
    let defined: Vec<_> = between(&source, "#[repr(C)]", "}").map(structure).collect();
    defined.iter().for_each(|structure| assert!(header.contains(structure), "{structure}"));
    assert_eq!(header.matches("typedefstruct{").count(), defined.len());
}

#[test]
fn constants_match() {
    let (source, header) = (source(), header());
    let constant = |text: &str| format!("EQCAD_{}", text.replace(": i32 = ", "="));
    let defined: BTreeSet<_> = between(&source, "const EQCAD_", ";").map(constant).collect();
    let declared =
        header.split(['{', ',', '}']).filter(|item| item.contains('=')).map(str::to_owned).collect();
    assert_eq!(defined, declared);
}
