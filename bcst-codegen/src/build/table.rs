//! From the description of a function to its table.

use bcst_expand::emit::Results;
use bcst_plan::model::{
    Id, KeyType, Misses, Options, Place, Setting, Table, TableArm, TableError, Weight, read_profile,
};

use super::error::Error;
use super::function::{Arm, Function, Located};

impl Function {
    /// The table, and what its arms give.
    pub(crate) fn table(&self, recording: bool) -> Result<(Table, Results), Error> {
        let name = self.require("name")?;
        let key_type =
            KeyType::named(self.require("type")?).map_err(|cause| self.error("type", cause))?;
        let mut options = Options::default();
        let given = self
            .fields
            .iter()
            .filter(|(name, _)| Options::NAMES.contains(name));
        Error::gather(given.map(|(name, setting)| {
            options
                .set(name, &setting.value)
                .map_err(|cause| self.error(name, cause))
        }))?;
        let arms = self.arms.iter().enumerate();
        let arms = Error::gather(arms.map(|(at, arm)| self.table_arm(at, arm, key_type)))?;
        let misses = match self.weight(self.fields.get("default_weight"), None)? {
            Some(weight) => Misses::Arm(Some(weight)),
            None => Misses::Implied,
        };
        let counts = match self.profile_path()? {
            Some(path) => read_profile(&path, name, key_type, recording)
                .map_err(|error| self.error("profile", &error).caused_by(error))?,
            None => None,
        };
        let (results, bodies) = self.results(&options)?;
        let table = Table {
            bodies,
            constants: results.constants(),
            counts: counts.map(Into::into),
            ..Table::of_function(key_type, arms, misses, options)
        };
        Ok((table, results))
    }

    fn table_arm(&self, at: usize, arm: &Arm, key_type: KeyType) -> Result<TableArm, Error> {
        let patterns = arm.keys.iter().map(|key| {
            let pattern = key.value.pattern(key_type);
            pattern.map_err(|cause| self.error_at(key.offset, Some(at), cause))
        });
        let patterns = Error::gather(patterns)?;
        Ok(TableArm::of(
            patterns,
            self.weight(arm.weight.as_ref(), Some(at))?,
        ))
    }

    fn weight(
        &self,
        weight: Option<&Located<Setting>>,
        arm: Option<usize>,
    ) -> Result<Option<Weight>, Error> {
        let read = |weight: &Located<Setting>| {
            weight
                .value
                .weight()
                .map_err(|cause| self.error_at(weight.offset, arm, cause))
        };
        weight.map(read).transpose()
    }

    /// Turns errors into errors at their places.
    pub(crate) fn report(&self, errors: &[TableError]) -> Error {
        let error = |(place, cause): (Place, &str)| match place {
            Place::Table => self.error("name", cause),
            Place::Option(option) => self.error(option, cause),
            Place::Pattern { arm, index } => {
                let arm = arm.index();
                self.error_at(self.arms[arm].keys[index].offset, Some(arm), cause)
            }
        };
        Error::join(errors.iter().flat_map(TableError::messages).map(error))
    }
}
