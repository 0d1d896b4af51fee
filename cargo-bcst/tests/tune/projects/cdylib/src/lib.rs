mod classify;

#[unsafe(no_mangle)]
pub extern "C" fn work() -> u64 {
    classify::work()
}
