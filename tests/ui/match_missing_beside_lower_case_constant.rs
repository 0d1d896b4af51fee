#![allow(non_upper_case_globals)]

const none: Option<u8> = None;

fn main() {
    let (key, flag) = (Some(9), 1u8);
    let _ = bcst::dispatch!(match key {
        Some(2) => 2,
        none => 3,
        Some(1) if flag.is_power_of_two() => 1,
    });
}
