//! Sites and a profile to moves. Each kind has a file with a function `offer`.
//!
//! No move may change what the program does. If the counts go stale, it gets slower and never wrong.

mod change;
mod cold;
mod dispatch;
mod heat;
mod helper;
mod inline;
mod lookup;
mod menu;
mod order;
mod split;
mod table;
mod wrap;

pub use change::{Change, Editor, FileChange};
pub use heat::Heat;
#[cfg(test)]
pub use menu::Slot;
pub use menu::{Group, Menu, Move, MoveId, Set, Use};

use anyhow::Result;

use crate::cargo::Scratch;
use crate::kind::Kind;

type Offer = fn(&Heat, &mut Menu);

/// All moves but those of the kinds to `skip`.
pub fn offer(heat: &Heat, scratch: &Scratch, skip: &[Kind]) -> Result<Menu> {
    let mut menu = Menu::default();
    let plain: [(Kind, Offer); 5] = [
        (Kind::Inline, inline::offer),
        (Kind::Cold, cold::offer),
        (Kind::Cold, split::offer),
        (Kind::Order, order::offer),
        (Kind::Table, table::offer),
    ];
    for (_, offer) in plain.iter().filter(|(kind, _)| !skip.contains(kind)) {
        offer(heat, &mut menu);
    }
    if !skip.contains(&Kind::Dispatch) {
        dispatch::offer(heat, scratch, &mut menu)?;
    }
    menu.groups.sort_by(|a, b| b.promise.total_cmp(&a.promise));
    Ok(menu)
}

#[cfg(test)]
mod tests;
