//! `slitwise dead list` and `slitwise dead retry`.
//!
//! A job leaves the dead queue only once its copy is confirmed, so no end of the command loses one.

mod job;

use std::io::{self, Write};

use super::broker::{BrokerArgs, Format, block_on};
use super::{Error, Exit, Plain};
use crate::amqp::{DeadQueue, Dialer};
use crate::settings::Queues;
use job::DeadJob;

const EXAMPLES: &str = "\
Examples:
  slitwise dead list
  slitwise dead list --format json --bodies > dead.jsonl
  slitwise dead retry pm3-week51
  slitwise dead retry --code attempts_exhausted";

/// List the jobs in the dead queue, or send them to be solved again
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(subcommand)]
    action: Action,
    #[command(flatten)]
    broker: BrokerArgs,
}

#[derive(Debug, clap::Subcommand)]
enum Action {
    /// Show each dead job and why it is there; all of them stay in the queue
    List(List),
    /// Move dead jobs back to the queue that each came from, with all their attempts
    Retry(Retry),
}

#[derive(Debug, clap::Args)]
struct List {
    /// Show only the oldest so many
    #[arg(long, value_name = "N")]
    limit: Option<u32>,
    /// Show each job's text too
    #[arg(long)]
    bodies: bool,
    /// [default: text on a terminal, else json]
    #[arg(long)]
    format: Option<Format>,
}

#[derive(Debug, clap::Args)]
#[group(required = true, multiple = false)]
struct Retry {
    /// The jobs with these job ids or message ids
    #[arg(value_name = "ID")]
    ids: Vec<String>,
    /// The jobs whose first error has this code
    #[arg(long)]
    code: Option<String>,
    /// Every dead job
    #[arg(long)]
    all: bool,
}

pub fn run(args: &Args) -> Result<Exit, Error> {
    let settings = args.broker.settings(&[])?;
    let queues = &settings.queues;
    block_on(async {
        let mut dialer = Dialer::new(&settings.amqp);
        let opening =
            dialer.open_and("dead", async |link| DeadQueue::open(link, &queues.dead).await);
        let Some(mut dead) = opening.await? else {
            let remedy = "check queues.dead and the vhost, or start a worker, which declares it";
            return Err(Error::Unfinished(format!("there is no queue {}; {remedy}", queues.dead)));
        };
        let outcome = match &args.action {
            Action::List(list) => list.run(&mut dead, queues).await,
            Action::Retry(retry) => retry.run(&mut dead, queues).await,
        };
        dead.link.close().await;
        outcome
    })
}

impl List {
    /// Goes the whole round even when no more is to be shown, so that the queue keeps its order.
    async fn run(&self, dead: &mut DeadQueue, queues: &Queues) -> Result<Exit, Error> {
        let (format, mut listed, mut written) = (Format::or_usual(self.format), 0, Ok(()));
        while let Some(delivery) = dead.next().await? {
            dead.keep(&delivery).await?;
            if written.is_ok() && Some(listed) != self.limit {
                let job = DeadJob::of(&delivery, queues, self.bodies);
                let line = match format {
                    Format::Text => Ok(job.to_string()),
                    Format::Json => serde_json::to_string(&job).map_err(io::Error::from),
                };
                written = line.and_then(|line| writeln!(io::stdout(), "{line}"));
                listed += 1;
            }
        }
        written.map_err(Error::Write)?;
        let _ =
            writeln!(io::stderr(), "listed {listed} of {} in {}", dead.depth, Plain(&queues.dead));
        Ok(Exit::Ok)
    }
}

impl Retry {
    async fn run(&self, dead: &mut DeadQueue, queues: &Queues) -> Result<Exit, Error> {
        let (mut unmet, mut retried, mut exit) = (self.ids.clone(), 0, Exit::Ok);
        while let Some(delivery) = dead.next().await? {
            let job = DeadJob::of(&delivery, queues, false);
            let has_code = self.code.as_ref() == Some(&job.code);
            if self.all || has_code || self.ids.iter().any(|id| job.is_called(id)) {
                unmet.retain(|id| !job.is_called(id));
                let Err(refusal) =
                    dead.move_to(job.queue, &delivery, job.properties_for_retry()).await?
                else {
                    retried += 1;
                    continue;
                };
                let (name, queue) = (job.name(), job.queue);
                let error = format!("{name} stays dead, as {queue} did not take it: {refusal}");
                exit = Error::Unfinished(error).report();
            }
            dead.keep(&delivery).await?;
        }
        for id in unmet {
            let error = format!("no dead job has the id {id}; see `slitwise dead list`");
            exit = exit.max(Error::Usage(error).report());
        }
        let (depth, name) = (dead.depth, Plain(&queues.dead));
        writeln!(io::stdout(), "retried {retried} of {depth} in {name}").map_err(Error::Write)?;
        Ok(exit)
    }
}
