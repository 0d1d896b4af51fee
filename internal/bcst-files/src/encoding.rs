//! Tells how a text file is encoded.

/// The encodings that a file can show by its first bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// UTF-8. This is also the fallback when no other encoding is detected.
    Utf8,
    /// UTF-16, low byte first, as Windows saves it.
    Utf16Le,
    /// UTF-16, high byte first.
    Utf16Be,
    /// UTF-32, which is detected only so that the error can name it.
    Utf32,
}

impl Encoding {
    /// The encoding of a file that begins with `start`, and the length of its byte-order mark.
    pub fn detect(start: &[u8]) -> (Self, usize) {
        match start {
            [0xef, 0xbb, 0xbf, ..] => (Self::Utf8, 3),
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => (Self::Utf32, 4),
            [0xff, 0xfe, ..] => (Self::Utf16Le, 2),
            [0xfe, 0xff, ..] => (Self::Utf16Be, 2),
            _ => (Self::unmarked(&start[..start.len().min(1024)]), 0),
        }
    }

    /// Guesses the encoding when there is no byte-order mark. In mostly ASCII UTF-16, the high byte
    /// of most code units is 0, and the low byte hardly ever is.
    fn unmarked(start: &[u8]) -> Self {
        let units = start.chunks_exact(2);
        let zeros = |half: usize| units.clone().filter(|unit| unit[half] == 0).count();
        let high = |half: usize| {
            zeros(half) >= 2 && zeros(half) * 2 > units.len() && zeros(1 - half) * 16 < zeros(half)
        };
        if high(1) {
            Self::Utf16Le
        } else if high(0) {
            Self::Utf16Be
        } else {
            Self::Utf8
        }
    }
}

/// Decodes a whole file. On failure, gives the text before the error and the cause.
pub(crate) fn decode(mut bytes: Vec<u8>) -> Result<String, (String, String)> {
    let (encoding, mark) = Encoding::detect(&bytes);
    bytes.drain(..mark);
    match encoding {
        Encoding::Utf8 => String::from_utf8(bytes).map_err(|error| {
            let (good, bad) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
            let cause = format!("byte {:#04x} is not UTF-8; save the file as UTF-8", bad[0]);
            (String::from_utf8_lossy(good).into_owned(), cause)
        }),
        Encoding::Utf16Le => decode_utf16(&bytes, u16::from_le_bytes),
        Encoding::Utf16Be => decode_utf16(&bytes, u16::from_be_bytes),
        Encoding::Utf32 => Err((String::new(), "the file is UTF-32; save it as UTF-8".into())),
    }
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, (String, String)> {
    const CAUSE: &str = "the file is UTF-16, but damaged here; save it as UTF-8";
    let units = bytes.chunks_exact(2);
    let rest = units.remainder();
    let mut text = String::with_capacity(units.len());
    for decoded in char::decode_utf16(units.map(|pair| unit([pair[0], pair[1]]))) {
        match decoded {
            Ok(c) => text.push(c),
            Err(_) => return Err((text, CAUSE.into())),
        }
    }
    if rest.is_empty() {
        Ok(text)
    } else {
        Err((text, CAUSE.into()))
    }
}
