//! The statistics on made-up timings, and the reading of scores.

use std::convert::Infallible;

use bcst_timing::{Score, Speed, Timings};

/// Times a contender whose true speed is `speed`. The link order moves each build by up to a
/// fifth, the machine's pace drifts, and one run in ten is disturbed.
fn made_up(speed: f64, orders: u32, rounds: u32, seed: u64) -> Speed {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut timings = Timings::new(seed);
    for order in 0..orders {
        let costs = [1.0, 1.0 / speed].map(|cost| cost * (1.0 + 0.2 * random.f64().powi(2)));
        for _ in 0..rounds {
            let pace = 1.0 + random.f64();
            let cost = |contender: usize| {
                let noise = if random.u8(..10) == 0 { 1.0 } else { 0.02 };
                Ok::<_, Infallible>(costs[contender] * pace * (1.0 + noise * random.f64()))
            };
            timings.round(order, &[0, 1], cost).unwrap();
        }
    }
    timings.speed(1, 0).unwrap()
}

#[test]
fn equal_builds_seldom_gain_however_many_rounds_an_order_has() {
    for (orders, rounds) in [(6, 20), (12, 5), (30, 1)] {
        let gains = (0..400).filter(|&seed| made_up(1.0, orders, rounds, seed).is_gain());
        assert!(gains.count() <= 400 / 20, "{orders} orders");
    }
}

#[test]
fn a_real_gain_is_found_and_lies_in_the_interval() {
    let speeds = Vec::from_iter((0..100).map(|seed| made_up(1.06, 40, 3, seed)));
    let covers = |speed: &&Speed| (speed.low..speed.high).contains(&1.06);
    assert!(speeds.iter().filter(|speed| speed.is_gain()).count() >= 90);
    assert!(speeds.iter().filter(covers).count() >= 90);
}

#[test]
fn too_few_orders_show_nothing() {
    assert!(
        !Speed::from_ratios(&[2.0; Speed::MIN_ORDERS - 1])
            .unwrap()
            .is_gain()
    );
    assert!(
        Speed::from_ratios(&[2.0; Speed::MIN_ORDERS])
            .unwrap()
            .is_gain()
    );
    assert_eq!(Speed::from_ratios(&[]), None);
}

#[test]
fn the_score_is_the_last_number() {
    let cases = [
        ("00af3e 1234\n", Some(1234.0)),
        ("3 runs\ncost: 1,234,567.\ndone\n", Some(1_234_567.0)),
        ("1,2,35", Some(35.0)),
        ("took 250ms", Some(0.25)),
        ("7 steps", Some(7.0)),
        ("x=-1.5e2", Some(-150.0)),
        ("\x1b[32m42\x1b[0m in utf8\r\n", Some(42.0)),
        ("none", None),
    ];
    for (output, expected) in cases {
        let found = Score::last_in(output.as_bytes()).map(|score| score.value);
        assert_eq!(found, expected, "{output:?}");
    }
    assert_eq!(Score::last_in(b"a 1\nb 2\nc\n").unwrap().line, 4..7);
}

#[cfg(all(target_os = "linux", target_arch = "x86_64", target_env = "gnu"))]
#[test]
fn each_order_is_another_program_that_does_the_same() {
    use bcst_timing::{Link, run};
    use std::{fs, process::Command};

    let folder = tempfile::tempdir().unwrap();
    let (source, record) = (folder.path().join("a.rs"), folder.path().join("a 'link'"));
    fs::write(&source, "fn main() { println!(\"{}\", 6 * 7) }").unwrap();
    fs::write(folder.path().join("symbols.map"), "{ global: *; };").unwrap();
    let mut rustc = Command::new("rustc");
    // This path is relative to rustc's working directory, which is not the test's.
    rustc.arg("-Clink-arg=-Wl,--version-script=symbols.map");
    rustc.current_dir(folder.path());
    rustc.arg(source).arg("--out-dir").arg(folder.path());
    assert!(
        rustc
            .args(Link::rustc_flags(&record))
            .status()
            .unwrap()
            .success()
    );
    Link::record_folder(&record, folder.path()).unwrap();
    let link = Link::keep(&record, &folder.path().join("kept")).unwrap();
    let [first, second, first_again] = [1, 2, 1].map(|order| {
        let program = link.program(order).unwrap();
        assert_eq!(
            run(&mut Command::new(&program), None).unwrap().score(),
            Some(42.0)
        );
        fs::read(program).unwrap()
    });
    assert!(first != second && first == first_again);
}

#[test]
fn a_steady_round_runs_all_again_after_a_disturbance() {
    let (mut timings, mut runs) = (Timings::new(1), 0);
    for order in 0..12 {
        let cost = |contender: u8| {
            runs += 1;
            Ok::<_, ()>(f64::from(contender) * if runs % 9 == 0 { 1.6 } else { 1.0 })
        };
        timings.steady_round(order, &[1, 2], cost).unwrap();
    }
    let speed = timings.speed(1, 2).unwrap();
    assert!(
        (speed.low - 2.0).abs() < 1e-9 && (speed.high - 2.0).abs() < 1e-9,
        "{speed}"
    );
    assert!(runs < 36, "{runs}");
}
