//! A RabbitMQ of our own, through `scripts/broker`. It ends when this process does, however that is.

use std::io::{BufRead, BufReader};
use std::net::TcpListener;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::Arc;

use super::{has_ended, in_project, signal, succeed, until};

/// Just above the largest job, so that a job can be too large for us and a result for the broker.
pub const MAX_MESSAGE_BYTES: usize = (8 << 20) + 100;

pub struct Broker {
    pub folder: PathBuf,
    pub url: String,
    pub tls_port: u16,
    script: Option<Child>,
    _scratch: Arc<Scratch>,
}

/// A folder that goes when this does, or else when the process does: a `static` is never dropped.
struct Scratch {
    folder: PathBuf,
    /// Each ends once its standard input closes; the first then removes the folder.
    keepers: Vec<Child>,
}

impl Scratch {
    fn new() -> Self {
        let folder = tempfile::Builder::new().prefix("slitwise-broker-").tempdir().unwrap().keep();
        let janitor = Command::new("sh")
            .args(["-c", "trap '' INT; read -r _; sleep 1; rm -rf \"$0\""])
            .arg(&folder)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        Self { folder, keepers: vec![janitor] }
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        self.keepers.iter_mut().rev().for_each(|keeper| drop(keeper.wait()));
    }
}

fn script(verb: &str, folder: &Path) -> Command {
    let mut command = Command::new(in_project("scripts/broker"));
    command.arg(verb).arg(folder);
    command
}

/// Gives the running script, and the line that it prints once it is up.
fn run(verb: &str, folder: &Path) -> (Child, String) {
    let mut child =
        script(verb, folder).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let line = BufReader::new(child.stdout.take().unwrap()).lines().next();
    (child, line.expect("RabbitMQ did not start; scripts/test installs it").unwrap())
}

impl Broker {
    /// Three nodes, with no TLS.
    pub fn start_cluster() -> [Self; 3] {
        let mut scratch = Scratch::new();
        scratch.keepers.push(run("cluster", &scratch.folder).0);
        let scratch = Arc::new(scratch);
        ["0", "1", "2"].map(|node| Self::start_in(scratch.folder.join(node), 0, scratch.clone()))
    }

    fn start_in(folder: PathBuf, tls_port: u16, _scratch: Arc<Scratch>) -> Self {
        let (script, url) = run("run", &folder);
        Self { folder, url, tls_port, script: Some(script), _scratch }
    }

    pub fn start() -> Self {
        let scratch = Scratch::new();
        let folder = scratch.folder.clone();
        make_certificates(&folder);
        let tls_port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let place = folder.display();
        let extra = format!(
            "max_message_size = {MAX_MESSAGE_BYTES}
            listeners.ssl.1 = 127.0.0.1:{tls_port}
            ssl_options.cacertfile = {place}/ca.pem
            ssl_options.certfile = {place}/server.pem
            ssl_options.keyfile = {place}/server.key
            ssl_options.verify = verify_peer
            ssl_options.fail_if_no_peer_cert = true\n"
        );
        std::fs::write(folder.join("extra.conf"), extra).unwrap();
        Self::start_in(folder, tls_port, Arc::new(scratch))
    }

    /// Starts the broker with the data and the ports that it had.
    pub fn revive(&mut self) {
        self.script = Some(run("run", &self.folder).0);
    }

    /// In good order, as for maintenance.
    pub fn stop(&mut self) {
        let pid = self.pid();
        signal(pid, "TERM");
        until("the broker to stop", || has_ended(pid));
        self.kill();
    }

    pub fn restart(&mut self) {
        self.stop();
        self.revive();
    }

    /// Parts it from the other nodes until it is restarted. Clients still reach it.
    pub fn cut_off(&self) {
        let part = "[{erlang:set_cookie(N, cut), erlang:disconnect_node(N)} || N <- nodes()].";
        self.ctl(&["eval", part]);
    }

    /// Changes the broker's own settings, written in Erlang, for the channels opened from now on.
    pub fn set(&self, settings: &str) {
        self.ctl(&["eval", &format!("application:set_env([{{rabbit, [{settings}]}}]).")]);
    }

    /// As a power cut would.
    pub fn kill(&mut self) {
        if let Some(mut script) = self.script.take() {
            // Waiting closes the script's standard input, which is its cue.
            script.wait().unwrap();
        }
    }

    /// RabbitMQ 3.10 does not recover a quorum queue that was declared just before it was killed.
    pub fn let_new_queues_reach_the_disk(&self) {
        std::thread::sleep(std::time::Duration::from_secs(3));
    }

    pub fn port(&self) -> u16 {
        self.url.rsplit(':').next().unwrap().parse().unwrap()
    }

    fn pid(&self) -> u32 {
        std::fs::read_to_string(self.folder.join("pid")).unwrap().trim().parse().unwrap()
    }

    pub fn signal(&self, name: &str) {
        signal(self.pid(), name);
    }

    pub fn ctl(&self, arguments: &[&str]) -> String {
        succeed(script("ctl", &self.folder).args(arguments))
    }
}

impl Drop for Broker {
    fn drop(&mut self) {
        self.kill();
    }
}

/// A private CA, and from it `server` and `client`, each as `.pem` and `.key`.
fn make_certificates(folder: &Path) {
    let signed = "-CA ca.pem -CAkey ca.key -addext basicConstraints=CA:FALSE";
    let server = format!("{signed} -addext subjectAltName=IP:127.0.0.1");
    for (name, more) in [("ca", ""), ("server", &server), ("client", signed)] {
        let arguments = format!(
            "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 \
             -subj /CN={name} -keyout {name}.key -out {name}.pem {more}"
        );
        succeed(Command::new("openssl").args(arguments.split_whitespace()).current_dir(folder));
    }
}
