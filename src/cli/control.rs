//! `slitwise cancel` and `slitwise finish`.

use std::io::{self, Write};
use std::sync::Arc;

use lapin::types::is_sendable_short_string;

use super::broker::{BrokerArgs, block_on};
use super::{Error, Exit, Plain};
use crate::amqp::control::{self, Action, Message, Unavailable};
use crate::amqp::{Dialer, Outbox};
use crate::settings::Settings;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The message_id of each job, as `submit` prints it; not its job_id
    #[arg(value_name = "ID", required = true, value_parser = message_id)]
    ids: Vec<String>,
    #[command(flatten)]
    broker: BrokerArgs,
}

fn message_id(text: &str) -> Result<String, &'static str> {
    let is_id = !text.is_empty() && is_sendable_short_string(text);
    is_id.then(|| text.into()).ok_or("a message_id has 1 to 255 bytes")
}

pub fn cancel(args: &Args) -> Result<Exit, Error> {
    run(Action::Cancel, args)
}

pub fn finish(args: &Args) -> Result<Exit, Error> {
    run(Action::Finish, args)
}

fn run(action: Action, args: &Args) -> Result<Exit, Error> {
    let settings = args.broker.settings(&[])?;
    block_on(send(&settings, action, args.ids.iter().cloned()))?;
    let (sent, stream) = (args.ids.len(), Plain(settings.queues.control().unwrap_or_default()));
    let _ = writeln!(io::stderr(), "sent {sent} to {stream}; each job's result shows the effect");
    Ok(Exit::Ok)
}

pub async fn send(
    settings: &Settings,
    action: Action,
    ids: impl Iterator<Item = String>,
) -> Result<(), Error> {
    let messages: Vec<_> = ids.map(|message_id| Message { message_id, action }).collect();
    let unavailable = |error| format!("no job can be cancelled or finished: {error}");
    settings.queues.control().ok_or_else(|| Error::Usage(unavailable(Unavailable::TurnedOff)))?;
    let mut dialer = Dialer::new(&settings.amqp);
    let sending = dialer.open_and("control", async |link| {
        let link = Arc::new(link);
        let sent = match control::find(&link, &settings.queues).await {
            Ok(stream) => control::send(&Outbox::new(link.clone()), stream, &messages).await,
            Err(error) => Err(error),
        };
        link.close().await;
        match sent {
            Err(Unavailable::Broker(error)) => Err(error),
            sent => Ok(sent),
        }
    });
    sending.await?.map_err(|error| Error::Unfinished(unavailable(error)))
}
