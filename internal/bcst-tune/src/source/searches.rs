//! Binary searches of constant tables, such as `KEYWORDS.binary_search(&word)`.
//!
//! The slice is a `const` or a `static` that the crate writes out, or a fixed part of one. It may
//! also be a parameter, if every call of the function is in this crate and passes such a table.

use std::ops::Range;

use syn::{Expr, RangeLimits};

use super::comparator::Comparator;
use super::context::{Place, Within, bytes};
use super::declarations::Declarations;
use super::enclosing::Item;
use super::lookups::{Surroundings, variable};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    BinarySearch,
    BinarySearchBy,
    BinarySearchByKey,
    PartitionPoint,
}

pub struct Search {
    pub place: Place,
    pub method: Method,
    /// From the start of the slice to the `(` of the arguments, as in `TABLE.binary_search(`.
    pub head: Range<usize>,
    /// The slice as a function's argument, such as `&TABLE`.
    pub slice: String,
    /// Each table that it may be.
    pub tables: Vec<Table>,
    pub comparator: Comparator,
    /// The name of the function around it, and the item after which another can be added.
    pub stem: String,
    pub item: Item,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    /// Such as `SCRIPTS` or `SCRIPTS[..128]`.
    pub name: String,
    /// The number of entries, if the text shows it.
    pub length: Option<usize>,
    is_reference: bool,
}

impl Method {
    pub const ALL: [Self; 4] = [
        Self::BinarySearch,
        Self::BinarySearchBy,
        Self::BinarySearchByKey,
        Self::PartitionPoint,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::BinarySearch => "binary_search",
            Self::BinarySearchBy => "binary_search_by",
            Self::BinarySearchByKey => "binary_search_by_key",
            Self::PartitionPoint => "partition_point",
        }
    }
}

impl Search {
    pub(super) fn read(call: &syn::ExprMethodCall, around: &Surroundings) -> Option<Self> {
        let context = around.context;
        let method = Method::ALL
            .into_iter()
            .find(|it| call.method == it.name())?;
        (context.within == Within::Code && call.turbofish.is_none()).then_some(())?;
        // On an array, a trait's method is found before the slice's.
        (!around.declarations.is_in_trait(method.name())).then_some(())?;
        let comparator = match method {
            Method::BinarySearch => Comparator::of_whole_entries(),
            _ => Comparator::read(call.args.last()?, context, around.declarations)?,
        };
        let tables = match variable(&call.receiver).and_then(|it| parameter_position(&it, around)) {
            Some(position) => tables_passed(position, around)?,
            None => vec![Table::read(&call.receiver, around.declarations)?],
        };
        let is_parameter =
            variable(&call.receiver).is_some_and(|it| around.function.type_of(&it).is_some());
        let borrow = if is_parameter || tables[0].is_reference {
            ""
        } else {
            "&"
        };
        Some(Self {
            place: context.place(call.method.span()),
            method,
            head: bytes(&call.receiver).start..call.paren_token.span.open().byte_range().end,
            slice: format!(
                "{borrow}{}",
                context.source(without_parentheses(&call.receiver))
            ),
            tables,
            comparator,
            stem: context.name.clone(),
            item: around.function.item_for(bytes(&call.method).start)?,
        })
    }
}

impl Table {
    fn read(expression: &Expr, declarations: &Declarations) -> Option<Self> {
        match without_parentheses(expression) {
            Expr::Reference(inner) if inner.mutability.is_none() => Some(Self {
                is_reference: true,
                ..Self::read(&inner.expr, declarations)?
            }),
            Expr::MethodCall(call)
                if call.method == "as_slice" && !declarations.is_in_trait("as_slice") =>
            {
                Some(Self {
                    is_reference: true,
                    ..Self::read(&call.receiver, declarations)?
                })
            }
            Expr::Path(path) => {
                let name = path.path.segments.last()?.ident.to_string();
                let array = declarations.array(&name)?;
                Some(Self {
                    name,
                    length: array.length,
                    is_reference: array.is_reference,
                })
            }
            Expr::Index(part) => {
                let (whole, Expr::Range(range)) =
                    (Self::read(&part.expr, declarations)?, &*part.index)
                else {
                    return None;
                };
                let bound = |end: &Option<Box<Expr>>| match end.as_deref() {
                    None => Some(None),
                    Some(Expr::Lit(syn::ExprLit {
                        lit: syn::Lit::Int(it),
                        ..
                    })) => it.base10_parse::<usize>().ok().map(Some),
                    Some(_) => None,
                };
                let is_closed = matches!(range.limits, RangeLimits::Closed(_));
                let (start, end) = (
                    bound(&range.start)?,
                    bound(&range.end)?.map(|it| it.saturating_add(is_closed.into())),
                );
                let text =
                    |bound: Option<usize>| bound.map(|it| it.to_string()).unwrap_or_default();
                Some(Self {
                    name: match start.or(end) {
                        Some(_) => format!("{}[{}..{}]", whole.name, text(start), text(end)),
                        None => whole.name,
                    },
                    length: end
                        .or(whole.length)
                        .and_then(|end| end.checked_sub(start.unwrap_or(0))),
                    is_reference: false,
                })
            }
            _ => None,
        }
    }
}

/// The position of a parameter that borrows a slice or an array, and whose name no other variable has.
fn parameter_position(name: &str, around: &Surroundings) -> Option<usize> {
    let written = syn::parse_str(around.function.type_of(name)?).ok()?;
    let is_slice = matches!(written, syn::Type::Reference(it) if matches!(*it.elem, syn::Type::Slice(_) | syn::Type::Array(_)));
    let mut parameters = around.function.parameters.iter();
    parameters.position(|it| is_slice && it.as_ref().is_some_and(|(own, _)| own == name))
}

/// What the callers of the function pass as the argument at `position`.
fn tables_passed(position: usize, around: &Surroundings) -> Option<Vec<Table>> {
    // Other crates can call a method, wherever its `impl` is.
    around.context.owner.is_none().then_some(())?;
    let mut tables = Vec::<Table>::new();
    for arguments in around.declarations.calls_of(&around.context.name)? {
        let table = Table::read(arguments.get(position)?, around.declarations)?;
        // Without a length, one name may mean several tables.
        if table.length.is_none() || tables.iter().all(|known| known.name != table.name) {
            tables.push(table);
        }
    }
    // A tree tells the tables apart by their lengths.
    let has_lengths = tables.iter().all(|table| table.length.is_some());
    (tables.len() == 1 || (has_lengths && !tables.is_empty())).then_some(tables)
}

fn without_parentheses(expression: &Expr) -> &Expr {
    match expression {
        Expr::Paren(inner) => without_parentheses(&inner.expr),
        other => other,
    }
}
