// A plain `match` refuses each of these guards. The packed struct is another than the scrutinee's.
use bcst::dispatch;
#[repr(C, packed)]
struct _Header(u32);
struct Lexer(Option<u8>);
struct Cursor {
    next: Option<u8>,
}
trait Spend {
    fn is_spent(&mut self) -> bool;
}
impl Spend for Option<u8> {
    fn is_spent(&mut self) -> bool {
        self.replace(7).is_none()
    }
}
macro_rules! next {
    ($key:expr, $guard:expr) => {
        dispatch!(match $key {
            Some(1) if $guard => None,
            Some(2) => None,
            other => other,
        })
    };
}
macro_rules! spend {
    ($lexer:expr) => {
        next!($lexer.next, $lexer.next.is_spent())
    };
}
impl Lexer {
    fn by_method(&mut self) -> Option<u8> {
        dispatch!(match self.0 {
            Some(1) if self.0.is_spent() => None,
            Some(2) => None,
            other => other,
        })
    }
}
fn main() {
    let (mut cursor, mut key) = (Cursor { next: Some(1) }, Some(1));
    assert_eq!(Lexer(Some(1)).by_method(), Some(7));
    assert_eq!(spend!(cursor), Some(7));
    let by_match = next!(
        key,
        match &mut key {
            inner => inner.is_spent(),
        }
    );
    assert_eq!(by_match, Some(7));
}
