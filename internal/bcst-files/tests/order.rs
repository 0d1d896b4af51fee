//! The order of the queries: how it is measured, read and kept.

use std::fs;

use bcst_files::probe::OrderWatch;
use bcst_files::{CountedKey, Counts, Order, Source, Tally};
use fastrand::Rng;

fn foreseen_share(keys: &[u8]) -> f64 {
    let mut watch = OrderWatch::default();
    for key in keys {
        watch.see_bytes(&[*key]);
    }
    let order = watch.take().unwrap();
    assert_eq!((order.watched, watch.take()), (keys.len() as u64, None));
    order.foreseen as f64 / order.watched as f64
}

fn order_in(text: &str) -> Result<Option<Order>, String> {
    let counts = Counts::parse(&Source::new("c.toml", text.into()).unwrap());
    Ok(counts.map_err(|error| error.to_string())?.order("op"))
}

#[test]
fn a_loop_is_foreseen_and_the_same_keys_shuffled_are_not() {
    let mut rng = Rng::with_seed(1);
    let body: Vec<_> = (0..200).map(|_| rng.u8(..10)).collect();
    let mut keys = body.repeat(200);
    assert!(foreseen_share(&keys) > 0.97);
    rng.shuffle(&mut keys);
    assert!(foreseen_share(&keys) < 0.15);
}

#[test]
fn a_few_queries_say_nothing_until_more_have_come() {
    let mut watch = OrderWatch::default();
    (0..999).for_each(|key| watch.see(key % 3));
    assert_eq!(watch.take(), None);
    watch.see(0);
    assert_eq!(watch.take().unwrap().watched, 1000);
}

#[test]
fn orders_add_up_and_go_with_the_counts_that_they_describe() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("c.toml");
    let text = || fs::read_to_string(&path).unwrap();
    let order = Order {
        watched: 10,
        foreseen: 7,
    };
    let mut plain = Tally::default();
    plain.add("op", [(CountedKey::Text("3".into()), 10)]);
    let mut ordered = plain.clone();
    ordered.add_order("op", order);

    plain.add_to(&path).unwrap();
    let without_order = text();
    for tally in [&ordered, &plain, &ordered] {
        tally.add_to(&path).unwrap();
    }
    assert!(text().ends_with("3 = 40\n\n[order.op]\nforeseen = 14\nwatched = 20\n"));
    ordered.replace_in(&path).unwrap();
    assert_eq!(order_in(&text()), Ok(Some(order)));
    plain.replace_in(&path).unwrap();
    assert_eq!(text(), without_order);
}

#[test]
fn an_invalid_order_is_refused() {
    for (fields, expected) in [
        ("watched = 5", "1:8: an order needs both"),
        ("watched = 5\nforeseen = 6", "more queries `foreseen` than"),
        (
            "forseen = 6",
            "2:1: unknown field `forseen` in an order; did",
        ),
        ("watched = -1", "2:11: the count of `watched` is -1"),
    ] {
        let error = order_in(&format!("[order.op]\n{fields}")).unwrap_err();
        assert!(error.contains(expected), "{error}");
    }
}
