//! Why a hot function gets no hint to inline it. `--list` shows this.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Objection {
    Unseen,
    Attributes,
    Address,
    Frame,
    Buffer,
    CallersFrame,
    Cycle,
    Dependants,
    Size,
}

impl Objection {
    /// Whether it would go away if the function were inlined into fewer callers.
    pub fn is_about_copies(self) -> bool {
        matches!(self, Self::Size | Self::Dependants)
    }

    pub fn text(self) -> &'static str {
        match self {
            Self::Unseen => "it is in code that tune leaves alone",
            Self::Attributes => {
                "it is `main`, is `async`, has `asm!`, or has an attribute that may decide how it is compiled"
            }
            Self::Address => "the program may take its address",
            Self::Frame => "its stack frame is large",
            Self::Buffer => "it may hold a large array on the stack in some build",
            Self::CallersFrame => "the stack frame of a caller would grow too much",
            Self::Cycle => "it would be inlined into itself",
            Self::Dependants => "crates that depend on this one would compile too much more code",
            Self::Size => "its copies would be too large for the calls that they save",
        }
    }
}
