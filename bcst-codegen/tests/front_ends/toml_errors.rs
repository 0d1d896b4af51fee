//! Each mistake in a TOML file gets `file:line:column` and its cause.

use crate::generate;

/// `toml` has `@` where the one error should point.
#[track_caller]
fn assert_error(toml: &str, cause: &str) {
    let before = &toml[..toml.find('@').unwrap()];
    let column = before.rsplit('\n').next().unwrap().chars().count() + 1;
    let place = format!("dispatch.toml:{}:{column}: ", before.split('\n').count());
    let error = generate(toml.replace('@', "")).unwrap_err();
    let is_right = error.starts_with(&place) && error.contains(cause);
    assert!(
        is_right && error.lines().count() == 1,
        "expected {place}{cause}\nfound {error}"
    );
}

#[track_caller]
fn assert_field_error(fields: &str, cause: &str) {
    assert_error(
        &format!("[[dispatch]]\nname = 'f'\ntype = 'u8'\narms = []\n{fields}"),
        cause,
    );
}

#[track_caller]
fn assert_arm_error(key_type: &str, arm: &str, cause: &str) {
    assert_error(
        &format!("[[dispatch]]\nname = 'é'\ntype = '{key_type}'\narms = [{arm}]"),
        cause,
    );
}

#[test]
fn a_misspelt_word_gets_a_suggestion() {
    assert_error("[[@dispach]]", "did you mean `dispatch`?");
    assert_field_error("@retruns = 'u8'", "did you mean `returns`?");
    assert_field_error("@ignore-case = true", "did you mean `ignore_case`?");
    assert_field_error("strategy = @'Fastest'", "did you mean `fastest`?");
    assert_arm_error("u8", "{ key = 1, @wieght = 2 }", "did you mean `weight`?");
    assert_arm_error("u8", "{ @keys = [1] }", "did you mean `key`?");
    assert_error(
        "[[dispatch]]\nname = 'f'\ntype = @'byte'\narms = []",
        "did you mean `bytes`?",
    );
}

#[test]
fn a_missing_part_is_named() {
    assert_error("@", "describes no function");
    assert_error("@dispatch = []", "describes no function");
    assert_error("@[[dispatch]]\ntype = 'u8'\narms = []", "no `name`");
    assert_error("@[[dispatch]]\nname = 'f'\narms = []", "no `type`");
    assert_error("@[[dispatch]]\nname = 'f'\ntype = 'u8'", "no `arms`");
    assert_arm_error("u8", "@{ weight = 1 }", "no key");
    assert_arm_error("u8", "@{ key = [] }", "no key");
    assert_arm_error("u8", "@{ from = 1 }", "both `from` and `to`");
}

#[test]
fn a_key_must_be_of_its_type() {
    assert_arm_error("u8", "{ key = [1, @256] }", "256 does not fit `u8`");
    assert_arm_error("u64", "{ key = @-1 }", "-1 does not fit `u64`");
    assert_arm_error("i8", "@{ from = 0, to = 128 }", "128 does not fit `i8`");
    assert_arm_error("u8", "{ key = @'a' }", "not an integer");
    assert_arm_error("u8", "{ key = @1.5 }", "not of type float");
    assert_arm_error("u8", "{ key = @1e999 }", "not of type float");
    assert_arm_error("u8", "{ key = @1979-05-27 }", "not of type datetime");
    assert_arm_error("u128", &format!("{{ key = @1{:040} }}", 0), "too large");
    assert_arm_error("bytes", "{ key = { hex = @'ff', to = 1 } }", "remove one");
    assert_arm_error("char", "{ key = @'ab' }", "not a `char`");
    assert_arm_error("char", "{ key = @'U+D800' }", "not a `char`");
    assert_arm_error("char", "{ key = @7 }", "write a character in quotes");
    assert_arm_error("str", "{ key = @7 }", "write a string in quotes");
    assert_arm_error("str", "{ key = @true }", "not of type boolean");
    assert_arm_error("str", "@{ from = 'a', to = 'b' }", "no ranges");
    assert_arm_error("bytes", "{ key = { hex = @'f' } }", "two hex digits");
    assert_arm_error("u8", "@{ from = 9, to = 1 }", "holds no key");
    assert_arm_error("u8", "{ key = @1, from = 2, to = 3 }", "or `from` and `to`");
    assert_arm_error("u8", "@3", "write each arm as in");
}

#[test]
fn a_weight_must_be_a_non_negative_number() {
    assert_arm_error("u8", "{ key = 1, weight = @-1 }", "cannot be negative");
    for weight in ["nan", "inf", "'1,5'", "'often'", "'5%'", "''"] {
        assert_arm_error(
            "u8",
            &format!("{{ key = 1, weight = @{weight} }}"),
            "not a weight",
        );
    }
    assert_field_error("default_weight = @true", "non-negative number");
}

#[test]
fn rust_must_parse() {
    let values = "[[dispatch]]\nname = 'f'\ntype = 'u8'\nreturns = 'u8'\ndefault = '0'\narms = ";
    assert_error(
        &format!("{values}[{{ key = 1, value = @'1 +' }}]"),
        "not an expression",
    );
    assert_error(
        &format!("{values}[{{ key = 1, value = @'f(' }}]"),
        "not an expression",
    );
    assert_error(&format!("{values}[{{ key = @1 }}]"), "no `value`");
    assert_field_error("returns = @'Vec<'\ndefault = '0'", "not a type");
    assert_field_error("params = @'vm'", "not a list of parameters");
    assert_field_error("visibility = @'public'", "not a visibility");
    let unprintable = "returns = 'u8'\ndefault = '{ macro_rules! m { x } 0 }'";
    assert_error(
        &format!("[[dispatch]]\nname = @'f'\ntype = 'u8'\narms = []\n{unprintable}"),
        "not valid Rust",
    );
    for name in ["fn", "a-b", ""] {
        assert_error(
            &format!("[[dispatch]]\nname = @'{name}'\ntype = 'u8'\narms = []"),
            "not a function's name",
        );
    }
}

#[test]
fn fields_must_agree() {
    assert_field_error("default = @'0'", "add `returns");
    assert_field_error("returns = @'u8'", "add `default");
    assert_field_error("variant = 'full'\nreturns = @'u8'", "remove `returns`");
    assert_field_error("ignore_case = @true", "string and byte string keys");
    assert_field_error("const = @'yes'", "`true` or `false`");
    assert_field_error(
        "params = @'key: u8'",
        "`key` is the name of the first parameter",
    );
    assert_field_error(
        "[[dispatch]]\nname = @'f'\ntype = 'u8'\narms = []",
        "two functions",
    );
}

#[test]
fn another_kind_of_file_is_recognised() {
    assert_error("version = @2\n[[future]]", "upgrade bcst");
    assert_error("@version = 1\n[counts.f]\n1 = 2", "this is a counts file");
    assert_field_error("@name = 'g'", "given twice");
    assert_field_error("strategy = @fastest", "");
}

#[test]
fn limits_are_stated() {
    let deep = format!("gaps = {}@[{}", "[".repeat(32), "[".repeat(100_000));
    assert_field_error(&deep, "limit of 32 levels");
    let nested = |depth| {
        format!(
            "returns = 'u8'\ndefault = @'{}0{}'",
            "(".repeat(depth),
            ")".repeat(depth)
        )
    };
    assert_field_error(&nested(5000), "limit of 8192 bytes");
    let keys: Vec<_> = (0..=100_000).map(|key| key.to_string()).collect();
    let long = format!(
        "[[dispatch]]\nname = @'f'\ntype = 'u32'\narms = [{{ key = [{}] }}]",
        keys.join(",")
    );
    assert_error(&long, "limit of 100,000");
}

#[test]
fn the_deepest_rust_within_the_limit_is_read() {
    for (open, close) in [("(", ")"), ("!", ""), ("{", "}"), ("||", "")] {
        let depth = 8190 / (open.len() + close.len());
        let value = format!("{}0{}", open.repeat(depth), close.repeat(depth));
        let fields =
            format!("name = 'f'\ntype = 'u8'\narms = []\nreturns = 'u8'\ndefault = '{value}'");
        assert!(
            generate(format!("[[dispatch]]\n{fields}")).is_ok(),
            "{open}"
        );
    }
}

#[test]
fn all_mistakes_come_at_once_and_a_conflict_at_both_its_places() {
    let error = generate(
        "[[dispatch]]
name = 'f'
type = 'u8'
arms = [{ from = 1, to = 9 }, { key = '0x5' }]
[[dispatch]]
name = 'g'
type = 'u8'
arms = [{ key = 256 }, { key = 1, weight = -1 }]",
    );
    let expected = "\
dispatch.toml:4:39: the key 5 is listed twice; remove one
dispatch.toml:4:9: the key is first listed here
dispatch.toml:8:17: 256 does not fit `u8`, whose keys run from 0 to 255
dispatch.toml:8:44: a weight cannot be negative; write 0 for a key that never comes";
    assert_eq!(error.unwrap_err(), expected);
}

#[test]
fn numbers_beyond_those_of_serde_stay_exact() {
    let first_test = |[one, two]: [&str; 2]| {
        let arms = format!(
            "{{ key = 1, weight = {one} }}, {{ key = {}, weight = {two} }}",
            u128::MAX - 1
        );
        let code = generate(format!(
            "[[dispatch]]\nname = 'f'\ntype = 'u128'\narms = [{arms}]"
        ));
        code.unwrap()
            .lines()
            .find(|line| line.contains("if "))
            .unwrap()
            .contains("== 1 ")
    };
    let huge = format!("1{:045}", 0);
    for [light, heavy] in [
        ["0.1", "0.100_000_000_000_000_001"],
        ["1e998", "1e999"],
        ["1e-999", "1e-998"],
        ["0xff", &huge],
    ] {
        assert!(
            first_test([heavy, light]) && !first_test([light, heavy]),
            "{heavy}"
        );
    }
}
