//! The notify protocol and the journal. With no systemd, all of this does nothing.

use std::convert::Infallible;
use std::fs::File;
use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;
use std::time::Duration;

use sd_notify::NotifyState;

/// Sent once the settings are good, and not once the broker is up: a unit that waited for the
/// broker would time out and be killed, when it should keep trying.
pub fn started() {
    notify(&[NotifyState::Ready, NotifyState::Status("connecting to the broker")]);
}

pub fn status(text: &str) {
    // A line break would begin another assignment.
    notify(&[NotifyState::Status(&text.replace('\n', " "))]);
}

/// Asks for as long as the drain may take, whatever the unit's own stop timeout.
pub fn stopping(within: Duration) {
    let micros = u32::try_from(within.as_micros()).unwrap_or(u32::MAX);
    notify(&[
        NotifyState::Stopping,
        NotifyState::ExtendTimeoutUsec(micros),
        NotifyState::Status("draining"),
    ]);
}

/// Runs on the worker's one async thread, so the watchdog starves when that thread is stuck.
pub async fn feed_watchdog() -> Infallible {
    let Some(limit) = sd_notify::watchdog_enabled() else { return std::future::pending().await };
    loop {
        notify(&[NotifyState::Watchdog]);
        tokio::time::sleep(limit / 3).await;
    }
}

/// The variable alone would not do: a shell that was started by a service passes it on.
pub fn journal_has_the_output() -> bool {
    let output = std::io::stdout().as_fd().try_clone_to_owned().map(File::from);
    let (Ok(named), Ok(output)) = (std::env::var("JOURNAL_STREAM"), output) else { return false };
    output.metadata().is_ok_and(|output| named == format!("{}:{}", output.dev(), output.ino()))
}

fn notify(states: &[NotifyState]) {
    if let Err(error) = sd_notify::notify(states) {
        tracing::warn!(event = "notify_failed", %error);
    }
}
