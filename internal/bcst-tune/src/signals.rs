//! Kills the running child on SIGINT, SIGTERM and SIGHUP. Its caller then gets an error, and the
//! destructors clean up.

use anyhow::Result;

#[cfg(unix)]
pub fn handle() -> Result<()> {
    use nix::sys::signal::{SigHandler, Signal, signal};
    // SAFETY: ignoring a signal runs no code, and the old handler is only compared.
    let ignore_hangups = || unsafe { signal(Signal::SIGHUP, SigHandler::SigIgn) };
    let is_under_nohup = matches!(ignore_hangups()?, SigHandler::SigIgn);
    bcst_timing::adopt_orphans();
    ctrlc::set_handler(bcst_timing::interrupt)?;
    if is_under_nohup {
        ignore_hangups()?;
    }
    Ok(())
}

#[cfg(not(unix))]
pub fn handle() -> Result<()> {
    Ok(ctrlc::set_handler(bcst_timing::interrupt)?)
}
