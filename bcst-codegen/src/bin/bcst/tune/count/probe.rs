//! The crate that counts in the scratch copy. Generated code calls it as it calls `bcst::record`.
//!
//! At exit it writes a file for this process, with a line `SITE KIND KEY COUNT` for each key.
//! A key of the kind `bytes` is in hexadecimal.

/// Generated code counts inside this macro.
#[macro_export]
macro_rules! __if_recording {
    ($($counting:tt)*) => { $($counting)* };
}

pub mod record {
    use std::cell::Cell;
    use std::collections::BTreeMap;
    use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
    use std::sync::{Mutex, OnceLock};

    /// A number's sign, and its bits in two's complement.
    type Number = (bool, u128);

    /// The numbers below this are counted without a lock.
    const SMALL: usize = 256;
    /// After this many other numbers, a new one counts as the first of its range or gap.
    const MOST_NUMBERS: usize = 1024;

    static SITES: Mutex<Vec<&'static Site>> = Mutex::new(Vec::new());

    enum Keys {
        Integers(&'static [Number]),
        Chars(&'static [Number]),
        Strings(&'static [&'static [u8]], bool),
        Arms(&'static [&'static str]),
    }

    pub struct Site {
        /// The files of the processes are named after this one.
        file: &'static str,
        name: &'static str,
        keys: Keys,
        /// A count for each string, arm or small number.
        listed: OnceLock<Vec<AtomicU64>>,
        /// Other numbers, or the lengths of missed strings.
        others: Mutex<BTreeMap<Number, u64>>,
    }

    pub trait Integer {
        fn number(self) -> Number;
    }

    macro_rules! integers {
        ($($integer:ty)*) => {$(
            impl Integer for $integer {
                fn number(self) -> Number {
                    (u128::try_from(self).is_err(), self as u128)
                }
            }
        )*};
    }
    integers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

    type Text = &'static str;

    impl Site {
        pub const fn integers(file: Text, name: Text, starts: &'static [Number]) -> Self {
            Self::new(file, name, Keys::Integers(starts))
        }

        pub const fn chars(file: Text, name: Text, starts: &'static [Number]) -> Self {
            Self::new(file, name, Keys::Chars(starts))
        }

        pub const fn strings(
            file: Text,
            name: Text,
            keys: &'static [&[u8]],
            ignore_case: bool,
        ) -> Self {
            Self::new(file, name, Keys::Strings(keys, ignore_case))
        }

        pub const fn arms(file: Text, name: Text, labels: &'static [Text]) -> Self {
            Self::new(file, name, Keys::Arms(labels))
        }

        pub const fn of_dependency(self, _: Text) -> Self {
            self
        }

        const fn new(file: Text, name: Text, keys: Keys) -> Self {
            Self {
                file,
                name,
                keys,
                listed: OnceLock::new(),
                others: Mutex::new(BTreeMap::new()),
            }
        }

        pub fn integer(&'static self, query: impl Integer) {
            self.number(query.number());
        }

        pub fn char(&'static self, query: char) {
            self.number((false, query.into()));
        }

        fn number(&'static self, number: Number) {
            match number {
                (false, small) if small < SMALL as u128 => self.arm(small as usize),
                _ => self.other(number),
            }
        }

        pub fn string(&'static self, query: &[u8]) {
            let Keys::Strings(keys, ignore_case) = self.keys else {
                return;
            };
            let fold = |byte: &u8| {
                if ignore_case {
                    byte.to_ascii_lowercase()
                } else {
                    *byte
                }
            };
            match keys.binary_search_by(|key| key.iter().copied().cmp(query.iter().map(fold))) {
                Ok(position) => self.arm(position),
                Err(_) => self.other((false, query.len() as u128)),
            }
        }

        pub fn arm(&'static self, position: usize) {
            if let Some(count) = self.listed().and_then(|listed| listed.get(position)) {
                // Threads may lose a count now and then, which is better than making them wait.
                count.store(count.load(Relaxed) + 1, Relaxed);
            }
        }

        fn other(&'static self, mut number: Number) {
            self.listed();
            unless_nested(|| {
                let mut others = self.others.lock().ok()?;
                if let Keys::Integers(starts) | Keys::Chars(starts) = self.keys {
                    if others.len() >= MOST_NUMBERS && !others.contains_key(&number) {
                        let rank = |(negative, bits): Number| (!negative, bits);
                        let after = starts.partition_point(|start| rank(*start) <= rank(number));
                        number = *starts[..after].last()?;
                    }
                }
                *others.entry(number).or_default() += 1;
                Some(())
            });
        }

        fn listed(&'static self) -> Option<&'static Vec<AtomicU64>> {
            let register = || {
                let length = match self.keys {
                    Keys::Integers(_) | Keys::Chars(_) => SMALL,
                    Keys::Strings(keys, _) => keys.len(),
                    Keys::Arms(labels) => labels.len(),
                };
                if let Ok(mut sites) = SITES.lock() {
                    if sites.is_empty() {
                        atexit(write_at_exit);
                    }
                    sites.push(self);
                }
                (0..length).map(|_| AtomicU64::new(0)).collect()
            };
            self.listed
                .get()
                .or_else(|| unless_nested(|| Some(self.listed.get_or_init(register))))
        }

        fn lines(&self) -> Option<String> {
            let hex =
                |bytes: &[u8]| String::from_iter(bytes.iter().map(|byte| format!("{byte:02x}")));
            let listed = self.listed.get()?.iter().map(|count| count.load(Relaxed));
            let listed = listed
                .enumerate()
                .map(|(at, count)| ((false, at as u128), count, true));
            let others = self.others.lock().ok()?.clone().into_iter();
            let all = listed.chain(others.map(|(number, count)| (number, count, false)));
            let line = |((negative, bits), count, is_listed): (Number, u64, bool)| {
                let key = match self.keys {
                    Keys::Integers(_) if negative => format!("integer {}", bits as i128),
                    Keys::Integers(_) => format!("integer {bits}"),
                    Keys::Chars(_) => format!("char {bits}"),
                    Keys::Strings(..) if !is_listed => format!("length {bits}"),
                    Keys::Strings(keys, _) => format!("bytes {}", hex(keys[bits as usize])),
                    Keys::Arms(labels) => {
                        format!("bytes {}", hex(labels[bits as usize].as_bytes()))
                    }
                };
                format!("{} {key} {count}\n", self.name)
            };
            Some(all.filter(|(_, count, _)| *count > 0).map(line).collect())
        }
    }

    /// Counting allocates, and the program's allocator may have a site too.
    fn unless_nested<T>(work: impl FnOnce() -> Option<T>) -> Option<T> {
        thread_local!(static INSIDE: Cell<bool> = const { Cell::new(false) });
        if INSIDE.replace(true) {
            return None;
        }
        let result = work();
        INSIDE.set(false);
        result
    }

    unsafe extern "C" {
        // SAFETY: this is the signature in the C standard, and any such function may be passed.
        safe fn atexit(callback: extern "C" fn()) -> std::ffi::c_int;
    }

    extern "C" fn write_at_exit() {
        unless_nested(|| {
            let sites = SITES.lock().ok()?;
            let file = format!("{}-{}", sites.first()?.file, std::process::id());
            std::fs::write(
                file,
                String::from_iter(sites.iter().filter_map(|site| site.lines())),
            )
            .ok()
        });
    }
}
