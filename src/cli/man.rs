//! `slitwise man`.

use std::path::PathBuf;

use clap::CommandFactory;

use super::{Cli, Error, Exit};

/// Write the manual pages, one a command
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  slitwise man ~/.local/share/man/man1")]
pub struct Args {
    /// The folder to write to; it is made if need be
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub fn run(args: &Args) -> Result<Exit, Error> {
    std::fs::create_dir_all(&args.folder).map_err(Error::Write)?;
    clap_mangen::generate_to(Cli::command(), &args.folder).map_err(Error::Write)?;
    Ok(Exit::Ok)
}
