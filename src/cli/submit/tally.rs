//! What `submit` shows: results as they come, a progress bar, and the totals.

use std::fmt::{self, Write as _};
use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{HumanDuration, ProgressBar, ProgressState, ProgressStyle};

use crate::cli::broker::Format;
use crate::cli::{Error, Exit, summary};
use crate::wire::{ResultMessage, Status};

const BAR: &str = "{bar:30} {pos}/{len} {msg}, {elapsed} gone{left}";

pub struct Tally {
    /// Draws only on a terminal.
    bar: ProgressBar,
    format: Format,
    /// A reader that stalls must not stop the heartbeats, or the results would go with their queue.
    printer: Option<Printer>,
    statuses: Vec<Status>,
    /// Each of these is the sum before and the sum after.
    patterns: [usize; 2],
    knife_changes: [usize; 2],
    single_runs: [usize; 2],
}

type Printer = (Sender<Vec<u8>>, JoinHandle<io::Result<()>>);

impl Tally {
    pub fn new(jobs: usize, format: Option<Format>) -> Self {
        let style =
            ProgressStyle::with_template(BAR).unwrap_or_else(|_| ProgressStyle::default_bar());
        Self {
            bar: ProgressBar::new(jobs as u64).with_style(style.with_key("left", time_left)),
            format: Format::or_usual(format),
            printer: None,
            statuses: Vec::new(),
            patterns: [0; 2],
            knife_changes: [0; 2],
            single_runs: [0; 2],
        }
    }

    /// Starts the bar, whose estimate then leaves out the jobs that were finished before.
    pub fn begin(&self, unit: &'static str) {
        self.bar.set_message(unit);
        self.bar.reset_eta();
        self.bar.enable_steady_tick(Duration::from_millis(500));
    }

    pub fn count_published(&self) {
        self.bar.inc(1);
    }

    pub fn count(&mut self, result: &ResultMessage) {
        self.statuses.push(result.status());
        for (side, figures) in result.before().into_iter().chain(result.after()).enumerate() {
            self.patterns[side] += figures.patterns;
            self.knife_changes[side] += figures.knife_changes;
            self.single_runs[side] += figures.single_runs;
        }
        self.bar.inc(1);
    }

    /// `bytes` is the result as it came, with any keys that this release does not know.
    pub fn print(&mut self, result: &ResultMessage, bytes: &[u8]) -> Result<(), Error> {
        let text = match self.format {
            Format::Text => (summary(result) + "\n").into_bytes(),
            Format::Json => [bytes, b"\n"].concat(),
        };
        let (texts, _) = self.printer.get_or_insert_with(|| printer(self.bar.clone()));
        if texts.send(text).is_ok() { Ok(()) } else { self.finish_printing() }
    }

    fn finish_printing(&mut self) -> Result<(), Error> {
        let Some((texts, thread)) = self.printer.take() else { return Ok(()) };
        drop(texts);
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).map_err(Error::Write)
    }

    /// Writes to standard error, clear of the bar.
    pub fn voice(&self) -> impl Fn(&str) + use<> {
        let bar = self.bar.clone();
        move |text| drop(bar.suspend(|| writeln!(io::stderr(), "{}", text.trim_end())))
    }

    pub fn say(&self, text: &str) {
        self.voice()(text);
    }

    pub fn end(&mut self) -> Result<Exit, Error> {
        self.bar.finish_and_clear();
        self.finish_printing()?;
        Ok(self.statuses.iter().copied().map(Exit::from).max().unwrap_or(Exit::Ok))
    }

    pub fn results(&self) -> usize {
        self.statuses.len()
    }

    pub fn totals(&self) -> String {
        let count = |status| self.statuses.iter().filter(|&&other| other == status).count();
        let [ok, rejected, failed] = [Status::Ok, Status::Rejected, Status::Failed].map(count);
        let mut text = format!("{ok} ok, {rejected} rejected, {failed} failed\n");
        for (name, [before, after]) in [
            ("patterns", self.patterns),
            ("knife changes", self.knife_changes),
            ("single runs", self.single_runs),
        ] {
            let change = if after <= before { "saved" } else { "added" };
            let by = before.abs_diff(after);
            let _ = writeln!(text, "  {name:<13} {before:>7} -> {after:<7} {by} {change}");
        }
        text
    }
}

fn printer(bar: ProgressBar) -> Printer {
    // The bar is locked while it is cleared, so that is done only where the two share a screen.
    let bar = if io::stdout().is_terminal() { bar } else { ProgressBar::hidden() };
    let (texts, inbox) = mpsc::channel::<Vec<u8>>();
    let print = move |text: Vec<u8>| bar.suspend(|| io::stdout().write_all(&text));
    (texts, thread::spawn(move || inbox.into_iter().try_for_each(print)))
}

/// Says nothing until there is a rate to go by.
fn time_left(state: &ProgressState, line: &mut dyn fmt::Write) {
    if !state.eta().is_zero() {
        let _ = write!(line, ", about {:#} left", HumanDuration(state.eta()));
    }
}
