//! `slitwise submit`.

mod batch;
mod exchange;
mod folder;
mod open;
mod replies;
mod tally;

use std::path::PathBuf;
use std::time::Duration;

use super::broker::{BrokerArgs, Format, block_on, cannot_start};
use super::{Error, Exit, InputArgs};
use crate::amqp::Queue;
use crate::settings::Span;
use crate::worker::Signals;
use batch::Batch;
use exchange::Exchange;
use folder::Folder;
use open::Open;
use tally::Tally;

/// A broker that has stopped answering must not hold up the exit.
const WIND_UP_WITHIN: Duration = Duration::from_secs(10);

const EXAMPLES: &str = "\
Examples:
  slitwise submit plan.json                          publish, and leave the result in its queue
  slitwise submit --wait --timeout 1m plan.json      publish, and print the result
  slitwise submit --bulk --wait --out results plans  solve a folder; run it again to resume";

/// Publish jobs to RabbitMQ, and with --wait collect their results
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Jobs, or folders of them; - is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Use the bulk queue, whose jobs yield to those that someone is waiting for
    #[arg(long)]
    bulk: bool,
    /// Wait for the results
    #[arg(long)]
    wait: bool,
    /// Write each result here as JOB_ID.result.json, and resume what an earlier run left
    #[arg(long, value_name = "DIR", requires = "wait")]
    out: Option<PathBuf>,
    /// Send again the jobs that an earlier run sent and has no result for
    #[arg(long, requires = "out")]
    resend: bool,
    /// Give up after this long, such as 90s or 8h [default: never]
    #[arg(long, value_name = "TIME")]
    timeout: Option<Span>,
    /// On a timeout or a signal, cancel the jobs that have no result yet
    #[arg(long, requires = "wait", conflicts_with = "out")]
    cancel_on_exit: bool,
    /// How results are printed [default: text on a terminal, else json]
    #[arg(long, conflicts_with = "out")]
    format: Option<Format>,
    #[command(flatten)]
    broker: BrokerArgs,
    #[command(flatten)]
    input: InputArgs,
}

async fn unless_held_up(
    step: impl Future<Output = Result<(), Error>>,
    signals: &mut Signals,
) -> Result<(), Error> {
    tokio::select! {
        outcome = step => outcome,
        () = tokio::time::sleep(WIND_UP_WITHIN) => Ok(()),
        _ = signals.next() => Ok(()),
    }
}

pub fn run(args: &Args) -> Result<Exit, Error> {
    let settings = args.broker.settings(&[])?;
    let batch = Batch::read(&args.files, &args.input)?;
    let mut folder = args.out.as_deref().map(Folder::open).transpose()?;
    folder.iter_mut().filter(|_| args.resend).for_each(Folder::forget_what_was_sent);
    let queue = if args.bulk { Queue::Bulk } else { Queue::Jobs };
    let tally = Tally::new(batch.len(), args.format);
    let open = Open::new(batch, folder, tally)?;
    let mut exchange = Exchange::new(&settings, queue, args.wait, open);

    let outcome = block_on(async {
        let mut signals = Signals::listen().map_err(cannot_start)?;
        let time_up = async {
            match args.timeout {
                Some(timeout) => tokio::time::sleep(timeout.0).await,
                None => std::future::pending().await,
            }
        };
        let cause = tokio::select! {
            outcome = exchange.run() => return outcome.map(|()| None),
            () = time_up => "--timeout was reached; is a worker running, with reply_to on?",
            _ = signals.next() => "interrupted",
        };
        // Neither step is to keep the other from being tried.
        let collected = unless_held_up(exchange.wind_up(), &mut signals).await;
        if args.cancel_on_exit {
            unless_held_up(exchange.cancel(), &mut signals).await?;
        }
        collected?;
        Ok(Some(cause))
    });
    let exit = exchange.report()?;
    match outcome? {
        None => Ok(exit),
        Some(cause) => Err(Error::Unfinished(format!("{cause} ({})", exchange.what_is_left()))),
    }
}
