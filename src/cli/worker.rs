//! `slitwise worker`.

use std::net::SocketAddr;
use std::num::NonZeroUsize;

use super::broker::{BrokerArgs, block_on, cannot_start};
use super::{Error, Exit};
use crate::amqp::BrokerError;
use crate::settings::{Settings, SettingsError, Span};
use crate::worker::{self, Ending, Signals, log};

const EXAMPLES: &str = "\
Examples:
  SLITWISE_AMQP__URL=amqp://mill:secret@broker slitwise worker
  slitwise worker --config /etc/slitwise/slitwise.toml --slots 4 --listen 127.0.0.1:9464";

/// Solve jobs from RabbitMQ until stopped, logging JSON on standard output
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Jobs solved at once [default: the cores, divided by --threads]
    #[arg(long, value_name = "N")]
    slots: Option<NonZeroUsize>,
    /// Threads for each job [default: 1]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// How long jobs in hand may go on after SIGTERM or SIGINT [default: 30s]
    #[arg(long, value_name = "TIME")]
    shutdown_grace: Option<Span>,
    /// Serve /healthz, /readyz and /metrics here, such as 127.0.0.1:9464
    #[arg(long, value_name = "ADDRESS")]
    listen: Option<SocketAddr>,
    /// [default: info]
    #[arg(long, value_name = "LEVEL", value_parser = ["error", "warn", "info", "debug"])]
    log_level: Option<String>,
    #[command(flatten)]
    broker: BrokerArgs,
}

impl Args {
    fn settings(&self) -> Result<Settings, SettingsError> {
        self.broker.settings(&[
            ("worker.slots", self.slots.map(|slots| slots.to_string())),
            ("worker.threads", self.threads.map(|threads| threads.to_string())),
            ("worker.shutdown_grace", self.shutdown_grace.map(String::from)),
            ("health.listen", self.listen.map(|address| address.to_string())),
            ("log.level", self.log_level.clone()),
        ])
    }
}

/// Reports its own errors, so that every line that it writes is JSON.
pub fn run(args: &Args) -> Exit {
    let settings = args.settings();
    log::start(settings.as_ref().map(|settings| settings.log.level).unwrap_or_default());
    let outcome = block_on(async {
        let signals = Signals::listen().map_err(cannot_start)?;
        Ok(worker::run(settings?, signals).await?)
    });
    match outcome {
        Ok(Ending::Drained) => Exit::Ok,
        Ok(Ending::Abandoned) => Exit::Fault,
        Err(error) => {
            tracing::error!(event = "cannot_start", %error);
            match error {
                // The address may yet come free, so a supervisor should try again.
                Error::Broker(BrokerError::Settings(SettingsError::CannotListen { .. })) => {
                    Exit::Fault
                }
                Error::Broker(_) => Exit::Usage,
                _ => Exit::Fault,
            }
        }
    }
}

/// The process that a worker starts to solve in.
pub fn run_solver() -> Result<Exit, Error> {
    worker::serve_as_solver().map_err(|error| Error::Unfinished(error.to_string()))?;
    Ok(Exit::Ok)
}
