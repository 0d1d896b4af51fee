//! An id type for each kind of site, so that one cannot index the list of another.

pub use bcst_plan::model::{Id, Per};

macro_rules! ids {
    ($($name:ident)*) => {$(
        bcst_plan::id! {
            #[derive(serde::Deserialize, serde::Serialize)]
            $name
        }
    )*};
}

ids!(CrateId FileId FunctionId ConditionalId BranchId MatchId PredicateId SearchId);
