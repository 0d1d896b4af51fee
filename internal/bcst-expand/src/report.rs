//! The entry points by which `bcst explain` and `bcst tune` read the calls of `dispatch!` in a Rust
//! file.

use bcst_files::{Error, Source};

use crate::described::Search;
use crate::driver;
use crate::stack::on_large_stack;
pub use crate::syntax::describe::each_call;

/// The options that are most worth timing for the call `name` in a Rust file, best first, such as
/// `strategy = "table", values`. No two give the same code, and some may not compile.
///
/// # Errors
///
/// With the call's first mistake, or if it cannot be read before the macro around it is expanded.
pub fn candidates(source: &Source, name: &str) -> Result<Vec<String>, Error> {
    let find = || {
        let (mut trials, mut search) = (None, Search::new(Some(name), None));
        let read = each_call(source, &mut search, &mut |found| {
            trials = Some(driver::trials(
                &found.table,
                &found.alternatives,
                &found.labels,
            ));
            Ok(())
        });
        read.map_err(|mut mistakes| mistakes.swap_remove(0))?;
        let cause = format!("no call named {name:?} can be read");
        trials.ok_or_else(|| Error::new(source.path(), cause))
    };
    on_large_stack(find).map_err(|cause| Error::new(source.path(), cause))?
}
