//! `slitwise dead list` and `slitwise dead retry`.
//!
//! Both fetch the dead jobs without settling them, so whatever ends the command, all that it has
//! not retried goes back to the queue.

mod job;

use std::io::{self, Write};
use std::sync::Arc;

use lapin::Channel;
use lapin::message::Delivery;
use lapin::options::BasicGetOptions;

use super::broker::{BrokerArgs, Format, block_on};
use super::{Error, Exit, Plain};
use crate::amqp::{BrokerError, Endpoint, Letter, Link, Outbox};
use crate::settings::{Queues, Settings};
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

/// The jobs that were dead at the start. One that dies again meanwhile is not met twice.
struct DeadQueue<'a> {
    link: Arc<Link>,
    channel: Channel,
    queues: &'a Queues,
    depth: u32,
    fetched: u32,
}

pub fn run(args: &Args) -> Result<Exit, Error> {
    let settings = args.broker.settings(&[])?;
    block_on(async {
        let mut dead = DeadQueue::open(&settings).await?;
        let outcome = match &args.action {
            Action::List(list) => dead.list(list).await,
            Action::Retry(retry) => dead.retry(retry).await,
        };
        dead.link.close().await;
        outcome
    })
}

impl<'a> DeadQueue<'a> {
    async fn open(settings: &'a Settings) -> Result<Self, Error> {
        let link = Arc::new(Link::open(&Endpoint::read(&settings.amqp)?, "dead").await?);
        let queues = &settings.queues;
        let Some(found) = link.look_for(&queues.dead).await? else {
            let remedy = "check queues.dead and the vhost, or start a worker, which declares it";
            return Err(Error::Unfinished(format!("there is no queue {}; {remedy}", queues.dead)));
        };
        let channel = link.channel().await?;
        Ok(Self { link, channel, queues, depth: found.message_count(), fetched: 0 })
    }

    async fn next(&mut self) -> Result<Option<Delivery>, BrokerError> {
        if self.fetched == self.depth {
            return Ok(None);
        }
        let name = self.queues.dead.as_str().into();
        let got =
            self.link.answer(self.channel.basic_get(name, BasicGetOptions::default())).await?;
        self.fetched += u32::from(got.is_some());
        Ok(got.map(|message| message.delivery))
    }

    async fn list(&mut self, list: &List) -> Result<Exit, Error> {
        let format = Format::or_usual(list.format);
        while Some(self.fetched) != list.limit
            && let Some(delivery) = self.next().await?
        {
            let job = DeadJob::of(&delivery, self.queues, list.bodies);
            let line = match format {
                Format::Text => Ok(job.to_string()),
                Format::Json => serde_json::to_string(&job).map_err(io::Error::from),
            };
            line.and_then(|line| writeln!(io::stdout(), "{line}")).map_err(Error::Write)?;
        }
        let (fetched, depth, name) = (self.fetched, self.depth, Plain(&self.queues.dead));
        let _ = writeln!(io::stderr(), "listed {fetched} of {depth} in {name}");
        Ok(Exit::Ok)
    }

    async fn retry(&mut self, retry: &Retry) -> Result<Exit, Error> {
        let mut outbox = Outbox::new(self.link.clone());
        let (mut unmet, mut retried, mut exit) = (retry.ids.clone(), 0, Exit::Ok);
        while let Some(delivery) = self.next().await? {
            let job = DeadJob::of(&delivery, self.queues, false);
            let has_code = retry.code.as_ref() == Some(&job.code);
            if !(retry.all || has_code || retry.ids.iter().any(|id| job.is_called(id))) {
                continue;
            }
            unmet.retain(|id| !job.is_called(id));
            let letter = Letter { properties: job.properties_for_retry(), body: &delivery.data };
            match outbox.publish(job.queue, &[letter]).await? {
                Ok(()) => {
                    self.link.ack(&delivery).await?;
                    retried += 1;
                }
                Err(refusal) => {
                    let (name, queue) = (job.name(), job.queue);
                    let error = format!("{name} stays dead, as {queue} did not take it: {refusal}");
                    exit = Error::Unfinished(error).report();
                }
            }
        }
        for id in unmet {
            let error = format!("no dead job has the id {id}; see `slitwise dead list`");
            exit = exit.max(Error::Usage(error).report());
        }
        let (depth, name) = (self.depth, Plain(&self.queues.dead));
        writeln!(io::stdout(), "retried {retried} of {depth} in {name}").map_err(Error::Write)?;
        Ok(exit)
    }
}
