//! `slitwise schema`.

use super::output::print;
use super::{Error, Exit};
use crate::wire::schema;

/// Print the JSON Schema of a message
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  slitwise schema job > job.schema.json")]
pub struct Args {
    /// Which message
    message: Message,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Message {
    Job,
    Result,
}

pub fn run(args: &Args) -> Result<Exit, Error> {
    let schema = match args.message {
        Message::Job => schema::job(),
        Message::Result => schema::result(),
    };
    print(&format!("{schema:#}\n")).map(|()| Exit::Ok)
}
