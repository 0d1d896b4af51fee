//! What only a program can get wrong.

use std::error::Error as _;
use std::io;

use bcst_codegen::{Arm, Builder, Comparison, Effort, Function, KeyType, Strategy, Variant};

fn error(function: Function) -> String {
    format!(
        "{:?}",
        Builder::new().function(function).generate().unwrap_err()
    )
}

#[test]
fn errors_name_the_function_and_the_arm() {
    let bytes = || Function::new("f", "u8").arm(Arm::new(1));
    assert_eq!(
        error(bytes().arm(Arm::new(256))),
        "function \"f\", arm 1: 256 does not fit `u8`, whose keys run from 0 to 255"
    );
    assert!(
        error(bytes().arm(Arm::new(2).weight(f64::NAN))).contains("arm 1: `NaN` is not a weight")
    );
    assert!(error(bytes().arm(Arm::new('a'))).contains("arm 1: this key is not of type `u8`"));
    assert!(error(bytes().arm(Arm::new(0..=1))).ends_with("arm 0: the key is first listed here"));
    assert!(error(bytes().strategy("best")).starts_with("function \"f\": unknown strategy"));
}

#[test]
fn any_finite_float_is_a_weight() {
    let arms = (0..).zip([f64::MAX, f64::MIN_POSITIVE, 5e-324, -0.0, 0.1 + 0.2]);
    let function =
        Function::new("f", "u8").arms(arms.map(|(key, weight)| Arm::new(key).weight(weight)));
    assert!(
        Builder::new()
            .function(function)
            .generate()
            .unwrap()
            .contains("if __key == 0")
    );
}

#[test]
fn a_missing_file_is_named() {
    let error = bcst_codegen::build("missing.toml").unwrap_err();
    assert!(format!("{error:?}").starts_with("missing.toml: cannot read the file"));
}

#[test]
fn a_byte_may_be_written_as_its_character() {
    let source = |arm: Arm| {
        let function = Function::new(String::from("f"), "u8").arm(arm);
        Builder::new().function(function).generate().unwrap()
    };
    assert_eq!(
        source(Arm::new("b'a'"..="b'z'").or("b'''")),
        source(Arm::new(97..=122).or(39))
    );
}

fn outcome(function: Function) -> Result<String, String> {
    let source = Builder::new().function(function).generate();
    source.map_err(|error| error.to_string())
}

#[test]
fn a_typed_choice_is_the_same_as_its_name() {
    use KeyType::*;
    for key_type in [
        U8, U16, U32, U64, U128, Usize, I8, I16, I32, I64, I128, Isize, Char, Str, Bytes,
    ] {
        let name = format!("{key_type:?}").to_lowercase();
        let source = outcome(Function::new("f", key_type).arm(Arm::new("1"))).unwrap();
        assert_eq!(
            outcome(Function::new("f", &name).arm(Arm::new("1"))),
            Ok(source)
        );
    }
    let table = || Function::new("f", U8).arms([1, 5, 9].map(Arm::new));
    use Strategy::*;
    for strategy in [
        Tree,
        Fastest,
        Match,
        Cold,
        Table,
        Pages,
        Hash,
        Fingerprint,
        Chain,
    ] {
        let name = format!("{strategy:?}").to_lowercase();
        assert_eq!(
            outcome(table().strategy(strategy)),
            outcome(table().strategy(name))
        );
    }
    let typed = table()
        .variant(Variant::Full)
        .effort(Effort::Exact)
        .comparisons([Comparison::Less, Comparison::LessOrEqual]);
    let named = table().variant("full").effort("exact").tests(&["<", "<="]);
    assert_eq!(outcome(typed).unwrap(), outcome(named).unwrap());
}

#[test]
fn each_mistake_has_its_place() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("dispatch.toml");
    let text = "[[dispatch]]\nname = 'f'\ntype = 'u8'\narms = [{ key = 256 },\n{ key = -1 }]";
    std::fs::write(&path, text).unwrap();
    let error = Builder::new().toml(&path).unwrap().generate().unwrap_err();
    let places = error
        .mistakes()
        .iter()
        .map(|mistake| (mistake.path(), mistake.line(), mistake.column()));
    assert_eq!(
        places.collect::<Vec<_>>(),
        [
            (Some(&*path), Some(4), Some(17)),
            (Some(&*path), Some(5), Some(9))
        ]
    );
    assert!(error.mistakes()[1].message().starts_with("-1 does not fit"));
    assert!(error.source().is_none());
}

#[test]
fn a_failure_to_read_is_the_source() {
    let function = Function::new("f", KeyType::U8).profile("missing.toml");
    for error in [
        bcst_codegen::build("missing.toml").unwrap_err(),
        Builder::new().function(function).generate().unwrap_err(),
    ] {
        let source = error.source().unwrap().downcast_ref::<io::Error>();
        assert_eq!(source.unwrap().kind(), io::ErrorKind::NotFound);
    }
}

const _: () = {
    const fn crosses_threads_and_panics<T: Send + Sync + std::panic::UnwindSafe>() {}
    crosses_threads_and_panics::<bcst_codegen::Error>();
};
