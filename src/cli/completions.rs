//! `slitwise completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use super::output::print;
use super::{Cli, Error, Exit};

const EXAMPLE: &str = "\
Example:
  slitwise completions bash > ~/.local/share/bash-completion/completions/slitwise";

/// Print the completions for a shell
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLE)]
pub struct Args {
    /// Which shell
    shell: Shell,
}

pub fn run(args: &Args) -> Result<Exit, Error> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "slitwise", &mut script);
    print(&String::from_utf8_lossy(&script)).map(|()| Exit::Ok)
}
