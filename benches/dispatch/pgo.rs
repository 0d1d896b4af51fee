//! Trains `match` on the training trace, for profile-guided optimisation.

use crate::contender::{Contender, Row};
use crate::process::{find_profdata, in_parallel, output};
use crate::scratch::Scratch;
use crate::{link, source};
use anyhow::Result;
use std::path::PathBuf;
use std::process::Command;

/// Where the profile of a row is. Its name changes with all that it depends on.
pub fn profile(scratch: &Scratch, row: Row) -> PathBuf {
    let unit = source::unit(row, &Contender::Pgo);
    let fingerprint = scratch.fingerprint((&unit, &row.workload.train));
    let name = format!("{}-{fingerprint}.profdata", unit.name);
    scratch.folder.join(name)
}

/// Makes the profiles that are missing. Each row has its own, so that none looks cold to LLVM
/// beside a row with a longer trace.
pub fn train(scratch: &Scratch, rows: &[Row]) -> Result<()> {
    let untrained = rows.iter().filter(|row| !profile(scratch, **row).exists());
    let fields: Vec<_> = untrained.map(|row| (*row, vec![Contender::Pgo])).collect();
    if fields.is_empty() {
        return Ok(());
    }
    let profdata = find_profdata()?;
    eprintln!("training {} profiles", fields.len());
    let flags = ["-Cprofile-generate".to_owned()];
    let instrument = |(row, _): &link::Field| {
        let mut unit = source::unit(*row, &Contender::Pgo);
        unit.flags.extend_from_slice(&flags);
        scratch.build(&unit).map(drop)
    };
    let instrumented = in_parallel(&fields, instrument);
    instrumented.into_iter().collect::<Result<()>>()?;
    let trainer = link::link(scratch, &link::runner("trainer", &fields), &[0], &flags)?;
    let raw = scratch.folder.join("trainer.profraw");
    for (number, &(row, _)) in fields.iter().enumerate() {
        let trace = link::write_trace(scratch, row.workload, &row.workload.train, "train")?;
        let mut run = Command::new(&trainer[0]);
        run.arg(number.to_string()).arg(trace).arg("0");
        output(run.env("LLVM_PROFILE_FILE", &raw))?;
        let mut merge = Command::new(&profdata);
        output(
            merge
                .args(["merge", "-o"])
                .args([&profile(scratch, row), &raw]),
        )?;
    }
    Ok(())
}
