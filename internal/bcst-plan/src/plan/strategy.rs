//! What each strategy makes of a table.

use super::candidates::{self, Candidate};
use super::smooth::smoothed;
use super::{compat, hints, result_table, shapes, written};
use crate::ir::{Checked, Choice, HotTest, Pick, Plan, ResultTable, Step};
use crate::model::{ArmId, Bodies, KeyInfo, KeyType, Place, ShapeName, Strategy, TableError};

/// The most arms for which `is_safest_as_written` keeps a `match` on byte strings. With more, a
/// generated lookup is faster despite the stall described there, and compiles far faster.
const MAX_BYTE_STRINGS: usize = 200;

const MATCH: Strategy = Strategy::Shape(ShapeName::Match);
const COLD: Strategy = Strategy::Shape(ShapeName::Cold);

/// Plans a table by the strategy that its options name.
pub fn plan(table: &Checked) -> Result<(Plan, Choice), TableError> {
    let options = &table.options;
    match (options.strategy, table.key_info) {
        (MATCH, _) if table.can_keep_match => Ok(as_written(Vec::new(), Vec::new())),
        (COLD, _) if table.can_keep_match => Ok(as_written(Vec::new(), written::cold_arms(table))),
        (Strategy::Tree, KeyInfo::Hidden) => Ok(as_written(
            written::hot_arms(table, written::WARM),
            Vec::new(),
        )),
        (Strategy::Tree, _) if !shapes::is_large(table) => tree(table).or_else(|error| {
            // Strings that differ in many places can make any tree too deep.
            let tests = options.tests();
            let is_unavoidable = table.key_type.is_string() && (tests.less || tests.less_or_equal);
            if is_unavoidable {
                cheapest(table)
            } else {
                Err(error)
            }
        }),
        // `cold` needs a `match` to mark. A generated function has none, and one is generated only
        // for integer and `char` keys, so the other cases get a tree.
        (COLD, _) if table.arms.is_empty() => tree(table),
        (COLD, _) if table.key_type.is_string() && !shapes::is_large(table) => tree(table),
        (Strategy::Fastest, KeyInfo::Order) if table.bodies == Bodies::Code => tree(table),
        (Strategy::Shape(_), KeyInfo::Hidden | KeyInfo::Order) => {
            let message = "this shape needs to see the keys; write them as literals, \
                           or use the strategy \"tree\", \"cold\" or \"fastest\"";
            Err(TableError::new(Place::Option("strategy"), message))
        }
        (_, KeyInfo::Hidden | KeyInfo::Order) => {
            let hot = written::hot_arms(table, written::DOMINANT);
            Ok(as_written(hot, written::cold_arms(table)))
        }
        (Strategy::Fastest, _) if is_safest_as_written(table) => {
            Ok(as_written(Vec::new(), written::cold_arms(table)))
        }
        (_, KeyInfo::Literals) => cheapest(table),
    }
}

/// rustc searches byte strings one byte at a time, and every shape reads words. Where the program
/// has just written the bytes, say to put them in lower case, reading a word stalls until they
/// have reached the cache. The planner cannot see that, so it leaves such a `match` alone.
fn is_safest_as_written(table: &Checked) -> bool {
    table.can_keep_match && table.key_type == KeyType::Bytes && table.arms.len() <= MAX_BYTE_STRINGS
}

fn as_written(hot: Vec<HotTest<ArmId>>, cold: Vec<ArmId>) -> (Plan, Choice) {
    let shape = if cold.is_empty() { MATCH } else { COLD };
    let plan = Plan {
        pick: Pick::Match(hot),
        result_table: ResultTable::None,
        cold,
    };
    (plan, Choice::of(shape))
}

fn tree(table: &Checked) -> Result<(Plan, Choice), TableError> {
    let (tree, proof) = candidates::comparisons(table, table.options.effort)?;
    let choice = Choice::of(Strategy::Tree);
    Ok((by_class(tree, table), Choice { proof, ..choice }))
}

/// Plans with the cheapest candidate. If the strategy names a shape, that is the only candidate.
fn cheapest(table: &Checked) -> Result<(Plan, Choice), TableError> {
    let smooth = smoothed(table);
    let mut all = candidates::all(&smooth)?;
    let stays = table.can_keep_match && compat::keeps_match(&smooth, &all);
    let estimates = all.iter().map(|candidate| candidate.estimate).collect();
    let Candidate { step, estimate, .. } = all.swap_remove(0);
    let (plan, choice) = match (estimate.shape, step) {
        _ if stays => as_written(Vec::new(), written::cold_arms(table)),
        // The candidate tree was built with a small budget. Rebuild it as the strategy `"tree"` would.
        (Strategy::Tree, _) => tree(table)?,
        (shape, step) => (by_class(step, table), Choice::of(shape)),
    };
    Ok((
        plan,
        Choice {
            estimates,
            ..choice
        },
    ))
}

fn by_class(mut root: Step, table: &Checked) -> Plan {
    hints::add(&mut root, table);
    let cold = match table.options.strategy {
        COLD => written::cold_arms(table),
        // A tree marks its own rare sides, and constants have no code to move out of the way.
        _ if root.is_tree() || table.bodies == Bodies::Values => Vec::new(),
        _ => written::cold_arms(table),
    };
    Plan {
        result_table: result_table::of(&root, table),
        pick: Pick::Class(root),
        cold,
    }
}
