//! Prints the optimal tree for Unicode's blocks, and times it beside `match` and binary search:
//! `cargo run --release -p demo`.

mod table;
mod tree;

use std::hint::black_box;
use std::time::Instant;
use table::{BLOCKS, Block, by_binary_search, by_fastest, by_match, by_tree};
use tree::Tree;

/// The number of characters in a word of the text.
const WORD: usize = 6;
const ROUNDS: usize = 21;

const NEXT: &str = "\
Fewer comparisons do not always take less time: shuffled keys make a tree's branches hard to predict.

Try next:
  cargo run --example interpreter      dispatch! around a match; see examples/interpreter.rs
  cargo run -p keywords -- src/lib.rs  a table in a TOML file; see examples/keywords
  cargo install --path cargo-bcst      then `cargo bcst tune` in a project of your own";

fn main() -> Result<(), bcst_core::Error> {
    let tree = Tree::solve()?;
    println!(
        "Which of Unicode's {} blocks is the character c in?",
        BLOCKS.len()
    );
    println!(
        "This tree has the fewest expected comparisons, for counts from GTK's translations:\n"
    );
    tree.print();

    let mut random = Random(1);
    let text = make_text(&mut random);
    let mut shuffled = text.clone();
    for last in 1..shuffled.len() {
        shuffled.swap(last, random.below(last + 1));
    }
    for &code in &text {
        let answers = [by_binary_search(code), by_tree(code), by_fastest(code)];
        assert_eq!(answers, [by_match(code); 3]);
    }

    let mean = |count: fn(u32) -> usize| {
        text.iter().copied().map(count).sum::<usize>() as f64 / text.len() as f64
    };
    let rows = [
        ("match, a range at a time", Some(mean(ranges_tried))),
        ("binary_search_by", Some(mean(comparator_calls))),
        ("dispatch!, this tree", Some(tree.comparisons(&text))),
        ("dispatch!, strategy = \"fastest\"", None),
    ];
    let times = [time(&text), time(&shuffled)];
    println!(
        "\nLooking up {} characters, with counts from GLib's translations:\n",
        text.len()
    );
    println!(
        "  {:32}{:>12}{:>13}{:>13}",
        "a query takes", "comparisons", "in words", "shuffled"
    );
    for (row, (name, comparisons)) in rows.into_iter().enumerate() {
        let comparisons = comparisons.map_or("-".into(), |mean| format!("{mean:.1}"));
        let [in_words, shuffled] = times.map(|times| times[row]);
        println!("  {name:32}{comparisons:>12}{in_words:10.2} ns{shuffled:10.2} ns");
    }
    if cfg!(debug_assertions) {
        println!("\nThis build is not optimised, so its times mean little. Add --release.");
    }
    println!("\n{NEXT}");
    Ok(())
}

/// The counts are real, and the order is made up: as in a file of translations, one script follows
/// another, with words of ASCII strewn in.
fn make_text(random: &mut Random) -> Vec<u32> {
    let mut characters = |blocks: &[Block]| {
        let mut codes = Vec::new();
        for block in blocks {
            let size = (block.last - block.first + 1) as usize;
            codes.extend((0..block.queries).map(|_| block.first + random.below(size) as u32));
        }
        codes
    };
    let (ascii, others) = (characters(&BLOCKS[..1]), characters(&BLOCKS[1..]));
    let (mut ascii, mut others) = (ascii.chunks(WORD), others.chunks(WORD));
    let words = std::iter::from_fn(|| {
        let is_ascii = random.below(ascii.len() + others.len()) < ascii.len();
        if is_ascii {
            ascii.next()
        } else {
            others.next()
        }
    });
    words.flatten().copied().collect()
}

fn ranges_tried(code: u32) -> usize {
    let found = BLOCKS.iter().position(|block| block.compare(code).is_eq());
    found.map_or(BLOCKS.len(), |index| index + 1)
}

fn comparator_calls(code: u32) -> usize {
    let mut calls = 0;
    let _ = BLOCKS.binary_search_by(|block| {
        calls += 1;
        block.compare(code)
    });
    calls
}

/// The median nanoseconds a query of each function. They take turns, so that noise falls on all alike.
fn time(queries: &[u32]) -> [f64; 4] {
    let mut rounds = [(); ROUNDS].map(|()| {
        [
            pass(queries, by_match),
            pass(queries, by_binary_search),
            pass(queries, by_tree),
            pass(queries, by_fastest),
        ]
    });
    std::array::from_fn(|row| {
        rounds.sort_by(|a, b| a[row].total_cmp(&b[row]));
        rounds[ROUNDS / 2][row]
    })
}

#[inline(never)]
fn pass(queries: &[u32], find: impl Fn(u32) -> &'static str) -> f64 {
    let start = Instant::now();
    for &code in black_box(queries) {
        black_box(find(code));
    }
    start.elapsed().as_secs_f64() * 1e9 / queries.len() as f64
}

/// A linear congruential generator, so that the text is the same in every run.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1);
        (((self.0 >> 32) * bound as u64) >> 32) as usize
    }
}
