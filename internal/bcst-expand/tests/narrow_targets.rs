//! A `usize` key may fit on the host and wrap on the target, unseen by a plan. No such target need
//! be installed, so this looks for the range pattern that rustc refuses there.

#[test]
fn a_key_beyond_32_bits_steps_over_the_end_of_a_narrow_type() {
    for (key, step) in [
        ("4294967297usize", "4294967295..=4294967296"),
        ("2147483649isize", "2147483647..=2147483648"),
        ("-2147483650isize", "-2147483649..=-2147483648"),
    ] {
        let input = format!("match x {{ {key} => 1, 7 => 2, _ => 0 }}");
        let output = bcst_expand::expand(input.parse().unwrap(), |_| None).to_string();
        assert!(output.replace([' ', '_'], "").contains(step), "{output}");
    }
}
