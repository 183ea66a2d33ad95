//! A running `slitwise worker` and its log.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};

use serde_json::{Value, json};

use super::{eventually, signal};

/// Killed when dropped, which also checks that every line that it wrote was a JSON event.
pub struct Worker {
    child: Child,
    lines: Arc<Mutex<Vec<Value>>>,
    reader: Option<JoinHandle<()>>,
}

impl Worker {
    pub fn spawn(mut command: Command) -> Self {
        let (output, writer) = std::io::pipe().unwrap();
        command.stdin(Stdio::null()).stdout(writer.try_clone().unwrap()).stderr(writer);
        let child = command.spawn().unwrap();
        let lines = Arc::<Mutex<Vec<Value>>>::default();
        let log = lines.clone();
        let reader = thread::spawn(move || {
            for line in BufReader::new(output).lines().map(Result::unwrap) {
                log.lock().unwrap().push(serde_json::from_str(&line).unwrap_or(json!(line)));
            }
        });
        Self { child, lines, reader: Some(reader) }
    }

    pub fn pid(&self) -> u32 {
        self.child.id()
    }

    pub fn log(&self) -> String {
        self.lines.lock().unwrap().iter().map(|line| format!("{line}\n")).collect()
    }

    pub fn events(&self, name: &str) -> Vec<Value> {
        self.lines.lock().unwrap().iter().filter(|line| line["event"] == name).cloned().collect()
    }

    #[track_caller]
    pub fn event(&self, name: &str) -> Value {
        self.nth_event(name, 0)
    }

    #[track_caller]
    pub fn nth_event(&self, name: &str, place: usize) -> Value {
        eventually(name, || self.events(name).get(place).cloned())
    }

    #[track_caller]
    pub fn event_where(&self, name: &str, holds: impl Fn(&Value) -> bool) -> Value {
        eventually(name, || self.events(name).into_iter().find(&holds))
    }

    /// The process that solves the job to start in this place.
    #[track_caller]
    pub fn solver(&self, place: usize) -> u32 {
        self.nth_event("job_started", place)["solver_pid"].as_u64().unwrap().try_into().unwrap()
    }

    pub fn signal(&self, name: &str) {
        signal(self.pid(), name);
    }

    /// Waits for the exit and for the last of the log.
    #[track_caller]
    pub fn exit_status(&mut self) -> Option<i32> {
        let status = eventually("the worker to exit", || self.child.try_wait().unwrap());
        self.reader.take().map(JoinHandle::join);
        status.code()
    }

    #[track_caller]
    pub fn stop(&mut self) {
        self.signal("TERM");
        assert_eq!(self.exit_status(), Some(0));
    }

    /// The status and the body of a GET from the worker's listener.
    pub fn get(&self, path: &str) -> (u16, String) {
        let response =
            self.request(format!("GET {path} HTTP/1.1\r\nHost: test\r\n\r\n").as_bytes());
        let (head, body) = response.split_once("\r\n\r\n").unwrap();
        (head.split(' ').nth(1).unwrap().parse().unwrap(), body.into())
    }

    pub fn connect(&self) -> TcpStream {
        TcpStream::connect(self.event("starting")["listen"].as_str().unwrap()).unwrap()
    }

    pub fn request(&self, bytes: &[u8]) -> String {
        let (mut stream, mut response) = (self.connect(), String::new());
        stream.write_all(bytes).unwrap();
        stream.read_to_string(&mut response).unwrap();
        response
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
        self.reader.take().map(JoinHandle::join);
        if thread::panicking() {
            let log = self.log();
            let lines: Vec<&str> = log.lines().collect();
            eprintln!("The log ends:\n{}", lines[lines.len().saturating_sub(12)..].join("\n"));
            return;
        }
        for line in self.lines.lock().unwrap().iter() {
            assert!(line["event"].is_string(), "not a JSON event: {line}");
        }
    }
}
