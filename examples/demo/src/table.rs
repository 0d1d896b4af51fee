//! One table, and four functions that find the name of a code point's block in it.

use std::cmp::Ordering;

pub const NO_BLOCK: &str = "No Block";

pub struct Block {
    pub first: u32,
    pub last: u32,
    pub name: &'static str,
    /// Its count in the text that the tree is built for.
    pub weight: u32,
    /// Its count in the text that is looked up.
    pub queries: u32,
}

impl Block {
    /// The comparator for `binary_search_by`.
    pub fn compare(&self, code: u32) -> Ordering {
        if self.last < code {
            Ordering::Less
        } else if code < self.first {
            Ordering::Greater
        } else {
            Ordering::Equal
        }
    }
}

macro_rules! table {
    ($($first:tt ..= $last:tt => $name:tt, $weight:tt, $queries:tt;)*) => {
        pub static BLOCKS: &[Block] = &[$(
            Block { first: $first, last: $last, name: $name, weight: $weight, queries: $queries },
        )*];

        #[inline(always)]
        pub fn by_match(code: u32) -> &'static str {
            match code {
                $($first..=$last => $name,)*
                _ => NO_BLOCK,
            }
        }

        #[inline(always)]
        pub fn by_tree(code: u32) -> &'static str {
            bcst::dispatch!(match code {
                $(#[weight($weight)] $first..=$last => $name,)*
                _ => NO_BLOCK,
            })
        }

        #[inline(always)]
        pub fn by_fastest(code: u32) -> &'static str {
            bcst::dispatch!(#[bcst(strategy = "fastest", values)] match code {
                $(#[weight($weight)] $first..=$last => $name,)*
                _ => NO_BLOCK,
            })
        }
    };
}

include!("blocks.rs");

#[inline(always)]
pub fn by_binary_search(code: u32) -> &'static str {
    let found = BLOCKS.binary_search_by(|block| block.compare(code));
    found.map_or(NO_BLOCK, |index| BLOCKS[index].name)
}

#[test]
fn all_four_agree_at_the_edges_of_every_block() {
    for block in BLOCKS {
        assert_eq!(by_match(block.first), block.name);
        for code in [
            block.first.wrapping_sub(1),
            block.first,
            block.last,
            block.last + 1,
        ] {
            let answers = [by_tree(code), by_fastest(code), by_binary_search(code)];
            assert_eq!(answers, [by_match(code); 3], "{code:#x}");
        }
    }
}
