use std::env::consts::DLL_SUFFIX;

type Work = extern "C" fn() -> u64;

unsafe extern "C" {
    fn dlopen(name: *const u8, flags: i32) -> *mut u8;
    fn dlsym(library: *mut u8, name: *const u8) -> Option<Work>;
}

fn main() {
    let name = format!("libhot{DLL_SUFFIX}\0");
    let work = unsafe { dlsym(dlopen(name.as_ptr(), 1), c"work".as_ptr().cast()) };
    println!("{}", work.unwrap()());
}
