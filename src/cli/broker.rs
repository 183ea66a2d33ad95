//! What the commands that talk to RabbitMQ share: some flags, and a runtime.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use super::Error;
use crate::settings::{Settings, SettingsError};

const BROKER: &str = "Broker (these override the environment, such as SLITWISE_AMQP__URL)";

#[derive(Debug, clap::Args)]
pub struct BrokerArgs {
    /// Settings in TOML, which the environment overrides
    #[arg(long, value_name = "FILE", global = true, help_heading = BROKER)]
    config: Option<PathBuf>,
    /// Once for each node of a cluster. Other users can see a password given here
    /// [default: amqp://guest:guest@127.0.0.1:5672]
    #[arg(long, global = true, help_heading = BROKER)]
    url: Vec<String>,
    /// A file that holds the URL, or one a line
    #[arg(long, value_name = "FILE", global = true, conflicts_with = "url", help_heading = BROKER)]
    url_file: Option<String>,
    /// Look for the queues, and never declare them
    #[arg(long, global = true, help_heading = BROKER)]
    passive: bool,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum Format {
    Text,
    Json,
}

impl Format {
    pub fn or_usual(given: Option<Self>) -> Self {
        given.unwrap_or(if io::stdout().is_terminal() { Self::Text } else { Self::Json })
    }
}

impl BrokerArgs {
    /// `more` holds a command's own flags, each under the name of the setting that it overrides.
    pub fn settings(&self, more: &[(&str, Option<String>)]) -> Result<Settings, SettingsError> {
        let own = [
            ("amqp.url", (!self.url.is_empty()).then(|| self.url.join("\n"))),
            ("amqp.url_file", self.url_file.clone()),
            ("queues.passive", self.passive.then(|| "true".into())),
        ];
        let given =
            own.iter().chain(more).filter_map(|(name, value)| Some((*name, value.clone()?)));
        Settings::load(self.config.as_deref(), &given.collect::<Vec<_>>())
    }
}

impl From<SettingsError> for Error {
    fn from(error: SettingsError) -> Self {
        Self::Broker(error.into())
    }
}

/// Runs `work` on this thread.
pub fn block_on<T>(work: impl Future<Output = Result<T, Error>>) -> Result<T, Error> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    let runtime = runtime.map_err(cannot_start)?;
    let outcome = runtime.block_on(work);
    // A name look-up that hangs must not hold up the exit.
    runtime.shutdown_background();
    outcome
}

pub fn cannot_start(error: io::Error) -> Error {
    Error::Unfinished(format!("cannot start: {error}"))
}
