//! Writes the block that stands for `dispatch!(match …)`.

mod by_class;
mod order;
mod replica;
mod written;

use proc_macro2::{Span, TokenStream};
use quote::quote;

use self::by_class::ByClass;
use super::emitter::Emitter;
use super::names::Names;
use super::record::Recorder;
use super::{key, steps};
use crate::ir::{Compiled, Pick, Step};
use crate::model::{KeyType, Place, Sight, Table};
use crate::source::{Match, Order, Role};

/// What the macro has made of a `match`.
pub(crate) struct Reading {
    pub table: Table,
    /// One for each arm.
    pub roles: Vec<Role>,
    /// Present where the table's keys are the positions of named constants.
    pub order: Option<Order>,
}

impl Reading {
    pub fn span_of(&self, place: Place) -> Span {
        match place {
            Place::Pattern { arm, index } => self.roles[arm].keys()[index].span,
            _ => Span::call_site(),
        }
    }
}

/// The contents of a block that does what `source` does. With a `recorder`, it counts the keys.
pub(crate) fn match_block(
    source: &Match,
    reading: &Reading,
    compiled: &Compiled,
    recorder: Option<&Recorder>,
    names: &Names,
) -> TokenStream {
    let mut emitter = Emitter::new(&compiled.table, names);
    let spellings = reading.order.as_ref().map(order::spellings);
    emitter.spellings = spellings.as_ref();
    match &compiled.plan.pick {
        Pick::Match(hot) => written::emit(source, hot, &emitter),
        Pick::Class(root) => {
            let recorder = recorder.filter(|_| compiled.table.sight == Sight::Literals);
            let record = recorder.map(|recorder| recorder.key(&compiled.table, names));
            by_class(source, reading, root, record.as_ref(), &emitter)
        }
    }
}

fn by_class(
    source: &Match,
    reading: &Reading,
    root: &Step,
    record: Option<&TokenStream>,
    emitter: &Emitter<'_>,
) -> TokenStream {
    let (table, names) = (&reading.table, emitter.names);
    let (reference, span_of) = (by_class::reference(source, names), |place| {
        reading.span_of(place)
    });
    let bind_key = match &reading.order {
        Some(order) => order::bind_key(order, &reference, names),
        // A byte string also matches an array, and no coercion gets from `&&[u8; N]` to a slice.
        None if table.key_type == KeyType::Bytes => {
            let all = names.get("all");
            let bytes = quote!(match #reference { [#all @ ..] => #all });
            key::bind(table, &bytes, span_of, names)
        }
        None => key::bind(table, &quote!(#reference), span_of, names),
    };
    let roles = &reading.roles;
    let replica = replica::emit(source, roles, &reference, emitter);
    let select = steps::select(root, emitter);
    let arms = ByClass {
        source,
        roles,
        emitter,
    };
    arms.emit(&quote!({ #replica #bind_key #record #select }))
}
