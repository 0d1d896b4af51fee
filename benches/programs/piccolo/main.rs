// Compiles and runs a Lua program, which returns an integer.

include!("../harness.rs");

use piccolo::{Closure, Executor, Lua};

fn main() {
    let source = input();
    bench(|| {
        let mut lua = Lua::core();
        let executor = lua.try_enter(|context| {
            let closure = Closure::load(context, None, &source[..])?;
            Ok(context.stash(Executor::start(context, closure.into(), ())))
        });
        lua.execute::<i64>(&executor.unwrap()).unwrap() as u64
    });
}
