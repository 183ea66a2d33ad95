//! The worker's end of one solver process.

use std::io;
use std::path::PathBuf;
use std::process::Stdio;
use std::sync::Arc;
use std::time::Duration;

use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::process::{Child, ChildStdin, ChildStdout};
use tokio::time::{sleep, timeout};

use super::overtime::Overtime;
use super::protocol::{Answer, COMMAND, Command, Progress, Report, Stop, Task, frame};
use crate::worker::log::clipped;
use crate::worker::memory::Memory;
use crate::worker::slots::Slot;

const DIE_WITHIN: Duration = Duration::from_secs(5);
const START_WITHIN: Duration = Duration::from_secs(30);

/// One solver process, which is killed when this is dropped.
pub struct Solver {
    child: Child,
    pid: u32,
    commands: ChildStdin,
    answers: BufReader<ChildStdout>,
    memory: Arc<Memory>,
}

impl Solver {
    /// Returns once the process is ready, so that no job is blamed for one that never gets there.
    pub async fn start(memory: &Arc<Memory>) -> io::Result<Self> {
        // Unlike the file's path, this still names the running binary after an upgrade.
        let own = PathBuf::from("/proc/self/exe");
        let program = if own.exists() { own } else { std::env::current_exe()? };
        let mut child = tokio::process::Command::new(program)
            .arg0(env!("CARGO_PKG_NAME"))
            .arg(COMMAND)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .kill_on_drop(true)
            .spawn()?;
        let parts = child.id().zip(child.stdin.take().zip(child.stdout.take()));
        let (pid, (commands, answers)) = parts.ok_or(io::ErrorKind::BrokenPipe)?;
        memory.include(pid);
        let (answers, memory) = (BufReader::new(answers), memory.clone());
        let mut solver = Self { child, pid, commands, answers, memory };
        let ready = timeout(START_WITHIN, solver.answers.read_u8()).await;
        match ready.unwrap_or_else(|late| Err(late.into())) {
            Ok(_) => Ok(solver),
            Err(error) => Err(io::Error::other(solver.post_mortem(&error).await)),
        }
    }

    pub fn pid(&self) -> u32 {
        self.pid
    }

    pub fn is_alive(&mut self) -> bool {
        matches!(self.child.try_wait(), Ok(None))
    }

    /// Solves while `slot` has a core, until the job ends or `stop` is ready.
    /// After an error, or if this is dropped unfinished, the solver is of no more use.
    pub async fn solve(
        &mut self,
        task: Task,
        body: &[u8],
        slot: &Slot,
        stop: impl Future<Output = Stop>,
        mut hear: impl FnMut(Progress),
    ) -> io::Result<Answer> {
        let Self { commands, answers, pid, .. } = self;
        let steer = async {
            commands.write_all(&frame(&Command::Begin(task), body)?).await?;
            let (mut running, mut stop) = (true, std::pin::pin!(stop));
            let stop = loop {
                tokio::select! {
                    () = slot.until_running(!running) => running = !running,
                    stop = &mut stop => break stop,
                }
                // A write this short is atomic, so an answer cannot leave half a command behind.
                let command = if running { Command::Resume } else { Command::Pause };
                commands.write_all(&frame(&command, &[])?).await?;
            };
            commands.write_all(&frame(&Command::Stop(stop), &[])?).await?;
            let mut overtime = Overtime::of(*pid);
            while !overtime.is_stuck() {
                sleep(Overtime::TICK).await;
                overtime.tick();
            }
            Err(io::Error::new(io::ErrorKind::TimedOut, "it did not stop when told to"))
        };
        let listen = async {
            let summary = loop {
                let mut line = String::new();
                answers.read_line(&mut line).await?;
                match serde_json::from_str(&line)? {
                    Report::Progress(progress) => hear(progress),
                    Report::Answer(summary) => break *summary,
                }
            };
            let mut body = vec![0; summary.bytes];
            answers.read_exact(&mut body).await?;
            Ok(Answer { summary, body })
        };
        futures_lite::future::or(listen, steer).await
    }

    /// Ends a solver that has failed with `error`, and says how it died.
    pub async fn post_mortem(mut self, error: &io::Error) -> String {
        if error.kind() == io::ErrorKind::TimedOut {
            return error.to_string();
        }
        let mut last_words = Vec::new();
        let dying = async {
            if let Some(mut errors) = self.child.stderr.take() {
                errors.read_to_end(&mut last_words).await?;
            }
            self.child.wait().await
        };
        match timeout(DIE_WITHIN, dying).await {
            Ok(Ok(status)) => {
                let last_words = String::from_utf8_lossy(&last_words);
                format!("{status} {}", clipped(last_words.trim())).trim_end().into()
            }
            _ => error.to_string(),
        }
    }
}

impl Drop for Solver {
    fn drop(&mut self) {
        self.memory.exclude(self.pid);
    }
}
