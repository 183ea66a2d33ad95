//! One JSON object a line on standard output, whatever happens.

use std::fmt;
use std::io::{self, Write};
use std::time::{Duration, SystemTime};

use serde::Serialize;
use tracing::field::{Field, Visit};
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::{Context, Layer};
use tracing_subscriber::prelude::*;

use super::systemd;
use crate::settings::LogLevel;

/// Text from outside is cut to this many bytes, so that one job cannot flood the log.
const LONGEST_TEXT: usize = 512;
/// A field whose name begins so is JSON already, which is how a line gets a list.
const VERBATIM: &str = "json.";

struct Lines {
    is_journal: bool,
}

struct Line(Vec<u8>);

pub fn start(level: LogLevel) {
    let level = match level {
        LogLevel::Error => Level::ERROR,
        LogLevel::Warn => Level::WARN,
        LogLevel::Info => Level::INFO,
        LogLevel::Debug => Level::DEBUG,
    };
    let lines = Lines { is_journal: systemd::journal_has_the_output() };
    // The libraries' own lines have no `event`, and lapin's can quote frames.
    let ours = Targets::new().with_target(env!("CARGO_CRATE_NAME"), level);
    tracing_subscriber::registry().with(lines).with(ours).init();
    std::panic::set_hook(Box::new(|panic| tracing::error!(event = "panic", error = %panic)));
}

pub fn clipped(text: &str) -> &str {
    &text[..text.floor_char_boundary(LONGEST_TEXT)]
}

/// Milliseconds, to the microsecond.
pub fn millis(duration: Duration) -> f64 {
    duration.as_micros() as f64 / 1_000.0
}

impl<S: Subscriber> Layer<S> for Lines {
    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        let level = *event.metadata().level();
        // journald takes this off the line, as its priority.
        let priority = match level {
            _ if !self.is_journal => "",
            Level::ERROR => "<3>",
            Level::WARN => "<4>",
            Level::INFO => "<6>",
            _ => "<7>",
        };
        let now = humantime::format_rfc3339_micros(SystemTime::now());
        let mut line = Line(format!(r#"{priority}{{"timestamp":"{now}","level":"{level}""#).into());
        event.record(&mut line);
        line.0.extend_from_slice(b"}\n");
        // With nowhere to log, there is nowhere to say so.
        let _ = io::stdout().write_all(&line.0);
    }
}

impl Line {
    /// Neither can fail: the names are our own, and the values are text and numbers.
    fn add(&mut self, field: &Field, value: impl Serialize) {
        let _ = write!(self.0, r#","{field}":"#);
        let _ = serde_json::to_writer(&mut self.0, &value);
    }
}

impl Visit for Line {
    fn record_str(&mut self, field: &Field, value: &str) {
        match field.name().strip_prefix(VERBATIM) {
            Some(name) => drop(write!(self.0, r#","{name}":{value}"#)),
            None => self.add(field, value),
        }
    }

    fn record_debug(&mut self, field: &Field, value: &dyn fmt::Debug) {
        self.add(field, format!("{value:?}"));
    }

    fn record_bool(&mut self, field: &Field, value: bool) {
        self.add(field, value);
    }

    fn record_u64(&mut self, field: &Field, value: u64) {
        self.add(field, value);
    }

    fn record_i64(&mut self, field: &Field, value: i64) {
        self.add(field, value);
    }

    fn record_f64(&mut self, field: &Field, value: f64) {
        self.add(field, value);
    }
}
