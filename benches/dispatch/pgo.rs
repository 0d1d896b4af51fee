//! Trains `match` on the training trace, for profile-guided optimisation.

use crate::contender::{Contender, Row};
use crate::process::{find_profdata, in_parallel, output};
use crate::units::Units;
use crate::{runner, source};
use anyhow::Result;
use std::path::PathBuf;
use std::process::Command;

/// Where the profile of a row is. Its name changes with all that it depends on.
pub fn profile(units: &Units, row: Row) -> PathBuf {
    let unit = source::unit(row, &Contender::Pgo);
    let fingerprint = units.fingerprint((&unit, &row.workload.train));
    let name = format!("{}-{fingerprint}.profdata", unit.name);
    units.folder.join(name)
}

/// Makes the profiles that are missing. Each row has its own, so that none looks cold to LLVM
/// beside a row with a longer trace.
pub fn train(units: &Units, rows: &[Row]) -> Result<()> {
    let untrained = rows.iter().filter(|row| !profile(units, **row).exists());
    let fields: Vec<_> = untrained.map(|row| (*row, vec![Contender::Pgo])).collect();
    if fields.is_empty() {
        return Ok(());
    }
    let profdata = find_profdata()?;
    eprintln!("training {} profiles", fields.len());
    let flags = ["-Cprofile-generate".to_owned()];
    let instrument = |(row, _): &runner::Field| {
        let mut unit = source::unit(*row, &Contender::Pgo);
        unit.flags.extend_from_slice(&flags);
        units.build(&unit).map(drop)
    };
    let instrumented = in_parallel(&fields, instrument);
    instrumented.into_iter().collect::<Result<()>>()?;
    let trainer = units.driver(&runner::unit("trainer", &fields), &flags)?;
    let trainer = trainer.link_once(&units.folder.join("trainer"))?;
    let raw = units.folder.join("trainer.profraw");
    for (number, &(row, _)) in fields.iter().enumerate() {
        let trace = runner::write_trace(units, row.workload, &row.workload.train, "train")?;
        let mut run = Command::new(&trainer);
        run.arg(number.to_string()).arg(trace).arg("train");
        output(run.env("LLVM_PROFILE_FILE", &raw))?;
        let mut merge = Command::new(&profdata);
        output(
            merge
                .args(["merge", "-o"])
                .args([&profile(units, row), &raw]),
        )?;
    }
    Ok(())
}
